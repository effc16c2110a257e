// A lab of many ordinary signed domains. The tests' lab would take minutes to sign them, and could not cache them all.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { configurations, type Lab, waitFor } from "../tests/lab/lab";
import { freePorts } from "../tests/lab/ports";
import { signZone, zoneFile } from "../tests/lab/sign";

const RECORDS = `$TTL 3600
@ SOA ns.test. admin.test. 1 7200 3600 1209600 3600
@ NS ns.test.
@ A 192.0.2.1
@ MX 10 mail
@ TXT "v=spf1 mx -all"
www A 192.0.2.1
mail A 192.0.2.25
_25._tcp.mail TLSA 3 1 1 ${"ab".repeat(32)}
`;
const LARGE_CACHE = "server:\n msg-cache-size: 256m\n rrset-cache-size: 256m\n key-cache-size: 64m\n";

/** Signs every domain with one key, and returns the root's DS. */
function signAll(folder: string, domains: string[]): string {
  const run = (program: string, ...words: string[]): string =>
    execFileSync(program, words, { cwd: folder, encoding: "utf8" });
  const key = join(folder, run("ldns-keygen", "-k", "-a", "ECDSAP256SHA256", "shared.").trim());
  copyFileSync(`${key}.private`, join(folder, "domain.private"));
  writeFileSync(join(folder, "domain.zone"), RECORDS);
  const delegations = domains.map((domain) => {
    writeFileSync(join(folder, "domain.key"), readFileSync(`${key}.key`, "utf8").replace("shared.", domain));
    run("ldns-signzone", "-o", domain, "-f", zoneFile(domain), "domain.zone", "domain");
    return `${domain} NS ns.test.\n${run("ldns-key2ds", "-n", "-2", "domain.key")}`;
  });
  const tld = signZone(folder, "test.", `ns A 127.0.0.1\n${delegations.join("")}`);
  return signZone(folder, ".", `test. NS ns.test.\nns.test. A 127.0.0.1\n${tld}`).trim();
}

export async function serveDomains(domains: string[]): Promise<Lab> {
  const folder = mkdtempSync(join(tmpdir(), "dnssec-lens-bench-"));
  const anchor = signAll(folder, domains);
  const ports = await freePorts(4);
  const [bindPort = 0, unboundPort = 0, , dohPort] = ports;
  const doh = `http://127.0.0.1:${dohPort}/dns-query`;
  for (const [name, text] of Object.entries(configurations(folder, [".", "test.", ...domains], anchor, ports))) {
    writeFileSync(join(folder, name), name === "unbound.conf" ? text + LARGE_CACHE : text);
  }

  const output = openSync(join(folder, "log"), "a");
  const log = (): string => readFileSync(join(folder, "log"), "utf8");
  const start = (program: string, ...words: string[]): ChildProcess =>
    spawn(program, words, { cwd: folder, stdio: ["ignore", output, output] });
  const servers = [
    start("named", "-g", "-n", "1", "-c", "named.conf"),
    start("unbound", "-d", "-c", "unbound.conf"),
    start("dnsdist", "--supervised", "--disable-syslog", "-C", "dnsdist.conf"),
  ];
  const stop = async (): Promise<void> => {
    await Promise.all(servers.map((server) => server.kill("SIGKILL") && once(server, "exit")));
    rmSync(folder, { recursive: true });
  };
  const isReady = async (): Promise<boolean> =>
    log().includes("all zones loaded") && log().includes("start of service") && fetch(doh).then(Boolean, () => false);
  try {
    await waitFor("The lab", isReady, log);
  } catch (error) {
    await stop();
    throw error;
  }
  return { doh, anchor, bindPort, unboundPort, folder, stop };
}
