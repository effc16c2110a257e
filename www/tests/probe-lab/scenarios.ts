// One zone for each fault, below the top-level domain test. Each has the hosts ns1 to ns3, and as a rule the third is the faulty one.
import * as faults from "./faults";
import type { Fault } from "./proxy";

export type Key = "ksk" | "zsk" | "other-ksk" | "other-zsk";

/** How a server's copy of the zone departs from the usual one. */
export interface Copy {
  serial?: number;
  expired?: boolean;
  /** The keys that sign, and are published. With none the copy is unsigned. */
  signers?: Key[];
  alsoPublished?: Key[];
  cds?: Key;
  /** Changes the zone's text before it is signed. */
  edit?: (text: string) => string;
}

export interface Scenario {
  label: string;
  /** The name below the zone, and the type. An empty list asks a check-up's questions. */
  question?: [string, string] | [];
  copy?: Copy;
  /** The third server's copy, or that it has not loaded the zone. */
  third?: Copy | "absent";
  /** By the server's number, or by a further address. */
  faults?: Record<number | string, Fault>;
  /** The keys that the parent has a DS for, and those at its third server if they differ. */
  ds?: Key[];
  thirdDs?: Key[];
  /** Changes the parent's NS records and glue. */
  delegation?: (text: string) => string;
  verdict: string;
  /** Every warning and error, and every note about servers, with the servers that it names. */
  findings: Record<string, (number | string)[]>;
  headline?: string;
  /** What the output of a finding's dig line must have. */
  digShows?: Record<string, RegExp>;
}

// The root has a real one's address, so that the built-in hints lead to it. Nothing can leave the namespace.
export const ROOT = "198.41.0.4";
export const ROOT_WITHOUT_TCP = "127.0.0.4";
export const PARENTS = ["192.5.6.30", "192.33.14.30", "192.26.92.30"];
export const RESOLVER = "127.0.0.53";
export const NOBODY = "127.0.0.99";

/** A server is given by its number, as a host of another zone such as ns3.stale, or by its address. */
export function addressOf(label: string, server: number | string): string {
  const host = String(server).match(/^ns(\d)\.(.+)$/);
  if (host) return addressOf(host[2], host[1]);
  if (Number.isNaN(Number(server))) return String(server);
  return `127.1.${SCENARIOS.findIndex((scenario) => scenario.label === label)}.${server}`;
}

const OTHER: Key[] = ["other-ksk", "other-zsk"];
const without = (pattern: RegExp) => (text: string) => text.replace(pattern, "");
const adding = (lines: string) => (text: string) => `${text}${lines}\n`;
const everywhere = (fault: Fault) => ({ 1: fault, 2: fault, 3: fault });

function thirdHas(label: string, fault: Fault, code: string, more: Partial<Scenario> = {}): Scenario {
  return { label, faults: { 3: fault }, verdict: "secure", findings: { [code]: [3] }, ...more };
}

