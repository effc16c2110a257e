// The zones that the benchmark checks, signed by BIND and kept between runs.
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ORIGIN = "bench.test.";
const WEEK = 7 * 86_400_000;
const LINES_AT_ONCE = 100_000;

/** `make` writes partial.zone into the folder that it is given. */
function kept(name: string, make: (folder: string) => void): string {
  const folder = fileURLToPath(new URL(`../../target/bench/${name}`, import.meta.url));
  const file = join(folder, "signed.zone");
  if (existsSync(file) && Date.now() - statSync(file).mtimeMs < WEEK) return file;
  console.error(`Making the zone ${name}`);
  mkdirSync(folder, { recursive: true });
  make(folder);
  renameSync(join(folder, "partial.zone"), file);
  return file;
}

function append(file: string, names: number, lines: (index: number) => string): void {
  for (let first = 0; first < names; first += LINES_AT_ONCE) {
    const length = Math.min(LINES_AT_ONCE, names - first);
    appendFileSync(file, Array.from({ length }, (_, index) => lines(first + index)).join(""));
  }
}

function sign(
  folder: string,
  algorithm: string,
  names: number,
  lines: (index: number) => string,
  options: string[] = [],
): void {
  const run = (program: string, ...words: string[]): string =>
    execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
  const keys = [["-f", "KSK"], []].map((role) => run("dnssec-keygen", "-q", "-a", algorithm, ...role, ORIGIN));
  const head = [
    "$TTL 3600",
    "@ SOA ns.test. admin.test. 1 7200 3600 604800 3600",
    "@ NS ns.test.",
    ...keys.map((key) => `$INCLUDE ${key}.key`),
  ];
  const plain = join(folder, "plain.zone");
  writeFileSync(plain, `${head.join("\n")}\n`);
  append(plain, names, lines);
  run("dnssec-signzone", "-P", ...options, "-o", ORIGIN, "-f", "partial.zone", "plain.zone", ...keys);
}

/** A zone with about this many signatures: each name has an address and an NSEC. */
export function signedZone(algorithm: string, signatures: number): string {
  const host = (index: number): string => `host${index} A 10.${index >> 16}.${(index >> 8) & 255}.${index & 255}\n`;
  return kept(`${algorithm}-${signatures}`, (folder) => sign(folder, algorithm, signatures / 2, host));
}

/** A registry's zone, signed with P-256: each name has two NS records and a DS. */
export function delegationZone(names: number, denial: "NSEC" | "NSEC3"): string {
  const delegation = (index: number): string =>
    `domain${index} NS ns1.host${index % 500}.test.\n NS ns2.host${index % 500}.test.\n DS ${index % 65_536} 13 2 ${index.toString(16).padStart(64, "a")}\n`;
  const options = denial === "NSEC3" ? ["-3", "-", "-H", "0", "-A"] : [];
  return kept(`${denial}-${names}`, (folder) => sign(folder, "ECDSAP256SHA256", names, delegation, options));
}

/** A registry's zone as most are: NSEC3 with opt-out, and few of its delegations signed. */
export function sparseZone(unsignedNames: number): string {
  const signed = readFileSync(delegationZone(20_000, "NSEC3"));
  // Under opt-out these need no record of their own, so the zone stays sound.
  const delegation = (index: number): string =>
    `plain${index}.${ORIGIN}\t3600\tIN NS\tns1.host${index % 500}.test.\n\t\t\t3600\tIN NS\tns2.host${index % 500}.test.\n`;
  return kept(`sparse-${unsignedNames}`, (folder) => {
    writeFileSync(join(folder, "partial.zone"), signed);
    append(join(folder, "partial.zone"), unsignedNames, delegation);
  });
}

/** The P-256 zone with the Original TTL changed in every signature, so that none verifies. */
export function failingZone(signatures: number): string {
  const sound = readFileSync(signedZone("ECDSAP256SHA256", signatures), "utf8");
  return kept(`failing-${signatures}`, (folder) =>
    writeFileSync(join(folder, "partial.zone"), sound.replace(/(RRSIG\s+\w+ 13 \d) 3600/g, "$1 3601")),
  );
}
