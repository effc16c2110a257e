// Every command that a report can print is run, as printed, on the real server that it names.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { cli } from "./helpers";
import { Bench, ZONE } from "./remedy-lab/bench";
import { CASES, type Case } from "./remedy-lab/cases";
import { makeKeys, SOUND, sign } from "./remedy-lab/files";
import { bindWithPolicy } from "./remedy-lab/servers";

interface Finding {
  code: string;
  severity: string;
  commands: { server: string; setup: string | null; command: string }[];
}

const test = base.extend<{ bench: Bench }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  bench: async ({}, use) => {
    const bench = await Bench.open();
    await use(bench);
    await bench.close();
  },
});
test.describe.configure({ mode: "parallel" });
test.skip(process.platform !== "linux", "the set-up script installs PowerDNS only on Linux");

const source = (path: string): string => readFileSync(new URL(`../../src/${path}`, import.meta.url), "utf8");

/** Each server and set-up with each of its rules, from the product's own table, so that none can go untested. */
function promises(): [label: string, code: string][] {
  const labels = new Map<string, string>();
  const remedy = /static (\w+): Remedy =\s+Remedy \{\s+server: "(.+?)",\s+setup: "(.+?)"/g;
  for (const [, name, server, setup] of source("rules/remedies.rs").matchAll(remedy)) {
    labels.set(name, `${server} with ${setup}`);
  }
  const topics = readdirSync(new URL("../../src/rules", import.meta.url)).map((file) => source(`rules/${file}`));
  return topics
    .flatMap((topic) => topic.split(/^ {4}(?=[A-Z0-9_]+ = ")/m).slice(1))
    .flatMap((entry) => {
      const code = entry.split('"')[1];
      const names = entry.match(/commands: &\[(.+)\]/)?.[1].match(/\w+/g) ?? [];
      return names.map((name): [string, string] => [labels.get(name) ?? name, code]);
    });
}

function signParent(bench: Bench, ds: string): string {
  const records = `$TTL 3600\n@ SOA ns admin 1 7200 3600 604800 3600\n@ NS ns\nns A 127.0.0.1\n${ZONE} NS ns\n${ds}`;
  return sign(bench, "-K parent", records, "test.");
}

/** The errors and warnings in what the server sends now. The top zone's own key is the anchor. */
function problems(bench: Bench, { questions, parentHas }: Case): Finding[] {
  const keys = bench.dig(`${ZONE} DNSKEY`);
  const parent = parentHas === undefined ? "" : signParent(bench, parentHas);
  bench.write("anchor", (parent || keys).match(/^.*\sDNSKEY\s+257 .*\n/m)?.[0] ?? "");
  bench.write("parent.zone", parent);
  bench.write("answers", questions ? keys + bench.dig(questions) : bench.dig(`${ZONE} AXFR`));
  const [anchor, ...inputs] = ["anchor", "answers", ...(parent ? ["parent.zone"] : [])].map((name) =>
    join(bench.folder, name),
  );
  const report = JSON.parse(cli(["check", "--json", "--anchor", anchor, ...inputs]).stdout);
  return report.findings.filter((finding: Finding) => finding.severity !== "info");
}

/** The serial, and the records and keys, which no command may lose. */
function contents(bench: Bench): { serial: number; records: string[] } {
  const records = bench.dig(`+noall +answer ${ZONE} AXFR`).split("\n");
  return {
    serial: Number(records[0].split(/\s+/)[6]),
    records: records.filter((record) => /^\S+\s+\d+\s+IN\s+(A|TXT|NS|DNSKEY)\s/.test(record)).sort(),
  };
}

for (const [label, code] of promises()) {
  test(`${label}: the printed command cures ${code}`, async ({ bench }) => {
    const broken = CASES[label]?.[code];
    expect(broken, "each command needs a case in remedy-lab/cases.ts").toBeDefined();
    const isInParent = broken.parentHas !== undefined;
    if (isInParent) makeKeys(bench, "test.", "parent");
    await broken.start(bench);

    const found = problems(bench, broken);
    expect(found.map((finding) => finding.code)).toContain(code);
    const offered = found.find((finding) => finding.code === code)?.commands ?? [];
    const commands = offered.filter(({ server, setup }) => `${server} with ${setup}` === label);
    expect(commands).toHaveLength(1);
    const before = contents(bench);

    const output = bench.shell(commands[0].command);

    const cured = isInParent ? { ...broken, parentHas: output } : broken;
    const remaining = (): string[] => problems(bench, cured).map((finding) => finding.code);
    // Servers sign and load in the background. The wait is shorter than any of PowerDNS's caches.
    await expect.poll(remaining).toEqual([]);
    const after = contents(bench);
    expect(after.records).toEqual(before.records);
    if (!isInParent) expect(after.serial, "secondaries must fetch the cure").toBeGreaterThan(before.serial);
    await bench.restart();
    expect(remaining(), "the cure must last").toEqual([]);
  });
}

test("signing a file in place leaves it as it was if the keys are not found", async ({ bench }) => {
  const broken = CASES["BIND with dnssec-signzone"]["rrsig-expired"];
  await broken.start(bench);
  const [{ command }] = problems(bench, broken)[0].commands;
  const before = bench.read("served");
  for (const folder of ["", "bin"]) {
    bench.variables.KEY_DIR = folder;
    expect(() => bench.shell(command)).toThrow(/dnssec-signzone: |verification failed/);
    expect(bench.read("served")).toBe(before);
  }
});

test("each of BIND's binary files can be checked after the printed conversion", async ({ bench }) => {
  const files = ["dnstap", "served.signed", "served.signed.jnl"];
  expect(source("input/binary/foreign.rs").match(/conversion: "/g), "each needs a file").toHaveLength(files.length);
  makeKeys(bench);
  await bindWithPolicy(bench, SOUND.file(bench), `dnstap { auth; }; dnstap-output file "dnstap";`);
  bench.dig(`${ZONE} SOA`);
  await bench.stop();
  for (const file of files) {
    const [finding] = JSON.parse(cli(["check", "--json", join(bench.folder, file)]).stdout).findings;
    expect(finding.code).toBe("input-unreadable");
    const text = bench.shell(finding.commands[0].command.replace("ZONE", ZONE).replace("FILE", file));
    expect(cli(["parse"], text).stdout, file).toMatch(/^shop\.test\.\s.*SOA/m);
  }
});