export const SCENARIOS: Scenario[] = [
  { label: "sound", verdict: "secure", findings: {} },
  { label: "sound-checkup", question: [], verdict: "secure", findings: {} },
  {
    label: "stale",
    third: { expired: true, serial: 1 },
    verdict: "bogus",
    findings: { "rrsig-expired": [3], "server-serial-behind": [3] },
    headline: "1 of 3 servers of stale.test gives expired signatures",
    digShows: { "rrsig-expired": /\sRRSIG\s/, "server-serial-behind": /\sSOA\s+\S+ \S+ 1 / },
  },
  {
    label: "unsigned-copy",
    third: { signers: [] },
    verdict: "bogus",
    findings: { "dnskey-missing": [3], "rrsig-missing": [3] },
    digShows: { "dnskey-missing": /ANSWER: 0.*\sDNSKEY$/ms },
  },
  {
    label: "other-keys",
    third: { signers: OTHER },
    verdict: "bogus",
    findings: { "ds-no-key": [3], "rrsig-no-key": [3] },
    digShows: { "ds-no-key": /\sDNSKEY\s+257 / },
  },
  {
    label: "two-signers",
    copy: { alsoPublished: ["other-zsk"] },
    third: { signers: OTHER, alsoPublished: ["zsk"] },
    ds: ["ksk", "other-ksk"],
    verdict: "secure",
    findings: {},
  },
  {
    label: "signer-lacks-key",
    copy: { alsoPublished: ["other-zsk"] },
    third: { signers: OTHER },
    ds: ["ksk", "other-ksk"],
    verdict: "bogus",
    findings: { "rrsig-no-key": [3] },
  },
  { label: "all-expired", copy: { expired: true }, verdict: "bogus", findings: { "rrsig-expired": [1, 2, 3] } },
  {
    label: "lost-name",
    third: { edit: without(/^www.*\n/gm) },
    verdict: "secure",
    findings: { "server-answers-differ": [3] },
  },
  { label: "behind", third: { serial: 1 }, verdict: "secure", findings: { "server-serial-behind": [3] } },
  {
    label: "lame",
    third: "absent",
    verdict: "secure",
    findings: { "server-lame": [3] },
    digShows: { "server-lame": /status: REFUSED/ },
  },
  thirdHas("dead", faults.SILENT, "server-no-answer", { headline: "1 of 3 servers of dead.test does not answer" }),
  thirdHas("wrong-id", faults.WRONG_ID, "server-no-answer"),
  thirdHas("fails-mx", faults.FAILS_MX, "server-fails-query", {
    question: [],
    digShows: { "server-fails-query": /status: SERVFAIL/ },
  }),
  thirdHas("fails-soa", faults.FAILS_SOA, "server-fails-query", {
    digShows: { "server-fails-query": /status: SERVFAIL.*\sSOA$/ms },
  }),
  {
    label: "stale-without-soa",
    third: { expired: true },
    faults: { 3: faults.DROPS_SOA },
    verdict: "bogus",
    findings: { "rrsig-expired": [3], "server-fails-query": [3] },
  },
  {
    label: "stale-checkup",
    question: [],
    third: { expired: true },
    verdict: "bogus",
    findings: { "rrsig-expired": [3] },
    headline: "web, mail and certificates are at risk",
  },
  { label: "slow", faults: { 3: faults.slowWithoutApex("slow") }, verdict: "secure", findings: {} },
  thirdHas("drops-cookies", faults.DROPS_COOKIES, "server-bad-cookie"),
  thirdHas("needs-do", faults.NEEDS_DO, "server-odd-reply"),
  thirdHas("refers-ds", faults.refersDsOf("child"), "server-fails-query", {
    question: ["child", "DS"],
    copy: { edit: adding("child NS ns1.sound.test.") },
  }),
  thirdHas("no-tcp", faults.NO_TCP, "server-no-tcp", { digShows: { "server-no-tcp": /connection refused/ } }),
  thirdHas("no-udp", faults.NO_UDP, "server-no-udp"),
  thirdHas("no-edns", faults.REFUSES_EDNS, "server-no-edns", { digShows: { "server-no-edns": /FORMERR/ } }),
  thirdHas("clears-do", faults.CLEARS_DO, "server-ignores-do"),
  thirdHas("loses-large", faults.losesOver(900), "server-loses-large-answers", { question: ["large", "TXT"] }),
  // Here even the signed SOA is too large, and that is the first thing that a probe asks for.
  thirdHas("loses-most", faults.losesOver(512), "server-loses-large-answers"),
  thirdHas("refuses-cookies", faults.REFUSES_COOKIES, "server-bad-cookie"),
  thirdHas("wrong-cookie", faults.WRONG_COOKIE, "server-bad-cookie", {
    digShows: { "server-bad-cookie": /COOKIE: \w+ \(bad\)/ },
  }),
  thirdHas("lowers-case", faults.LOWERS_CASE, "server-changes-case"),
  thirdHas("any-version", faults.IGNORES_VERSION, "server-odd-reply", {
    digShows: { "server-odd-reply": /status: NOERROR/ },
  }),
  thirdHas("denies-empty", faults.DENIES_EMPTY_NAME, "server-denies-parent-name", {
    question: ["host.empty", "A"],
    digShows: { "server-denies-parent-name": /status: NXDOMAIN/ },
  }),
  {
    label: "all-dead",
    faults: everywhere(faults.SILENT),
    verdict: "indeterminate",
    findings: { "server-no-answer": [1, 2, 3] },
    headline: "All 3 servers of all-dead.test do not answer",
  },
  {
    label: "none-with-tcp",
    faults: everywhere(faults.NO_TCP),
    verdict: "secure",
    findings: { "server-no-tcp": [1, 2, 3] },
  },
  {
    label: "parents-differ",
    copy: { signers: ["ksk", "other-ksk", "zsk"] },
    thirdDs: ["ksk", "other-ksk"],
    verdict: "secure",
    findings: { "ds-differs": [PARENTS[2]] },
    digShows: { "ds-differs": /(\sIN\s+DS\s+\d.*){2}/s },
  },
  {
    label: "cds-differs",
    copy: { signers: ["ksk", "other-ksk", "zsk"], cds: "ksk" },
    third: { signers: ["ksk", "other-ksk", "zsk"], cds: "other-ksk" },
    verdict: "secure",
    findings: { "cds-differs": [3] },
  },
  { label: "only-in-child", delegation: without(/^.*ns3.*\n/gm), verdict: "secure", findings: { "ns-differs": [3] } },
  {
    label: "only-in-parent",
    copy: { edit: without(/^@ NS ns3\n/m) },
    verdict: "secure",
    findings: { "ns-differs": [3] },
  },
  { label: "no-glue", delegation: without(/^ns3 A .*\n/m), verdict: "secure", findings: { "glue-missing": [3] } },
  {
    label: "old-glue",
    delegation: (text) => text.replace(/^(ns3 A .*)3$/m, (_, start) => `${start}4`),
    faults: { 4: {} },
    verdict: "secure",
    findings: { "glue-differs": [4] },
  },
  {
    label: "no-address",
    copy: { edit: adding("@ NS gone.sound.test.") },
    delegation: adding("@ NS gone.sound.test."),
    verdict: "secure",
    findings: { "server-no-address": [] },
  },
  {
    label: "no-ipv6-route",
    copy: { edit: adding("ns3 AAAA 2a00::53") },
    delegation: adding("ns3 AAAA 2a00::53"),
    verdict: "secure",
    findings: { "local-network": [] },
  },
  {
    label: "ipv6-without-tcp",
    copy: { edit: adding("ns3 AAAA ::1") },
    delegation: adding("ns3 AAAA ::1"),
    faults: { "::1": faults.NO_TCP },
    verdict: "secure",
    findings: { "server-no-tcp": ["::1"] },
  },
  {
    label: "alias-to-stale",
    question: ["alias", "A"],
    copy: { edit: adding("alias CNAME www.stale.test.") },
    verdict: "bogus",
    findings: { "rrsig-expired": ["ns3.stale"] },
  },
  // The parent has nothing yet: this one is for --ns and --ds.
  { label: "moving", delegation: () => "", ds: [], verdict: "secure", findings: {} },
];
