// A root, a top-level domain and faulty zones on port 53, in a network namespace that has only loopback.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const NAMESPACES = ["--map-root-user", "--net", "--pid", "--kill-child"];

export const hasNamespaces = () => spawnSync("unshare", [...NAMESPACES, "true"]).status === 0;

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
  /** How many queries reached each address. */
  queries: Record<string, number>;
}

export interface ProbeLab {
  /** Where commands run. It has the anchor and the hints. */
  folder: string;
  /** Runs a command inside the namespace, one at a time. */
  run(...words: string[]): Promise<Outcome>;
  stop(): Promise<void>;
}

export async function startProbeLab(): Promise<ProbeLab> {
  const folder = mkdtempSync(join(tmpdir(), "probe-lab-"));
  const inside = fileURLToPath(new URL("inside.ts", import.meta.url));
  const child = spawn("unshare", [...NAMESPACES, process.execPath, "--import", "tsx", inside, folder], {
    cwd: fileURLToPath(new URL("../..", import.meta.url)),
    stdio: ["ignore", "inherit", "inherit", "ipc"],
  });
  const ended = once(child, "exit");
  async function nextMessage() {
    const message = await Promise.race([once(child, "message"), ended.then(() => undefined)]);
    if (!message) throw new Error(`The probe lab has ended. Its logs are in ${folder}`);
    return message[0];
  }
  await nextMessage();
  return {
    folder,
    run(...words) {
      child.send(words);
      return nextMessage();
    },
    async stop() {
      child.kill("SIGKILL");
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
