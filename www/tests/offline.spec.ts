import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { button, lab, paste, RFC_4034_EXAMPLE, root, test, verdict } from "./helpers";
import { serveSite } from "./servers";

test("the site works offline after one visit, and picks up a new version", async ({ page }) => {
  const folder = test.info().outputPath("site");
  cpSync(`${root}dist`, folder, { recursive: true });
  const site = await serveSite(folder);
  const cached = () =>
    page.evaluate(async () => (await (await caches.open((await caches.keys()).at(-1) ?? "")).match("./"))?.text());
  await page.goto(site.url);
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  const edit = (name, from, to) =>
    writeFileSync(`${folder}/${name}`, readFileSync(`${folder}/${name}`, "utf8").replace(from, to));
  edit("index.html", "<body", '<body data-version="new"');
  edit("service-worker.js", 'VERSION = "', 'VERSION = "new');
  await page.reload();
  await expect(page.locator("body")).toHaveAttribute("data-version", "new");
  await page.evaluate(async () => (await navigator.serviceWorker.ready).update().then(() => {}));
  await expect.poll(cached).toContain("data-version");
  await page.waitForFunction(async () => {
    const { installing, waiting } = await navigator.serviceWorker.ready;
    return !installing && !waiting;
  });

  site.stop();
  await page.reload();
  await expect(page.locator("body")).toHaveAttribute("data-version", "new");
  await button(page, "A key and its DS").click();
  await expect(verdict(page)).toContainText("The DS matches");
  await page.goto(`${site.url}#learn=case-1`);
  await button(page, "Reveal the diagnosis").click();
  await expect(verdict(page)).toContainText("expired");
});

test("the single file works from disk and asks for nothing else", async ({ page }) => {
  const requests = [];
  page.on("request", (request) => /^(blob|data):/.test(request.url()) || requests.push(request.url()));
  const url = `file://${root}dist/dnssec-lens.html`;
  await page.goto(url);
  await paste(page, RFC_4034_EXAMPLE);
  await expect(verdict(page)).toContainText("The DS matches key 60485");
  await page.goto(`${url}#learn=chain`);
  await expect(verdict(page)).toContainText("Secure");
  expect(requests).toEqual([url]);

  await page.goto(`${url}#lookup`);
  await paste(page, "www.ecdsa.test A");
  await page.getByRole("combobox", { name: "Resolver" }).selectOption("");
  await page.getByLabel("Resolver URL").fill(lab().doh);
  await button(page, "Look it up").click();
  // Under the built-in anchors, the lab's root is an impostor.
  await expect(page.getByRole("region", { name: "Findings" })).toContainText("anchor-no-key");
});
