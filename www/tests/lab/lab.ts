// A private DNS on loopback: BIND serves a signed root and the zones under it, Unbound resolves and validates, and
// dnsdist offers Unbound over DoH in a way that a browser can read.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePorts } from "./ports";
import { signZone, zoneFile } from "./sign";
import { UNBOUND_ON_LOOPBACK } from "./unbound";
import { type LabZone, ZONES } from "./zones";

export interface Lab {
  doh: string;
  /** The private root's DS. */
  anchor: string;
  unboundPort: number;
  bindPort: number;
  folder: string;
  stop(): Promise<void>;
}

function signAll(
  folder: string,
  extra: Record<string, string>,
  zones: LabZone[],
): { origins: string[]; anchor: string } {
  const children = [
    ...zones.map((zone) => ({ origin: `${zone.label}.test.`, body: `www A 192.0.2.1\n${zone.records ?? ""}`, zone })),
    ...Object.entries(extra).map(([origin, body]) => ({ origin, body, zone: {} })),
  ];
  const delegations = children.map(
    ({ origin, body, zone }) => `${origin} NS ns.test.\n${signZone(folder, origin, body, zone)}`,
  );
  const tld = signZone(folder, "test.", `ns A 127.0.0.1\n${delegations.join("")}`, { options: ["-3", "-", "-H", "0"] });
  const anchor = signZone(folder, ".", `test. NS ns.test.\nns.test. A 127.0.0.1\n${tld}`);
  return { origins: [".", "test.", ...children.map(({ origin }) => origin)], anchor: anchor.trim() };
}

export function configurations(
  folder: string,
  origins: string[],
  anchor: string,
  [bind, unbound, plain, doh]: number[],
): Record<string, string> {
  return {
    "named.conf": `options { directory "${folder}"; pid-file none; session-keyfile none; recursion no; notify no;
      dnssec-validation no; listen-on port ${bind} { 127.0.0.1; }; listen-on-v6 { none; }; };
      controls {};
      ${origins.map((origin) => `zone "${origin}" { type primary; file "${zoneFile(origin)}"; };`).join("\n")}`,
    "unbound.conf": `${UNBOUND_ON_LOOPBACK}
      interface: 127.0.0.1@${unbound}
      outgoing-interface: 127.0.0.1
      directory: "${folder}"
      qname-minimisation: no
      ede: yes
      val-log-level: 2
      trust-anchor: "${anchor}"
      ${origins.map((origin) => `\nstub-zone:\n name: "${origin}"\n stub-addr: 127.0.0.1@${bind}`).join("")}\n`,
    "dnsdist.conf": `setSecurityPollSuffix("")
      setLocal("127.0.0.1:${plain}")
      newServer({address="127.0.0.1:${unbound}", checkName="ns.test."}):setUp()
      addDOHLocal("127.0.0.1:${doh}", nil, nil, "/dns-query", {customResponseHeaders={["access-control-allow-origin"]="*"}})`,
  };
}

export async function waitFor(
  what: string,
  isReady: () => Promise<boolean> | boolean,
  log: () => string,
): Promise<void> {
  for (let tries = 0; tries < 300; tries++) {
    if (await isReady()) return;
    await sleep(100);
  }
  throw new Error(`${what} did not start:\n${log()}`);
}

/** `extra` maps the origins of further, sound zones to their records. */
export async function startLab(extra: Record<string, string> = {}, zones: LabZone[] = ZONES): Promise<Lab> {
  const folder = mkdtempSync(join(tmpdir(), "dnssec-lens-lab-"));
  const { origins, anchor } = signAll(folder, extra, zones);
  const ports = await freePorts(4);
  const [bindPort = 0, unboundPort = 0, , dohPort] = ports;
  for (const [name, text] of Object.entries(configurations(folder, origins, anchor, ports))) {
    writeFileSync(join(folder, name), text);
  }

  const servers: ChildProcess[] = [];
  const output = openSync(join(folder, "log"), "a");
  const log = (): string => readFileSync(join(folder, "log"), "utf8");
  const start = (program: string, ...words: string[]): void => {
    servers.push(spawn(program, words, { cwd: folder, stdio: ["ignore", output, output] }));
  };
  const stop = async (): Promise<void> => {
    const running = servers.filter((server) => server.exitCode === null);
    await Promise.all(running.map((server) => server.kill("SIGKILL") && once(server, "exit")));
    rmSync(folder, { recursive: true });
  };
  const doh = `http://127.0.0.1:${dohPort}/dns-query`;
  // "test. SOA"; the low four bits of the reply's fourth byte are its response code.
  const answers = async (): Promise<boolean> => {
    const reply = await fetch(`${doh}?dns=AAABAAABAAAAAAAABHRlc3QAAAYAAQ`).catch(() => undefined);
    return Boolean(reply?.ok && ((new Uint8Array(await reply.arrayBuffer())[3] ?? 2) & 15) === 0);
  };
  try {
    start("named", "-g", "-n", "1", "-c", "named.conf");
    await waitFor("BIND", () => log().includes("all zones loaded"), log);
    start("unbound", "-d", "-c", "unbound.conf");
    await waitFor("Unbound", () => log().includes("start of service"), log);
    start("dnsdist", "--supervised", "--disable-syslog", "-C", "dnsdist.conf");
    await waitFor("dnsdist", answers, log);
  } catch (error) {
    await stop();
    throw error;
  }
  return { doh, anchor, bindPort, unboundPort, folder, stop };
}
