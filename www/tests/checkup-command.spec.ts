// The checkup command on the lab's zones: lists of domains, its formats, saving, and exit statuses.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { cli, lab } from "./helpers";

const MALFORMED = "two..dots.test";
const DAY = 86_400;

function scratch(name: string, content?: string): string {
  const path = test.info().outputPath(name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

const anchor = () => ["--anchor", scratch("anchor", lab().anchor)];
const checkup = (words: string[], stdin = "") => cli(["checkup", "--doh", lab().doh, ...anchor(), ...words], stdin);
const replay = (file: string) => cli(["check", file, "--json", ...anchor()]);

/** The cells of each row, without the heading. */
function table(text: string): string[][] {
  const [, ...rows] = text.split("\n\n")[0].split("\n");
  return rows.map((row) => row.split(/ {2,}/));
}

/** The reports by domain, since they come as they end. */
function jsonLines(words: string[]) {
  const reports = checkup([...words, "--format", "json-lines"])
    .stdout.trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  const byDomain = Object.fromEntries(reports.map((report) => [report.domain, report]));
  expect(Object.keys(byDomain)).toHaveLength(reports.length);
  return byDomain;
}

function samples(text: string): Map<string, number> {
  const lines = text
    .trimEnd()
    .split("\n")
    .filter((line) => !line.startsWith("#"));
  for (const line of lines) expect(line).toMatch(/^dnssec_lens_\w+\{\w+="[^"]*"(,\w+="[^"]*")*\} \d+$/);
  const series = new Map(lines.map((line) => line.split(" ")).map(([name, value]) => [name, Number(value)]));
  expect(series.size).toBe(lines.length);
  return series;
}

const errors = (report) => report.findings.filter((finding) => finding.severity === "error");

function judgement({ verdict, status, summary, questions, health }) {
  return { verdict, status, summary, questions, services: health.services };
}

test("several domains end in a table in the order given, the troubles, and the totals", () => {
  const { stdout, stderr } = checkup(["expired.test", "ecdsa.test", "unsigned.test", "edited.test", "absent.test"]);
  expect(table(stdout)).toEqual([
    ["expired.test", "bogus", "broken", "broken", "broken", "-"],
    ["ecdsa.test", "secure", "fine", "fine", "fine", "28 days"],
    ["unsigned.test", "insecure", "fine", "fine", "fine", "-"],
    ["edited.test", "bogus", "broken", "fine", "at risk", "28 days"],
    ["absent.test", "no such domain", "-", "-", "-", "-"],
  ]);
  expect(stdout).toContain("expired.test is unreachable");
  expect(stdout).toContain("absent.test does not exist");
  expect(stdout).toMatch(/^5 domains: 1 fine, 1 unsigned, /m);
  expect(stderr, "a progress bar is only for terminals").toBe("");
});

test("a file adds its domains to the arguments, without comments, blank lines or repeats", () => {
  const list = "# Ours\r\nrsa.test  # the shop\r\n\r\necdsa.test\r\nhttps://ed25519.test/path\r\npostmaster@p384.test";
  for (const file of [scratch("domains", list), "-"]) {
    const domains = table(checkup(["ecdsa.test", "--file", file], list).stdout).map(([domain]) => domain);
    expect(domains).toEqual(["ecdsa.test", "rsa.test", "ed25519.test", "p384.test"]);
  }
});

test("a list that is empty or missing is no success", () => {
  const empty = checkup(["--file", scratch("empty", "# Nothing yet\n")]);
  expect(empty).toMatchObject({ status: 2, stderr: expect.stringContaining("no domain") });
  const missing = checkup(["ecdsa.test", "--file", scratch("missing.txt")]);
  expect(missing).toMatchObject({ status: 2, stderr: expect.stringContaining("missing.txt") });
});

test("each JSON line is a whole report, with the cause and who must act", () => {
  const reports = jsonLines(["ecdsa.test", "typo.test", "expired.test"]);
  expect(reports["ecdsa.test"]).toMatchObject({ verdict: "secure", status: "ok", proved: true });
  expect(errors(reports["typo.test"])).toMatchObject([{ code: "ds-digest-typo", actor: "registrar" }]);
  expect(errors(reports["expired.test"])).toMatchObject([{ code: "rrsig-expired", actor: "dns-host" }]);
});

test("metrics give each domain's status, verdict, services and first expiry once", () => {
  const { stdout } = checkup(["ecdsa.test", "ECDSA.test.", "edited.test", "unsigned.test", "--format", "prometheus"]);
  const series = samples(stdout);
  const value = (name: string, domain: string, more = "") =>
    series.get(`dnssec_lens_${name}{domain="${domain}"${more}}`);
  expect([...series.keys()].filter((name) => name.startsWith("dnssec_lens_status"))).toHaveLength(3);
  expect(["ecdsa.test", "edited.test", "unsigned.test"].map((domain) => value("status", domain))).toEqual([0, 1, 0]);
  expect(["secure", "bogus"].map((verdict) => value("verdict", "edited.test", `,verdict="${verdict}"`))).toEqual([
    0, 1,
  ]);
  const services = ["web", "mail", "certificates"].map((name) => value("service", "edited.test", `,service="${name}"`));
  expect(services).toEqual([3, 0, 2]);
  const expiry = Number(value("signature_expiry_timestamp_seconds", "ecdsa.test"));
  expect(Math.round((expiry - Date.now() / 1000) / DAY)).toBe(29);
  expect(value("signature_expiry_timestamp_seconds", "unsigned.test")).toBeUndefined();
});

test("--expires-within makes an error of signatures that still validate", () => {
  expect(checkup(["ecdsa.test", "--expires-within", "28d"]).status).toBe(0);
  expect(checkup(["ecdsa.test", "--expires-within", "30d"]).status).toBe(1);
  const reports = jsonLines(["ecdsa.test", "unsigned.test", "--expires-within", "30d"]);
  expect(reports["ecdsa.test"]).toMatchObject({ verdict: "secure", status: "error" });
  expect(errors(reports["ecdsa.test"])).toMatchObject([{ code: "expiry-within-threshold" }]);
  expect(reports["unsigned.test"].status, "its parent's signatures are not its own").toBe("ok");
});

test("a threshold that is no time span is refused before any domain is checked", () => {
  const refused = checkup(["ecdsa.test", "rsa.test", "--expires-within", "soon"]);
  expect(refused).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("not a time span") });
});

