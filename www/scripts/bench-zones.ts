// The zones that the benchmark checks, signed by BIND and kept between runs.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ORIGIN = "bench.test.";
const WEEK = 7 * 86_400_000;

/** A zone with about this many signatures: each name has an address and an NSEC. */
export function signedZone(algorithm: string, signatures: number): string {
  const folder = fileURLToPath(new URL(`../../target/bench/${algorithm}-${signatures}`, import.meta.url));
  const file = join(folder, "signed.zone");
  if (existsSync(file) && Date.now() - statSync(file).mtimeMs < WEEK) return file;
  console.error(`Signing ${signatures} RRsets with ${algorithm}`);
  mkdirSync(folder, { recursive: true });
  const run = (program: string, ...words: string[]): string =>
    execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
  const keys = [["-f", "KSK"], []].map((role) => run("dnssec-keygen", "-q", "-a", algorithm, ...role, ORIGIN));
  const hosts = Array.from(
    { length: signatures / 2 },
    (_, index) => `host${index} A 10.${index >> 16}.${(index >> 8) & 255}.${index & 255}`,
  );
  const head = [
    "$TTL 3600",
    "@ SOA ns.test. admin.test. 1 7200 3600 604800 3600",
    "@ NS ns.test.",
    ...keys.map((key) => `$INCLUDE ${key}.key`),
  ];
  writeFileSync(join(folder, "plain.zone"), `${[...head, ...hosts].join("\n")}\n`);
  run("dnssec-signzone", "-P", "-o", ORIGIN, "-f", "partial.zone", "plain.zone", ...keys);
  renameSync(join(folder, "partial.zone"), file);
  return file;
}
