// Starts the servers, and then runs the commands that the tests send. It and they end with the namespaces.
import { execFile, execFileSync, spawn } from "node:child_process";
import { openSync, readFileSync, writeFileSync } from "node:fs";
import { waitFor } from "../lab/lab";
import { NO_TCP } from "./faults";
import { type Fault, startProxy } from "./proxy";
import { addressOf, NOBODY, PARENTS, RESOLVER, ROOT, ROOT_WITHOUT_TCP, SCENARIOS } from "./scenarios";
import { BEHIND, writeZones } from "./zones";

if (process.pid !== 1) throw new Error("This changes the network: run it through probe-lab/lab.ts.");

const builtInHints = readFileSync(new URL("../../../src/ask/probe/root.hints", import.meta.url), "utf8");
const roots = builtInHints.match(/\b\d+(\.\d+){3}\b/g) ?? [];
process.chdir(process.argv[2]);

// BIND listens only on addresses that an interface has.
const addresses = [...roots, ...PARENTS, ...Object.values(BEHIND)];
const setUp = ["link set lo up", ...addresses.map((address) => `address add ${address}/32 dev lo`)];
execFileSync("ip", ["-batch", "-"], { input: setUp.join("\n") });

for (const [name, address] of Object.entries({ ROOT, ROOT_WITHOUT_TCP, RESOLVER, NOBODY })) {
  writeFileSync(`${name.toLowerCase()}.hints`, `. 3600 IN NS ns1.\nns1. 3600 IN A ${address}\n`);
}
writeFileSync(
  "unbound.conf",
  `server:
  interface: ${RESOLVER}
  access-control: 127.0.0.0/8 allow_snoop
  root-hints: root.hints
  trust-anchor-file: anchor
  do-not-query-localhost: no
  do-ip6: no
  local-zone: "test." nodefault
  username: ""
  chroot: ""
  directory: ""
  pidfile: ""
  use-syslog: no
`,
);
const zones = writeZones();

async function start(program: string, words: string[], isReady: (log: string) => boolean): Promise<void> {
  const output = openSync(`${program}.log`, "a");
  const log = () => readFileSync(`${program}.log`, "utf8");
  spawn(program, words, { stdio: ["ignore", output, output] });
  await waitFor(program, () => isReady(log()), log);
}

await Promise.all([
  start("named", ["-g", "-n", "1", "-c", "named.conf"], (log) => /all zones loaded.* running$/ms.test(log)),
  start(
    "knotd",
    ["-c", "knot.conf"],
    (log) => log.includes("server started") && zones.every((zone) => log.includes(`[${zone}] loaded`)),
  ),
  start("unbound", ["-d", "-c", "unbound.conf"], (log) => log.includes("start of service")),
]);

let queries: Record<string, number> = {};
const proxy = (address: string, server: string, fault: Fault = {}) =>
  startProxy(address, server, fault, () => {
    queries[address] = (queries[address] ?? 0) + 1;
  });

for (const address of roots) await proxy(address, BEHIND.root);
await proxy(ROOT_WITHOUT_TCP, BEHIND.root, NO_TCP);
await proxy(PARENTS[0], BEHIND.parent);
await proxy(PARENTS[1], BEHIND.parent);
await proxy(PARENTS[2], BEHIND.thirdParent);
for (const { label, faults } of SCENARIOS) {
  for (const [server, fault] of Object.entries({ 1: {}, 2: {}, 3: {}, ...faults })) {
    await proxy(addressOf(label, server), { 1: BEHIND.first, 2: BEHIND.second }[server] ?? BEHIND.third, fault);
  }
}

process.on("message", ([program, ...words]: string[]) => {
  queries = {};
  execFile(program, words, { maxBuffer: 1 << 26 }, (error, stdout, stderr) =>
    process.send?.({ status: error ? error.code : 0, stdout, stderr, queries }),
  );
});
process.on("disconnect", () => process.exit());
process.send?.("ready");