test("one saved check-up replays offline with the same result", () => {
  const file = scratch("evidence.txt");
  const live = checkup(["lost-nsec.test", "--json", "--save", file]);
  const replayed = replay(file);
  expect([live.status, replayed.status]).toEqual([1, 1]);
  expect(judgement(JSON.parse(replayed.stdout))).toEqual(judgement(JSON.parse(live.stdout)));
});

test("several are saved into a folder, and each replays by itself", () => {
  const domains = ["ecdsa.test", "no-name-nsec3.test", "typo.test", "unsigned.test"];
  const folder = scratch("evidence");
  // One at a time, so that the later ones use replies that the first one fetched.
  const live = jsonLines([...domains, "--save", folder, "--parallel", "1"]);
  expect(readdirSync(folder).sort()).toEqual(domains.map((domain) => `${domain}.txt`));
  for (const domain of domains) {
    expect(judgement(JSON.parse(replay(join(folder, `${domain}.txt`)).stdout))).toEqual(judgement(live[domain]));
  }
});

test("a file that cannot be saved is named, and costs no other", () => {
  const folder = scratch("evidence");
  mkdirSync(join(folder, "ecdsa.test.txt"), { recursive: true });
  const outcome = checkup(["ecdsa.test", "rsa.test", "--save", folder, "--parallel", "1"]);
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining("ecdsa.test.txt") });
  expect(table(outcome.stdout).map(([, verdict]) => verdict)).toEqual(["secure", "secure"]);
  expect(replay(join(folder, "rsa.test.txt")).status).toBe(0);
});

test("a malformed or broken domain costs only itself", () => {
  const alone = jsonLines(["ecdsa.test"])["ecdsa.test"];
  const reports = jsonLines([MALFORMED, "expired.test", "ecdsa.test", "--parallel", "1"]);
  expect(reports[MALFORMED]).toMatchObject({ verdict: "indeterminate", status: "unknown" });
  expect(reports["expired.test"].verdict).toBe("bogus");
  expect(judgement(reports["ecdsa.test"])).toEqual(judgement(alone));
});

for (const [domains, status] of [
  [["ecdsa.test"], 0],
  [["expired.test"], 1],
  [[MALFORMED], 2],
  [["ecdsa.test", "unsigned.test", "spare-ds.test"], 0],
  [["expired.test", "ecdsa.test"], 1],
  [[MALFORMED, "ecdsa.test"], 2],
  [["expired.test", MALFORMED], 1],
] as const) {
  test(`the exit status for ${domains.join(" and ")} is ${status} in every format`, () => {
    const statuses = ["text", "json-lines", "prometheus"].map(
      (format) => checkup([...domains, "--format", format]).status,
    );
    expect(statuses).toEqual([status, status, status]);
  });
}
