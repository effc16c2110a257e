// BIND, Knot and PowerDNS, each serving one zone on loopback and sending nothing elsewhere.
import { type Bench, ZONE } from "./bench";
import { RECORDS } from "./files";

async function startBind(bench: Bench, zoneOptions: string, options = ""): Promise<void> {
  bench.shell("tsig-keygen rndc-key > rndc.key");
  bench.wrap("rndc", `-s 127.0.0.1 -p ${bench.controlPort} -k ${bench.folder}/rndc.key`);
  bench.write(
    "named.conf",
    `options { directory "${bench.folder}"; pid-file none; session-keyfile none; recursion no; notify no;
      dnssec-validation no; listen-on port ${bench.port} { 127.0.0.1; }; listen-on-v6 { none; };
      allow-transfer { 127.0.0.1; }; ${options} };
    include "rndc.key";
    controls { inet 127.0.0.1 port ${bench.controlPort} allow { 127.0.0.1; } keys { rndc-key; }; };
    dnssec-policy lab { keys { ksk lifetime unlimited algorithm 13; zsk lifetime unlimited algorithm 13; }; };
    zone "${ZONE}" { type primary; file "served"; ${zoneOptions} };`,
  );
  await bench.start("named", ["-g", "-n", "1", "-c", "named.conf"], / running$/m);
}

export async function bindWithSignedFile(bench: Bench, file: string): Promise<void> {
  bench.write("served", file);
  bench.shell("mkdir keys && mv K* keys");
  Object.assign(bench.variables, { SIGNED_FILE: "served", KEY_DIR: "keys" });
  await startBind(bench, "");
}

/** The file becomes BIND's own signed copy of the zone. */
export async function bindWithPolicy(bench: Bench, file: string, options = ""): Promise<void> {
  // Keys that have long been in use, so that BIND starts no signing of its own.
  for (const key of bench.shell("ls K*.key").trim().split("\n")) {
    const records = bench.read(key).includes("DNSKEY 257") ? ["-k", "-r", "-d"] : ["-k", "-z"];
    bench.shell(`dnssec-settime -s -g omnipresent ${records.map((one) => `${one} omnipresent -50d`).join(" ")} ${key}`);
  }
  bench.write("served", RECORDS);
  bench.write("signed", file);
  bench.shell(`named-compilezone -q -L 100 -F raw -o served.signed ${ZONE} signed`);
  await startBind(bench, "dnssec-policy lab; inline-signing yes;", options);
  await bench.logged(/next key event/);
}

function configureKnot(bench: Bench, signing: "on" | "off"): void {
  bench.write(
    "knot.conf",
    `server:
  listen: 127.0.0.1@${bench.port}
  rundir: ${bench.folder}
  udp-workers: 1
  tcp-workers: 1
  background-workers: 1
log:
  - target: stderr
    any: info
database:
  storage: ${bench.folder}
acl:
  - id: local
    address: 127.0.0.1
    action: transfer
policy:
  - id: lab
    zsk-lifetime: 0
    nsec3: ${bench.read("served").includes(" NSEC3 ") ? "on" : "off"}
    nsec3-salt-length: 0
zone:
  - domain: ${ZONE}
    file: ${bench.folder}/served
    acl: local
    dnssec-policy: lab
    dnssec-signing: ${signing}
`,
  );
}

/** With its keys at hand Knot repairs a zone by itself. So they are away when it tries, and then come back. */
export async function knotWithAutomaticSigning(bench: Bench, file: string): Promise<void> {
  bench.write("served", file);
  configureKnot(bench, "off");
  for (const program of ["knotc", "keymgr"]) bench.wrap(program, `-c ${bench.folder}/knot.conf`);
  bench.shell(`for key in K*.private; do keymgr ${ZONE} import-bind "$key"; done; mkdir away && mv keys/keys/* away`);
  await bench.start("knotd", ["-c", "knot.conf"], /^(?=.*loaded, serial)(?=.*control, binding)/s);
  configureKnot(bench, "on");
  bench.shell("knotc reload");
  await bench.logged(/zone event .* failed/);
  bench.shell("mv away/* keys/keys");
}

/** Where Debian's package puts it. */
const SCHEMA = "/usr/share/pdns-backend-sqlite3/schema/schema.sqlite3.sql";

/** `damage` is shell text. The caches keep their usual settings, since a command has to get past them. */
export async function powerDnsWithLiveSigning(bench: Bench, damage: string[]): Promise<void> {
  bench.write(
    "pdns.conf",
    `launch=gsqlite3
gsqlite3-database=${bench.folder}/zones.db
gsqlite3-dnssec=yes
gsqlite3-pragma-synchronous=0
local-address=127.0.0.1
local-port=${bench.port}
socket-dir=${bench.folder}
security-poll-suffix=
disable-syslog=yes
`,
  );
  bench.write("unsigned", RECORDS);
  for (const program of ["pdnsutil", "pdns_control"]) bench.wrap(program, `--config-dir=${bench.folder}`);
  bench.shell(`sqlite3 -cmd 'PRAGMA synchronous=0' zones.db < ${SCHEMA} && pdnsutil load-zone ${ZONE} unsigned &&
    pdnsutil secure-zone ${ZONE} && pdnsutil rectify-zone ${ZONE}`);
  for (const text of damage) bench.shell(text);
  await bench.start("pdns_server", [`--config-dir=${bench.folder}`], /ready to distribute questions/);
}
