// BIND, Unbound and dig on loopback, for the change lab.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { waitFor } from "../lab/lab";
import { UNBOUND_ON_LOOPBACK } from "../lab/unbound";
import { type Side, zoneFile } from "./sign";
import { STEPS } from "./steps";

const ZONES = [".", "test.", ...STEPS.map(({ zone }) => zone)];

export interface Reply {
  status: string;
  isAuthentic: boolean;
  /** Sorted and without TTLs, so that a cached copy equals the original. */
  records: string[];
}

export async function stop(server: ChildProcess): Promise<void> {
  if (server.kill("SIGKILL")) await once(server, "exit");
}

export class Servers {
  private readonly started: ChildProcess[] = [];

  constructor(private readonly folder: string) {}

  private async start(program: string, words: string[], configuration: string, ready: RegExp): Promise<ChildProcess> {
    const file = join(this.folder, `${program}-${this.started.length}.conf`);
    writeFileSync(file, configuration);
    const server = spawn(program, [...words, "-c", file], { stdio: ["ignore", "ignore", "pipe"] });
    this.started.push(server);
    let log = "";
    server.stderr.on("data", (chunk) => {
      log += chunk;
    });
    await waitFor(
      program,
      () => ready.test(log),
      () => log,
    );
    return server;
  }

  /** Serves one side of every change, for the parent and for both hosts. */
  authority(port: number, side: Side): Promise<ChildProcess> {
    const zones = ZONES.map((zone) => `zone "${zone}" { type primary; file "${zoneFile(this.folder, side, zone)}"; };`);
    const configuration = `options { directory "${this.folder}"; pid-file none; session-keyfile none; recursion no;
      notify no; dnssec-validation no; minimal-responses yes; listen-on port ${port} { 127.0.0.1; };
      listen-on-v6 { none; }; };
      controls {};
      ${zones.join("\n")}`;
    return this.start("named", ["-g", "-n", "1"], configuration, / running$/m);
  }

  private unbound(port: number, more: string): Promise<ChildProcess> {
    const configuration = `${UNBOUND_ON_LOOPBACK}
      interface: 127.0.0.1@${port}
      outgoing-interface: 127.0.0.1
      directory: "${this.folder}"
      qname-minimisation: no
      # On a busy machine, a late reply must not turn into a SERVFAIL.
      infra-cache-min-rtt: 3000
      unknown-server-time-limit: 3000
      ${more}\n`;
    return this.start("unbound", ["-d"], configuration, /start of service/);
  }

  /** It does not validate, so it fetches only what it is asked for and keeps it whatever else changes. */
  cache(port: number, authority: number): Promise<ChildProcess> {
    const stubs = ZONES.map((zone) => `stub-zone:\n name: "${zone}"\n stub-addr: 127.0.0.1@${authority}`);
    return this.unbound(port, `module-config: "iterator"\n${stubs.join("\n")}`);
  }

  validator(port: number, cache: number, anchor: string): Promise<ChildProcess> {
    const forward = `forward-zone:\n name: "."\n forward-addr: 127.0.0.1@${cache}`;
    return this.unbound(port, `trust-anchor: "${anchor}"\n${forward}`);
  }

  async stopAll(): Promise<void> {
    await Promise.all(this.started.map(stop));
  }
}

function parse(text: string): Reply {
  const lines = text.split("\n").filter((line) => /^[^;\s]\S*\s+\d+\s+IN\s/.test(line));
  return {
    status: /status: (\w+)/.exec(text)?.[1] ?? "",
    isAuthentic: /^;; flags:[^;]* ad\b/m.test(text),
    records: lines.map((line) => line.split(/\s+/).toSpliced(1, 1).join(" ")).sort(),
  };
}

/** The reply to each question, which is a name and a type. */
export async function ask(port: number, questions: string[]): Promise<Map<string, Reply>> {
  if (questions.length === 0) return new Map();
  const options = ["-r", "@127.0.0.1", "-p", `${port}`, "+dnssec", "+timeout=20", "+noall", "+comments"];
  const words = [...options, "+answer", "+authority", ...questions.flatMap((question) => question.split(" "))];
  const { stdout } = await promisify(execFile)("dig", words);
  const replies = stdout.split("->>HEADER<<-").slice(1).map(parse);
  if (replies.length !== questions.length) throw new Error(`Not every question has one reply:\n${stdout}`);
  return new Map(questions.map((question, index) => [question, replies[index] as Reply]));
}
