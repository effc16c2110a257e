// Signs both versions of every step's zone, and of the zones above them, with BIND's tools.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { STEPS, type State, TTL } from "./steps";

export type Side = "before" | "after";

const PARENT: State = { ds: ["C1"], keys: ["C1"], signsKeys: ["C1"], signsData: ["C1"], host: "ns" };

export const zoneFile = (folder: string, side: Side, zone: string) => join(folder, side, `${zone}zone`);
/** The zone and its DS in one file, as the command takes a side. */
export const inputFile = (folder: string, side: Side, zone: string) => join(folder, side, `${zone}txt`);

/** One zone's keys, each made when its label is first used. */
class Signer {
  private readonly files = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly zone: string,
  ) {}

  private run(program: string, ...words: string[]): string {
    return execFileSync(program, words, { cwd: this.folder, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  }

  private key(label: string): string {
    const algorithm = label.endsWith("e") ? "ED25519" : "ECDSAP256SHA256";
    const flags = label.startsWith("Z") ? [] : ["-f", "KSK"];
    const file = this.files.get(label) ?? this.run("dnssec-keygen", "-q", "-a", algorithm, ...flags, this.zone).trim();
    this.files.set(label, file);
    return file;
  }

  private signedLines(labels: string[]): string[] {
    const options = ["-q", "-P", "-z", "-n", "1", "-O", "full", "-o", this.zone, "-f", "-"];
    return this.run("dnssec-signzone", ...options, "input", ...labels.map((label) => this.key(label))).split("\n");
  }

  ds({ ds }: State): string {
    return ds.map((label) => this.run("dnssec-dsfromkey", "-2", "-T", `${TTL.ds}`, this.key(label))).join("");
  }

  sign({ keys, signsKeys, signsData, host }: State, body: string, negativeTtl: number, ttl = TTL.data): string {
    const keyLine = (label: string) =>
      readFileSync(join(this.folder, `${this.key(label)}.key`), "utf8").replace(/^;.*\n/gm, "");
    const text = [
      `$ORIGIN ${this.zone}\n$TTL ${ttl}`,
      `@ SOA ${host}.test. admin.test. 1 7200 3600 1209600 ${negativeTtl}\n@ NS ${host}.test.`,
      body,
      `$TTL ${TTL.keys}\n${keys.map(keyLine).join("")}`,
    ].join("\n");
    if (keys.length === 0) return text;
    writeFileSync(join(this.folder, "input"), text);
    // The signer would choose by flags which key signs what, so the key set and the data are signed apart.
    const isOfKeys = (line: string) => /\sIN\s+(RRSIG\s+)?DNSKEY\s/.test(line);
    const data = this.signedLines(signsData).filter((line) => !isOfKeys(line));
    return `${[...data, ...this.signedLines(signsKeys).filter(isOfKeys)].join("\n")}\n`;
  }
}

/** Returns the private root's DS. */
export function signAll(folder: string): string {
  const [root, tld] = [new Signer(folder, "."), new Signer(folder, "test.")];
  const children = STEPS.map((step) => ({ step, signer: new Signer(folder, step.zone) }));
  for (const side of ["before", "after"] as const) {
    mkdirSync(join(folder, side));
    const delegations = children.map(({ step, signer }) => {
      const [text, ds] = [signer.sign(step[side], "www A 192.0.2.1", TTL.denial), signer.ds(step[side])];
      writeFileSync(zoneFile(folder, side, step.zone), text);
      writeFileSync(inputFile(folder, side, step.zone), text + ds);
      return `${step.zone} NS ${step[side].host}.test.\n${ds}`;
    });
    const hosts = ["ns", "old-host", "new-host"].map((host) => `${host} A 127.0.0.1\n`);
    const inTld = [...hosts, ...delegations].join("");
    const inRoot = `test. NS ns.test.\nns.test. A 127.0.0.1\n${tld.ds(PARENT)}`;
    writeFileSync(zoneFile(folder, side, "test."), tld.sign(PARENT, inTld, TTL.noDs, TTL.noDs));
    writeFileSync(zoneFile(folder, side, "."), root.sign(PARENT, inRoot, TTL.noDs, TTL.noDs));
  }
  return root.ds(PARENT).trim();
}
