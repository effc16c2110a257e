// The change command against a real, validating Unbound, which forwards to a cache that was partly filled before.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { type Mix, type Observations, observe, questions } from "./change-lab/caches";
import { type Reply, Servers } from "./change-lab/servers";
import { inputFile, signAll } from "./change-lab/sign";
import { STEPS, type Step } from "./change-lab/steps";
import { cli } from "./helpers";
import { freePorts } from "./lab/ports";

let folder: string;
let servers: Servers;
let seen: Observations;
/** A validating resolver for which no change has happened yet. */
let livePort: number;

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "dnssec-lens-changes-"));
  servers = new Servers(folder);
  const anchor = signAll(folder);
  writeFileSync(join(folder, "anchor"), anchor);
  seen = await observe(servers, anchor);
  const [authority, cache, port] = await freePorts(3);
  await servers.authority(authority, "before");
  await Promise.all([servers.cache(cache, authority), servers.validator(port, cache, anchor)]);
  livePort = port;
});

test.afterAll(async () => {
  await servers.stopAll();
  rmSync(folder, { recursive: true });
});

const title = ({ ds, keys, data }: Mix) => `${ds} DS, ${keys} keys, ${data} data`;

function verdictOf({ status, isAuthentic }: Reply, expected: string): string {
  if (status === "SERVFAIL") return "bogus";
  expect(status).toBe(expected);
  return isAuthentic ? "secure" : "insecure";
}

/** By mix. An answer and a denial must fare alike. */
function unboundVerdicts({ zone }: Step): Record<string, string> {
  const verdicts = seen.resolvers.map(({ mix, validated }) => {
    const [answer, denial] = questions(zone, "data").map((question) => validated.get(question));
    const verdict = verdictOf(answer, "NOERROR");
    expect(verdictOf(denial, "NXDOMAIN"), `the denial with ${title(mix)}`).toBe(verdict);
    return [title(mix), verdict];
  });
  return Object.fromEntries(verdicts);
}

/** Unbound keeps one SOA for all denials of a zone, so a new denial renews it in the old ones. */
const withoutSoa = ({ records }: Reply) => records.filter((record) => !/ IN (RRSIG )?SOA /.test(record));

/** A cache that had fetched an old part again would make any step look safe. */
function expectCachesHeldTheirMixes({ zone }: Step) {
  for (const { mix, cached } of seen.resolvers) {
    for (const part of ["ds", "keys", "data"] as const) {
      for (const question of questions(zone, part)) {
        const served = withoutSoa(seen.served[mix[part]].get(question));
        expect(withoutSoa(cached.get(question)), `${question} with ${title(mix)}`).toEqual(served);
      }
    }
  }
}

function expectSameAsUnbound(step: Step, before: string[]) {
  const after = inputFile(folder, "after", step.zone);
  const { status, stdout, stderr } = cli(["change", ...before, after, "--json"]);
  expect(stderr).toBe("");
  const report = JSON.parse(stdout);
  const codes = report.findings.map(({ code }) => code);
  expect(codes, report.summary).toContain(step.atRisk ? "change-unsafe" : "change-safe");
  expect(status).toBe(step.atRisk ? 1 : 0);
  expect(report.at_risk_seconds).toBe(step.atRisk ?? 0);
  expect(report.change.plans.length > 0, "only an unsafe step needs a plan").toBe(Boolean(step.atRisk));
  const verdicts = report.change.mixes.map(({ is_old, verdict }) => {
    const [ds, keys, data] = is_old.map((isOld) => (isOld ? "old" : "new"));
    return [title({ ds, keys, data }), verdict];
  });
  expect(Object.fromEntries(verdicts)).toEqual(unboundVerdicts(step));
}

/** One test for all steps, since each failed test would start the lab anew. */
function checkEachStep(check: (step: Step) => void) {
  for (const step of STEPS) expect.soft(() => check(step), step.title).not.toThrow();
}

test("Unbound answers SERVFAIL after each unsafe step, and with no mix after a safe one", () => {
  checkEachStep((step) => {
    expectCachesHeldTheirMixes(step);
    const verdicts = unboundVerdicts(step);
    expect(Object.values(verdicts).includes("bogus")).toBe(Boolean(step.atRisk));
    // Each side is sound by itself, so only the mixing can be to blame.
    expect(verdicts["old DS, old keys, old data"]).toBe(step.before.ds.length ? "secure" : "insecure");
    expect(verdicts["new DS, new keys, new data"]).toBe(step.after.ds.length ? "secure" : "insecure");
  });
});

test("from two zone files, change says of every mix what Unbound does", () => {
  checkEachStep((step) => expectSameAsUnbound(step, [inputFile(folder, "before", step.zone)]));
});

test("from the live domain, change says of every mix what Unbound does", () => {
  const resolver = ["--server", `127.0.0.1:${livePort}`, "--anchor", join(folder, "anchor")];
  checkEachStep((step) => expectSameAsUnbound(step, [...resolver, "--live", step.zone]));
});
