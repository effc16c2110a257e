// A folder, ports and a shell for one server with one zone, so that no case can affect another.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { waitFor } from "../lab/lab";
import { freePorts } from "../lab/ports";

export const ZONE = "shop.test.";

export class Bench {
  readonly folder = mkdtempSync(join(tmpdir(), "dnssec-lens-remedy-"));
  readonly variables: Record<string, string> = { PATH: `${this.folder}/bin:${process.env.PATH}:/usr/sbin` };
  private server?: ChildProcess;
  private startAgain?: () => Promise<void>;

  private constructor(
    readonly port: number,
    readonly controlPort: number,
  ) {}

  static async open(): Promise<Bench> {
    const [port = 0, controlPort = 0] = await freePorts(2);
    const bench = new Bench(port, controlPort);
    mkdirSync(join(bench.folder, "bin"));
    bench.wrap("dig", `-r -p ${port}`);
    return bench;
  }

  write(name: string, text: string): void {
    writeFileSync(join(this.folder, name), text);
  }

  read(name: string): string {
    return readFileSync(join(this.folder, name), "utf8");
  }

  /** Makes a program's bare name reach this server, as it reaches the only server on an operator's machine. */
  wrap(program: string, options: string): void {
    const script = `#!/bin/sh\nPATH=\${PATH#*:} exec ${program} ${options} "$@"\n`;
    writeFileSync(join(this.folder, "bin", program), script, { mode: 0o755 });
  }

  /** Gives what the text prints, and throws if it fails. */
  shell(text: string): string {
    const env = { ...process.env, ...this.variables };
    const { status, stdout, stderr } = spawnSync("sh", ["-c", text], { cwd: this.folder, env, encoding: "utf8" });
    if (status !== 0) throw new Error(`${text}\nended with ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  dig(question: string): string {
    return this.shell(`dig @127.0.0.1 +norecurse +dnssec +tcp ${question}`);
  }

  async start(program: string, words: string[], ready: RegExp): Promise<void> {
    const log = openSync(join(this.folder, "log"), "w");
    const env = { ...process.env, ...this.variables };
    this.server = spawn(program, words, { cwd: this.folder, env, stdio: ["ignore", log, log] });
    closeSync(log);
    this.startAgain = () => this.start(program, words, ready);
    await this.logged(ready);
  }

  async stop(): Promise<void> {
    if (this.server?.kill()) await once(this.server, "exit");
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.startAgain?.();
  }

  logged(line: RegExp): Promise<void> {
    const log = (): string => this.read("log");
    return waitFor(`What logs ${line}`, () => line.test(log()), log);
  }

  async close(): Promise<void> {
    if (this.server?.kill("SIGKILL")) await once(this.server, "exit");
    rmSync(this.folder, { recursive: true });
  }
}
