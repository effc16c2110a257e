// What real tools print about the lab's zones, recorded where nothing can leave the machine.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Lab } from "./lab";

export interface Transcript {
  tool: string;
  /** The zone's label. */
  label: string;
  command: string;
  output: string;
}

/** Only loopback, a resolv.conf of its own, and no process that outlives the recorder. */
const NAMESPACES = ["--map-root-user", "--net", "--mount", "--pid", "--kill-child"];

/** Records once for each lab: Playwright starts a new worker after every failure. */
export function transcripts({ folder, anchor }: Lab): Transcript[] {
  const file = join(folder, "transcripts.json");
  if (!existsSync(file)) {
    const recorder = fileURLToPath(new URL("record.ts", import.meta.url));
    execFileSync("unshare", [...NAMESPACES, process.execPath, "--import", "tsx", recorder, folder, anchor, file], {
      cwd: fileURLToPath(new URL("../..", import.meta.url)),
      timeout: 80_000,
      killSignal: "SIGKILL",
    });
  }
  return JSON.parse(readFileSync(file, "utf8"));
}
