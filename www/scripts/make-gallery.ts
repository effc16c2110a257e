// Makes the examples in src/gallery with real signers and servers: `make gallery`.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CASES } from "../src/learn/cases";
import { startLab } from "../tests/lab/lab";
import { signZone, zoneFile } from "../tests/lab/sign";
import { type LabZone, questionOf, ZONES } from "../tests/lab/zones";
import { rolloverFiles } from "./gallery-rollover";

const gallery = fileURLToPath(new URL("../src/gallery", import.meta.url));
const program = process.env.LENS ?? fileURLToPath(new URL("../../target/release/dnssec-lens", import.meta.url));
const SOUND = ["ecdsa", "no-name-nsec3", "unsigned"];

function run(...words: string[]): string {
  const { stdout, stderr, error } = spawnSync(program, words, { encoding: "utf8" });
  if (!stdout) throw error ?? new Error(stderr);
  return stdout;
}

/** The lab names each broken zone after its fault, which would give a puzzle away. */
function disguised(label: string): string {
  const index = CASES.findIndex(([name]) => name === label);
  return index < 0 ? label : `case${index + 1}`;
}

const samples = ZONES.filter(({ label }) => disguised(label) !== label || SOUND.includes(label)).map((zone) => ({
  ...zone,
  sample: zone.label,
  label: disguised(zone.label),
  records: zone.records?.replace(/[\w-]+(?=\.test\.)/g, disguised),
}));

const lab = await startLab({}, samples);
try {
  const anchor = join(gallery, "anchor.txt");
  writeFileSync(anchor, `${lab.anchor}\n`);
  for (const zone of samples) {
    const { name, type } = questionOf(zone);
    const file = join(gallery, `${zone.sample}.txt`);
    const { verdict } = JSON.parse(
      run("lookup", name, type, "--doh", lab.doh, "--anchor", anchor, "--save", file, "--json"),
    );
    if (verdict !== zone.verdict) throw new Error(`${name} came out ${verdict}`);
    // The resolver's own diagnosis would give a puzzle away.
    const saved = readFileSync(file, "utf8").replace(/^; EDE: .*\n/gm, "");
    writeFileSync(
      file,
      saved.replace(/^;; RESOLVER: .*$/m, "; An example from a private DNS lab, with a root of its own."),
    );
  }

  // A zone file has no retrieval time, so this one is signed for decades.
  const zone: Partial<LabZone> = { algorithm: "ED25519", validity: [-1, 40 * 365] };
  const ds = signZone(
    lab.folder,
    "shop.test.",
    "@ MX 10 mail\nmail A 192.0.2.2\nwww A 192.0.2.1\nwww A 192.0.2.3",
    zone,
  );
  const records = run("parse", join(lab.folder, zoneFile("shop.test.")));
  writeFileSync(join(gallery, "zone-nsec.txt"), `${records}; From the parent zone:\n${ds.trim()}\n`);
  for (const [name, text] of rolloverFiles(lab.folder)) writeFileSync(join(gallery, `${name}.txt`), text);
} finally {
  await lab.stop();
}
