// Two P-256 ZSKs with one key tag, as files that BIND signs with.
import { generateKeyPairSync } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

interface Key {
  point: Buffer;
  secret: Buffer;
}

function generate(): Key {
  const { x, y, d } = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export({ format: "jwk" });
  const bytes = (text = "") => Buffer.from(text, "base64url");
  return { point: Buffer.concat([bytes(x), bytes(y)]), secret: bytes(d) };
}

/** RFC 4034 Appendix B. */
function tagOf({ point }: Key): number {
  const sum = [1, 0, 3, 13, ...point].reduce((total, byte, at) => total + (at % 2 ? byte : byte << 8), 0);
  return (sum + (sum >> 16)) & 0xffff;
}

/** Returns the paths of the two, from `folder` and without their endings. A few hundred keys hold such a pair. */
export function writeTwinKeys(folder: string, origin: string): [string, string] {
  const write = (key: Key, subfolder: string): string => {
    const name = join(subfolder, `K${origin}+013+${String(tagOf(key)).padStart(5, "0")}`);
    mkdirSync(join(folder, subfolder), { recursive: true });
    writeFileSync(join(folder, `${name}.key`), `${origin} IN DNSKEY 256 3 13 ${key.point.toString("base64")}\n`);
    writeFileSync(
      join(folder, `${name}.private`),
      `Private-key-format: v1.3\nAlgorithm: 13 (ECDSAP256SHA256)\nPrivateKey: ${key.secret.toString("base64")}\n`,
    );
    return name;
  };
  const byTag = new Map<number, Key>();
  for (;;) {
    const key = generate();
    const twin = byTag.get(tagOf(key));
    if (twin) return [write(twin, "first-twin"), write(key, "second-twin")];
    byTag.set(tagOf(key), key);
  }
}
