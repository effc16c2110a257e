// One small zone with each set of KSKs that the Rollovers lesson can come to, and the DS of each KSK.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ORIGIN = "shop.test.";
const DATA = `$ORIGIN ${ORIGIN}\n$TTL 3600\n@ SOA ns.test. admin.test. 1 7200 3600 1209600 3600\n@ NS ns.test.\n@ A 192.0.2.1\n`;
/** A zone file has no retrieval time, so it is signed for decades. */
const VALIDITY = ["-s", "now-86400", "-e", `now+${40 * 365 * 86_400}`];

/** Returns each file's name and text. `folder` is for keys. */
export function rolloverFiles(folder: string): [name: string, text: string][] {
  const run = (program: string, ...words: string[]): string =>
    execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  const generate = (...flags: string[]): string =>
    run("dnssec-keygen", "-q", "-a", "ED25519", "-L", "7200", ...flags, ORIGIN).trim();
  const [zsk, old, fresh] = [generate(), generate("-f", "KSK"), generate("-f", "KSK")];
  const zone = ([name, ksks]: [string, string[]]): [string, string] => {
    const keys = [zsk, ...ksks];
    writeFileSync(join(folder, "input"), DATA + keys.map((key) => readFileSync(join(folder, `${key}.key`))).join(""));
    const onlyKsksSignKeys = ksks.length > 0 ? ["-x"] : [];
    const signed = run(
      "dnssec-signzone",
      "-q",
      "-P",
      ...onlyKsksSignKeys,
      "-O",
      "full",
      ...VALIDITY,
      "-o",
      ORIGIN,
      "-f",
      "-",
      "input",
      ...keys,
    );
    return [`rollover-keys-${name}`, signed.replace(/^;.*\n/gm, "").replace(/[ \t]+/g, " ")];
  };
  const ds = ([name, key]: [string, string]): [string, string] => [
    `rollover-ds-${name}`,
    run("dnssec-dsfromkey", "-2", "-T", "86400", key),
  ];
  return [
    ...Object.entries({ old: [old], both: [old, fresh], new: [fresh], none: [] }).map(zone),
    ...Object.entries({ old, new: fresh }).map(ds),
  ];
}
