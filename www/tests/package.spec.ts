// The npm tarball, installed in a project outside the checkout.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { expect } from "@playwright/test";
import { button, lab, RFC_4034_EXAMPLE, root, test, verdict } from "./helpers";
import { serveSite } from "./servers";

let project = "";
const run = (program, ...words) => execFileSync(program, words, { cwd: project, encoding: "utf8" });
const write = (name, text) => writeFileSync(`${project}/${name}`, text);
const gallery = (name) => readFileSync(`${root}www/src/gallery/${name}`, "utf8");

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

test("every function of the manual is exported, and no other", () => {
  const manual = readFileSync(`${root}docs/api.md`, "utf8").split("| Function |")[1].split("\n\n")[0];
  const documented = [...manual.matchAll(/`(\w+)\(/g)].map(([, name]) => name);
  write("names.js", 'import * as lens from "dnssec-lens"; console.log(JSON.stringify(Object.keys(lens)));');
  expect(JSON.parse(run("node", "names.js")).sort()).toEqual(documented.sort());
});

test("a change is judged", () => {
  const state = (keys, ds) => [`rollover-keys-${keys}.txt`, `rollover-ds-${ds}.txt`].map(gallery).join("\n");
  write(
    "change.js",
    `import { change } from "dnssec-lens";
    const [old, both, renewed] = process.argv.slice(2);
    console.log(JSON.stringify([change(old, both).label, change(old, renewed).label]));`,
  );
  const labels = run("node", "change.js", state("old", "old"), state("both", "old"), state("new", "new"));
  expect(JSON.parse(labels)).toEqual(["Safe", "Unsafe"]);
});

test("a misspelt option throws, and any other unknown key is harmless", () => {
  write(
    "options.js",
    `import * as lens from "dnssec-lens";
    const outcome = async (work) => { try { await work(); return "ok"; } catch (error) { return error.message; } };
    const keys = ["anchor", "Anchors", "allow_deprecated", "form", "AT", "id", "label", "retries", "authors"];
    console.log(JSON.stringify([
      ...(await Promise.all(keys.map((key) => outcome(() => lens.check("a. A 192.0.2.1", { [key]: "x" }))))),
      await outcome(() => lens.dsDigest("", { digest: [2] })),
      await outcome(() => lens.nsec3Hash("a", { iteration: 1 })),
      await outcome(() => lens.checkup("a.test", { expireWithin: 1, fetch: () => Promise.reject() })),
    ]));`,
  );
  const meant = JSON.parse(run("node", "options.js")).map((text) => /mean "(\w+)"/.exec(text)?.[1] ?? text);
  expect(meant.join(" ")).toBe("anchors anchors allowDeprecated from at ok ok ok ok digests iterations expiresWithin");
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
