// The lab's zones, all under "test.": what is special about each, what to ask, and what must come out.

export interface Keys {
  /** The DS of a key, after `change` has edited its DNSKEY line. */
  ds(key: "ksk" | "zsk" | "spare", change?: (line: string) => string): string;
  zskTag: number;
}

export interface LabZone {
  label: string;
  verdict: "secure" | "insecure" | "bogus";
  /** A finding that the lookup must have. */
  code?: string;
  /** The name below the zone, and the type. By default www and A. */
  ask?: [string, string];
  algorithm?: string;
  unsigned?: boolean;
  /** More options for dnssec-signzone. */
  options?: string[];
  /** BIND refuses more than 150, so ldns signs this zone. */
  iterations?: number;
  /** The data is signed by a ZSK that is not published: any other, or one with the published one's tag. */
  signedBy?: "lost" | "twin";
  /** Days from now. */
  validity?: [number, number];
  records?: string;
  /** Edits the signed zone, which has one record a line. */
  alter?(zone: string, keys: Keys): string;
  /** What the parent publishes. By default the KSK's DS. */
  parent?(keys: Keys): string;
}

const NSEC3 = ["-3", "-", "-H", "0"];
const without = (pattern: RegExp) => (zone: string) => zone.replace(new RegExp(`^${pattern.source}.*\n`, "gm"), "");
const withField = (index: number, change: (old: string) => string) => (keys: Keys) =>
  keys
    .ds("ksk")
    .trim()
    .split(" ")
    .map((field, at) => (at === index + 3 ? change(field) : field))
    .join(" ");

