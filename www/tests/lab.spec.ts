// Each lab zone: the page, the command line and Unbound agree, and saved evidence keeps the verdict.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { cli, downloaded, fromMenu, lab, openFiles, test, verdict, visit } from "./helpers";
import { freePorts } from "./lab/ports";
import { ZONES } from "./lab/zones";

function unboundSays(name, type) {
  const reply = execFileSync("dig", ["@127.0.0.1", "-p", `${lab().unboundPort}`, "+dnssec", name, type]).toString();
  if (reply.includes("status: SERVFAIL")) return "bogus";
  return /flags:[a-z ]* ad[ ;]/.test(reply) ? "secure" : "insecure";
}

test.describe.configure({ mode: "parallel" });

test("the lab's ports differ, and one in use is passed over", async () => {
  const ports = await freePorts(4, lab().bindPort);
  expect(new Set(ports).size).toBe(4);
  expect(ports).not.toContain(lab().bindPort);
  expect(ports).not.toContain(lab().unboundPort);
});

for (const { label, verdict: expected, code, ask: [below, type] = ["www", "A"] } of ZONES) {
  test(`${label} is ${expected}, live and from evidence years later`, async ({ page, context }) => {
    const name = [below, label, "test"].filter(Boolean).join(".");
    expect(unboundSays(name, type)).toBe(expected);

    const run = (...words) => JSON.parse(cli([...words, "--json", "--anchor", "-"], lab().anchor).stdout);
    const live = run("lookup", name, type, "--doh", lab().doh);
    const codes = (report) => report.findings.map((finding) => finding.code);
    expect(live.verdict).toBe(expected);
    if (code) expect(codes(live)).toContain(code);

    const headline = new RegExp(`${expected[0].toUpperCase()}${expected.slice(1)}: `);
    await visit(page, `#lookup=${name}/${type}`);
    await expect(verdict(page)).toContainText(headline);
    const evidence = await downloaded(page, () => fromMenu(page, "Export", "Save evidence"));
    writeFileSync(test.info().outputPath("evidence"), evidence);
    expect(codes(run("check", test.info().outputPath("evidence")))).toEqual(codes(live));

    await fromMenu(page, "Examples", "A key and its DS");
    await expect(verdict(page)).toContainText("The DS matches");
    await context.setOffline(true);
    // The core reads the clock in its worker, which Playwright's own clock does not reach.
    for (const scope of [page, ...page.workers()]) await scope.evaluate("Date.now = () => Date.UTC(2040, 0)");
    await openFiles(page, evidence);
    await expect(verdict(page)).toContainText(headline);
    await page.getByLabel("Check at").selectOption("now");
    await expect(verdict(page)).toContainText("Checked at 2040");
    await expect(verdict(page)).toContainText("Bogus");
  });
}
