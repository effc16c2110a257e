// Makes the lab's zone files with real signers.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeTwinKeys } from "./twin-keys";
import type { Keys, LabZone } from "./zones";

const BASE = `$TTL 3600
@ SOA ns.test. admin.test. 2026010101 7200 3600 1209600 3600
@ NS ns.test.
`;

export function zoneFile(origin: string): string {
  return `${origin}signed`.replace(/^\./, "root.");
}

function stamp(days: number): string {
  return new Date(Date.now() + days * 86_400_000).toISOString().replace(/\D/g, "").slice(0, 14);
}

/** Writes a zone into `folder`, and returns the DS lines for its parent. */
export function signZone(folder: string, origin: string, body: string, zone: Partial<LabZone> = {}): string {
  const run = (program: string, ...words: string[]): string =>
    execFileSync(program, words, { cwd: folder, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  const generate = (...flags: string[]): string =>
    run("dnssec-keygen", "-q", "-a", zone.algorithm ?? "ECDSAP256SHA256", ...flags, origin).trim();
  const [zsk, unpublished] =
    zone.signedBy === "twin" ? writeTwinKeys(folder, origin) : [generate(), zone.signedBy && generate()];
  const names = { ksk: generate("-f", "KSK"), zsk };
  const line = (name: string): string => readFileSync(join(folder, `${name}.key`), "utf8").replace(/^;.*\n/gm, "");
  const keys: Keys = {
    zskTag: Number(zsk.split("+").at(-1)),
    ds(key, change = (same) => same) {
      const text = change(line(key === "spare" ? generate("-f", "KSK") : names[key]));
      writeFileSync(join(folder, "one.key"), `$TTL 3600\n${text}`);
      return run("dnssec-dsfromkey", "-A", "-2", "-f", "one.key", text.split(" ")[0] ?? origin);
    },
  };

  const file = zoneFile(origin);
  writeFileSync(join(folder, file), `$ORIGIN ${origin}\n${BASE}${body}\n`);
  if (!zone.unsigned) {
    const [from, until] = (zone.validity ?? [-1, 29]).map(stamp) as [string, string];
    writeFileSync(join(folder, "input"), readFileSync(join(folder, file)) + line(names.ksk) + line(names.zsk));
    if (zone.iterations) {
      run(
        "ldns-signzone",
        "-n",
        "-t",
        `${zone.iterations}`,
        "-i",
        from,
        "-e",
        until,
        "-f",
        file,
        "input",
        names.ksk,
        names.zsk,
      );
    } else {
      const options = ["-P", "-x", "-O", "full", "-s", from, "-e", until, ...(zone.options ?? [])];
      const unsigned = readFileSync(join(folder, file), "utf8");
      run("dnssec-signzone", ...options, "-o", origin, "-f", file, "input", names.ksk, names.zsk);
      if (unpublished) {
        writeFileSync(join(folder, "input"), unsigned + line(names.ksk) + line(unpublished));
        run("dnssec-signzone", ...options, "-o", origin, "-f", "second", "input", names.ksk, unpublished);
        const lines = (name: string, ofKeys: boolean): string[] =>
          readFileSync(join(folder, name), "utf8")
            .split("\n")
            .filter((one) => /\sIN\s+(RRSIG\s+)?DNSKEY\s/.test(one) === ofKeys);
        writeFileSync(join(folder, file), `${[...lines("second", false), ...lines(file, true)].join("\n")}\n`);
      }
    }
    const signed = readFileSync(join(folder, file), "utf8");
    writeFileSync(join(folder, file), zone.alter?.(signed, keys) ?? signed);
  }
  return `${zone.parent ? zone.parent(keys) : keys.ds("ksk")}\n`;
}
