// The npm tarball, installed in a project outside the checkout.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { expect } from "@playwright/test";
import { button, lab, RFC_4034_EXAMPLE, root, test, verdict } from "./helpers";
import { serveSite } from "./servers";

let project = "";
const run = (program, ...words) => execFileSync(program, words, { cwd: project, encoding: "utf8" });
const write = (name, text) => writeFileSync(`${project}/${name}`, text);

test.beforeAll(() => {
  project = mkdtempSync(`${tmpdir()}/dnssec-lens-user-`);
  write("package.json", '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", run("npm", "pack", "--silent", `${root}pkg`).trim());
});
test.afterAll(() => rmSync(project, { recursive: true }));

test("every function works in Node", () => {
  write(
    "use.js",
    `import * as lens from "dnssec-lens";
    const [text, doh, anchors] = process.argv.slice(2);
    let requests = 0;
    const live = await lens.lookup("www.ecdsa.test", "A", { doh, anchors, fetch: (...all) => (requests++, fetch(...all)) });
    const checked = await lens.checkup("bare-www.test", { doh, anchors });
    const failure = async (work) => { try { await work(); } catch (error) { return error.message; } };
    console.log(JSON.stringify({
      parsed: lens.parse(new TextEncoder().encode(text)).records.map((record) => record.type),
      canonical: lens.canonicalize("B. 1 IN NS X.\\na. 1 IN A 192.0.2.1").records.map((record) => record.text),
      tag: lens.keytag(text).keys[0].key_tag,
      digest: lens.dsDigest(text, { digests: [1], all: true }).records[0].digest,
      bitmap: [lens.encodeBitmap(["A", 15]), lens.decodeBitmap("00024001").types],
      hash: lens.nsec3Hash("example", { salt: "aabbccdd", iterations: 12 }).hash.toLowerCase(),
      matches: lens.check(text).findings.some((finding) => finding.code === "ds-match"),
      verdicts: [live.verdict, lens.check(live.evidence, { anchors }).verdict],
      requests,
      web: checked.health.services.find((service) => service.name === "web").condition,
      actors: checked.findings.filter((finding) => finding.severity === "error").map((finding) => finding.actor),
      replayed: lens.check(checked.evidence, { anchors }).verdict,
      stanza: (await lens.fetchType("TOY", { doh, anchors, suffix: "types.test" })).verdict,
      badTime: await failure(() => lens.check(text, { at: "soon" })),
      cancelled: await failure(() => lens.lookup("a.test", "A", { doh, signal: AbortSignal.abort() })),
    }));`,
  );
  expect(JSON.parse(run("node", "use.js", RFC_4034_EXAMPLE, lab().doh, lab().anchor))).toEqual({
    parsed: ["DNSKEY", "DS"],
    canonical: ["a. 1 IN A 192.0.2.1", "b. 1 IN NS x."],
    tag: 60485,
    digest: "2BB183AF5F22588179A53B0A98631FAD1A292118",
    bitmap: ["00024001", ["A", "MX"]],
    hash: "0p9mhaveqvm6t7vbl5lop2u3t2rp3tom",
    matches: true,
    verdicts: ["secure", "secure"],
    requests: 9,
    web: "broken",
    actors: ["dns-host"],
    replayed: "bogus",
    stanza: "secure",
    badTime: expect.stringContaining("soon"),
    cancelled: "The lookup was cancelled.",
  });
});

test("a Vite project type-checks against it, builds and runs", async ({ page }) => {
  write("index.html", '<script type="module" src="main.ts"></script>');
  write(
    "main.ts",
    `import { check, keytag, type Report } from "dnssec-lens";
    const text = ${JSON.stringify(RFC_4034_EXAMPLE)};
    const report: Report = check(text, { at: "now" });
    // @ts-expect-error: the types are real ones, not any.
    const tag: string | undefined = keytag(text).keys[0]?.key_tag;
    document.body.textContent = tag + " " + report.verdict;`,
  );
  const tools = `${root}www/node_modules/.bin`;
  run(
    `${tools}/tsc`,
    ..."--noEmit --strict --target es2022 --module esnext --moduleResolution bundler main.ts".split(" "),
  );
  run(`${tools}/vite`, "build", "--base", "./");
  const site = await serveSite(`${project}/dist`);
  await page.goto(site.url);
  await expect(page.locator("body")).toHaveText("60485 indeterminate");
  site.stop();
});

test("npx dnssec-lens serves the page", async ({ page }) => {
  const server = spawn("npx", ["--no-install", "dnssec-lens", "--port", "0"], { cwd: project, detached: true });
  try {
    const [line] = await once(server.stdout, "data");
    await page.goto(/http\S+/.exec(line)[0]);
    await button(page, "A key and its DS").click();
    await expect(verdict(page)).toContainText("The DS matches");
  } finally {
    process.kill(-server.pid);
  }
});
