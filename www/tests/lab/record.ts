// Serves the lab's signed zones again, on port 53, and writes down what each tool prints about them.
// transcripts.ts runs this in namespaces of its own, and the servers end with those.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CLIENTS, NOT_VALIDATING, VALIDATING } from "./clients";
import { configurations, waitFor } from "./lab";
import type { Transcript } from "./transcripts";
import { VALIDATORS } from "./validators";
import { questionOf, ZONES } from "./zones";

if (process.pid !== 1) throw new Error("This changes the network and resolv.conf: run it through transcripts.ts.");

const [labFolder = "", anchor = "", result = ""] = process.argv.slice(2);
const ds = anchor.split(/\s+/).slice(-4);
const folder = mkdtempSync(join(labFolder, "tools-"));

function write(into: string, files: Record<string, string>): void {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(into, name), text);
}

/** Both streams, in the order in which a terminal would show them. */
function run(command: string): string {
  const { stdout, status } = spawnSync("sh", ["-c", `${command} 2>&1`], { cwd: folder, encoding: "utf8" });
  if (status === 127) throw new Error(`${stdout}Run: scripts/setup.sh test`);
  return stdout;
}

/** Waits until the server's answer matches `ready`, and returns a function that reads its log. */
async function start(command: string, files: Record<string, string>, address: string, ready: RegExp) {
  const cwd = mkdtempSync(join(folder, "server-"));
  write(cwd, files);
  const output = openSync(join(cwd, "log"), "a");
  const log = (): string => readFileSync(join(cwd, "log"), "utf8");
  spawn("sh", ["-c", `exec ${command}`], { cwd, stdio: ["ignore", output, output] }).unref();
  await waitFor(command, () => ready.test(run(`dig @${address} +time=1 +tries=1 test. SOA`)), log);
  return log;
}

const ANSWERED = /status: NOERROR/;
const VALIDATED = /flags:[a-z ]* ad[ ;]/;

async function startLabAgain(): Promise<void> {
  const origins = [".", "test.", ...ZONES.map(({ label }) => `${label}.test.`)];
  const { "named.conf": named = "", "unbound.conf": unbound = "" } = configurations(
    labFolder,
    origins,
    anchor,
    [53, 53],
  );
  const log = await start("named -g -n 1 -c named.conf", { "named.conf": named }, "127.0.0.1", ANSWERED);
  await waitFor("BIND", () => log().includes("all zones loaded"), log);
  for (const [address, modules, ready] of [
    [VALIDATING, "validator iterator", VALIDATED],
    [NOT_VALIDATING, "iterator", ANSWERED],
  ] as const) {
    const text = unbound.replace("interface: 127.0.0.1@53", `interface: ${address}\nmodule-config: "${modules}"`);
    await start("unbound -d -c unbound.conf", { "unbound.conf": text }, address, ready);
  }
}

write(folder, {
  "resolv.conf": `nameserver ${VALIDATING}\n`,
  "root.hints": ". 3600 IN NS ns.test.\nns.test. 3600 IN A 127.0.0.1\n",
  "root.ds": `${anchor}\n`,
  "anchor.conf": `trust-anchors { . static-ds ${ds.slice(0, 3).join(" ")} "${ds[3]}"; };\n`,
});
execFileSync("ip", ["link", "set", "lo", "up"]);
execFileSync("mount", ["--no-mtab", "--bind", join(folder, "resolv.conf"), "/etc/resolv.conf"]);
await startLabAgain();

// The good zone comes first, so its part of each log includes all that the server says as it starts.
const zones = [
  ...ZONES.filter(({ label }) => label === "ecdsa"),
  ...ZONES.filter(({ verdict }) => verdict === "bogus"),
];
const questions = zones.map((zone) => ({ label: zone.label, ...questionOf(zone) }));
const recorded: Transcript[] = [];

for (const client of CLIENTS) {
  for (const { label, name, type } of questions) {
    const command = client.command(name, type);
    recorded.push({ tool: client.tool, label, command, output: run(command) });
  }
}

for (const [index, { tool, command, files }] of VALIDATORS.entries()) {
  const address = `127.0.1.${index + 1}`;
  // BIND listens only on addresses that an interface has.
  execFileSync("ip", ["address", "add", `${address}/8`, "dev", "lo"]);
  const log = await start(command, files(address, ds), address, VALIDATED);
  let seen = 0;
  for (const { label, name, type } of questions) {
    // Each of these servers logs a failure before it answers.
    run(`dig @${address} +tries=1 ${name} ${type}`);
    const output = log().slice(seen);
    seen += output.length;
    recorded.push({ tool, label, command: `tail -f /var/log/${command.split(" ")[0]}.log`, output });
  }
}

writeFileSync(result, JSON.stringify(recorded));
