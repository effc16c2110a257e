// Signs every server's copy of every zone, and configures the real servers for them.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { addressOf, type Copy, type Key, PARENTS, ROOT, SCENARIOS } from "./scenarios";

/** Where the real servers listen, behind the proxies. The second is Knot, and the others are views of one BIND. */
export const BEHIND = {
  first: "127.0.0.11",
  second: "127.0.0.12",
  third: "127.0.0.13",
  root: "127.0.0.20",
  parent: "127.0.0.21",
  thirdParent: "127.0.0.22",
};
type Server = keyof typeof BEHIND;

const run = (program: string, ...words: string[]) => execFileSync(program, words, { encoding: "utf8" }).trim();
const stamp = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().replace(/\D/g, "").slice(0, 14);
const keyFiles = new Map<string, string>();
const served: { server: Server; origin: string; file: string }[] = [];

function keyFile(origin: string, key: Key): string {
  const flags = key.endsWith("ksk") ? ["-k"] : [];
  const file = keyFiles.get(origin + key) ?? run("ldns-keygen", "-a", "ECDSAP256SHA256", ...flags, origin);
  keyFiles.set(origin + key, file);
  return file;
}

const dnskey = (origin: string, key: Key) => readFileSync(`${keyFile(origin, key)}.key`, "utf8");
const ds = (origin: string, key: Key) => readFileSync(`${keyFile(origin, key)}.ds`, "utf8");

function publish(servers: Server[], origin: string, body: string, copy: Copy = {}): void {
  const { serial = 2, signers = ["ksk", "zsk"], alsoPublished = [], edit = (same) => same } = copy;
  const file = `${servers[0]}-${origin}zone`;
  const text = [
    `$ORIGIN ${origin}\n$TTL 3600\n@ SOA ns1 admin ${serial} 7200 3600 1209600 3600\n`,
    edit(body),
    ...alsoPublished.map((key) => dnskey(origin, key)),
    copy.cds ? ds(origin, copy.cds).replace(/\sDS\s/, " CDS ") : "",
  ];
  writeFileSync(file, text.join(""));
  if (signers.length > 0) {
    const [from, until] = (copy.expired ? [-30, -2] : [-1, 29]).map(stamp);
    run("ldns-signzone", "-i", from, "-e", until, "-f", file, file, ...signers.map((key) => keyFile(origin, key)));
  }
  served.push(...servers.map((server) => ({ server, origin, file })));
}

function hosts(addresses: string[]): string {
  return addresses.map((address, index) => `@ NS ns${index + 1}\nns${index + 1} A ${address}\n`).join("");
}

const CONTENT = `@ A 192.0.2.1
@ MX 10 www
www A 192.0.2.1
host.empty A 192.0.2.2
large TXT ${`"${"x".repeat(200)}" `.repeat(4)}
`;

function namedConf(): string {
  const views = Object.entries(BEHIND).filter(([server]) => server !== "second");
  const view = ([name, address]: [string, string]) => {
    const zones = served.filter(({ server }) => server === name);
    const lines = zones.map(({ origin, file }) => `zone "${origin}" { type primary; file "${file}"; };`);
    return `view ${name} { match-destinations { ${address}; };\n${lines.join("\n")}\n};`;
  };
  return `options {
  directory "."; pid-file none; session-keyfile none; recursion no; notify no; dnssec-validation no;
  check-integrity no; listen-on { ${views.map(([, address]) => `${address};`).join(" ")} }; listen-on-v6 { none; };
};
controls {};
${views.map(view).join("\n")}`;
}

function knotConf(): string {
  const zones = served.filter(({ server }) => server === "second");
  return `server:
  listen: ${BEHIND.second}@53
  rundir: .
  udp-workers: 1
  tcp-workers: 1
  background-workers: 1
database:
  storage: ${process.cwd()}
template:
  - id: default
    storage: ${process.cwd()}
    zonefile-sync: -1
    journal-content: none
zone:
${zones.map(({ origin, file }) => `  - domain: ${origin}\n    file: ${file}\n`).join("")}`;
}

/** Writes into the current folder, and returns the zones that Knot must load. */
export function writeZones(): string[] {
  let [usual, atThird] = [hosts(PARENTS), hosts(PARENTS)];
  for (const scenario of SCENARIOS) {
    const { label, copy, third, delegation = (same) => same, ds: keys = ["ksk"], thirdDs = keys } = scenario;
    const origin = `${label}.test.`;
    const servers = hosts([1, 2, 3].map((server) => addressOf(label, server)));
    publish(third ? ["first", "second"] : ["first", "second", "third"], origin, servers + CONTENT, copy);
    if (third && third !== "absent") publish(["third"], origin, servers + CONTENT, third);
    const referral = `$ORIGIN ${origin}\n${delegation(servers)}`;
    usual += referral + keys.map((key) => ds(origin, key)).join("");
    atThird += referral + thirdDs.map((key) => ds(origin, key)).join("");
  }
  publish(["parent"], "test.", usual);
  publish(["thirdParent"], "test.", atThird);
  publish(["root"], ".", `${hosts([ROOT])}$ORIGIN test.\n${hosts(PARENTS)}${ds("test.", "ksk")}`);
  writeFileSync("anchor", ds(".", "ksk"));
  writeFileSync("moving.ds", ds("moving.test.", "ksk"));
  writeFileSync("wrong.ds", ds("moving.test.", "other-ksk"));
  writeFileSync("named.conf", namedConf());
  writeFileSync("knot.conf", knotConf());
  return served.filter(({ server }) => server === "second").map(({ origin }) => origin);
}