export const ZONES: LabZone[] = [
  { label: "ecdsa", verdict: "secure" },
  { label: "p384", verdict: "secure", algorithm: "ECDSAP384SHA384" },
  { label: "rsa", verdict: "secure", algorithm: "RSASHA256" },
  { label: "rsa-sha512", verdict: "secure", algorithm: "RSASHA512" },
  { label: "rsa-sha1", verdict: "secure", algorithm: "RSASHA1", code: "algorithm-deprecated" },
  { label: "ed25519", verdict: "secure", algorithm: "ED25519" },
  { label: "ed448", verdict: "secure", algorithm: "ED448" },
  { label: "no-name", verdict: "secure", ask: ["nope", "A"], code: "denial-proved" },
  { label: "no-name-nsec3", verdict: "secure", ask: ["a.b.nope", "A"], options: NSEC3, code: "denial-proved" },
  { label: "no-type", verdict: "secure", ask: ["www", "MX"], code: "denial-proved" },
  { label: "empty-node", verdict: "secure", ask: ["deep", "A"], records: "a.deep A 192.0.2.3" },
  { label: "wildcard", verdict: "secure", ask: ["any.thing", "A"], records: "* A 192.0.2.4" },
  { label: "wildcard-nsec3", verdict: "secure", ask: ["any", "MX"], records: "* A 192.0.2.4", options: NSEC3 },
  { label: "cname", verdict: "secure", ask: ["go", "A"], records: "go CNAME www.ed25519.test." },
  { label: "dname", verdict: "secure", ask: ["www.old", "A"], records: "old DNAME rsa.test." },
  { label: "spare-ds", verdict: "secure", code: "ds-no-key", parent: (keys) => keys.ds("ksk") + keys.ds("spare") },

  { label: "unsigned", verdict: "insecure", code: "delegation-insecure", unsigned: true, parent: () => "" },
  { label: "island", verdict: "insecure", code: "ds-not-published", parent: () => "" },
  { label: "to-unsigned", verdict: "insecure", ask: ["go", "A"], records: "go CNAME www.unsigned.test." },
  { label: "opt-out", verdict: "insecure", ask: ["nope", "A"], options: [...NSEC3, "-A"], code: "denial-opt-out" },
  { label: "iterations", verdict: "insecure", ask: ["nope", "A"], iterations: 151, code: "nsec3-iterations" },
  { label: "odd-algorithm", verdict: "insecure", parent: withField(1, () => "100") },
  { label: "odd-digest", verdict: "insecure", parent: withField(2, () => "100") },

  { label: "expired", verdict: "bogus", code: "rrsig-expired", validity: [-33, -3] },
  { label: "early", verdict: "bogus", code: "rrsig-not-yet-valid", validity: [3, 33] },
  {
    label: "typo",
    verdict: "bogus",
    code: "ds-digest-typo",
    parent: withField(3, (hex) => (hex.startsWith("0") ? "1" : "0") + hex.slice(1)),
  },
  {
    label: "wrong-tag",
    verdict: "bogus",
    code: "ds-wrong-key-tag",
    parent: withField(0, (tag) => String(Number(tag) ^ 1)),
  },
  { label: "wrong-algorithm", verdict: "bogus", code: "ds-wrong-algorithm", parent: withField(1, () => "8") },
  {
    label: "wrong-flags",
    verdict: "bogus",
    code: "ds-wrong-flags",
    parent: (keys) => keys.ds("ksk", (key) => key.replace("DNSKEY 257", "DNSKEY 256")),
  },
  {
    label: "wrong-owner",
    verdict: "bogus",
    code: "ds-wrong-owner",
    parent: (keys) => keys.ds("ksk", (key) => `www.${key}`).replace("www.", ""),
  },
  { label: "old-ds", verdict: "bogus", code: "ds-no-key", parent: (keys) => keys.ds("spare") },
  { label: "zsk-ds", verdict: "bogus", code: "ds-key-not-signing", parent: (keys) => keys.ds("zsk") },
  { label: "moved", verdict: "bogus", code: "dnskey-missing", unsigned: true },
  {
    label: "edited",
    verdict: "bogus",
    code: "rrsig-invalid",
    alter: (zone) => zone.replace("192.0.2.1\n", "192.0.2.66\n"),
  },
  { label: "added", verdict: "bogus", code: "rrsig-record-added", alter: (zone) => `${zone}www A 192.0.2.77\n` },
  {
    label: "serial",
    verdict: "bogus",
    code: "rrsig-serial-changed",
    ask: ["", "SOA"],
    alter: (zone) => zone.replace(" 2026010101 ", " 2026010102 "),
  },
  { label: "no-signature", verdict: "bogus", code: "rrsig-missing", alter: without(/www\S+\s.*RRSIG\s+A /) },
  {
    label: "lost-zsk",
    verdict: "bogus",
    code: "rrsig-no-key",
    alter: (zone, keys) =>
      zone
        .replace(
          new RegExp(`(^www.*RRSIG\\s+A .* )${keys.zskTag} `, "m"),
          (_, start) => `${start}${keys.zskTag ^ 0x5555} `,
        )
        .replace(/(^www.*RRSIG\s+A .*\. )(.)/m, (_, start, first) => start + (first === "A" ? "B" : "A")),
  },
  { label: "lost-key", verdict: "bogus", code: "rrsig-no-key", signedBy: "lost" },
  { label: "twin-key", verdict: "bogus", code: "rrsig-invalid", signedBy: "twin" },
  {
    label: "edited-rsa",
    verdict: "bogus",
    code: "rrsig-invalid",
    algorithm: "RSASHA256",
    alter: (zone) => zone.replace("192.0.2.1\n", "192.0.2.66\n"),
  },
  {
    label: "lost-record",
    verdict: "bogus",
    code: "denial-type-exists",
    alter: without(/www\S+\s.*\s(A|RRSIG\s+A)\s+\d/),
  },
  {
    label: "lost-nsec",
    verdict: "bogus",
    code: "denial-name-uncovered",
    ask: ["zzz", "A"],
    alter: without(/www\S+\s.*\sNSEC\s/),
  },
  {
    label: "to-broken",
    verdict: "bogus",
    code: "rrsig-expired",
    ask: ["go", "A"],
    records: "go CNAME www.expired.test.",
  },
];

/** For check-ups: the apex's own records validate, and the fault lies elsewhere. */
export const DOMAINS: LabZone[] = [
  { label: "bare-www", verdict: "bogus", alter: without(/www\S+\s.*RRSIG\s+A /) },
  { label: "mail-expired", verdict: "bogus", records: "@ MX 10 www.expired.test." },
  { label: "mail-unsigned", verdict: "secure", records: "@ MX 10 www.unsigned.test." },
  {
    label: "lost-caa",
    verdict: "bogus",
    records: '@ CAA 0 issue "ca.test"',
    alter: without(/\S+\s+\d+\s+IN\s+(RRSIG\s+)?CAA\s/),
  },
];

export function questionOf({ label, ask: [below, type] = ["www", "A"] }: LabZone): { name: string; type: string } {
  return { name: `${below ? `${below}.` : ""}${label}.test`, type };
}
