import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { button, PHONE, root, test, visit } from "./helpers";

test.describe.configure({ mode: "parallel" });

const outcome = (page) => page.getByRole("status", { name: "Verdict on the change" });
const side = (page, name) => page.getByRole("textbox", { name, exact: true });
const resolver = (page) => page.getByRole("region", { name: "One resolver" });
const sample = (name) => readFileSync(`${root}www/src/gallery/rollover-${name}.txt`, "utf8");

test("an unsafe change shows who fails and until when, and the safe way", async ({ page }) => {
  await visit(page, "#change");
  await button(page, "Show an example").click();
  await expect(outcome(page)).toContainText("for up to 1 day. A resolver that still has the old DS");
  await expect(page.getByRole("cell", { name: /Some fail/ })).toHaveCount(3);
  await expect(resolver(page)).toContainText("cannot trust the new keys");
  await expect(page.getByText("The safe way: Roll the KSK")).toBeVisible();
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);

  await page.getByRole("slider").press("End");
  await expect(resolver(page)).toContainText("After 1 day");
  await expect(resolver(page)).toContainText("validates every answer");

  await side(page, "After").fill(sample("keys-both") + sample("ds-old"));
  await expect(outcome(page)).toContainText("breaks nobody");
  await expect(outcome(page)).toContainText("Wait 2 hours");
  await page.setViewportSize(PHONE);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.width);
});

test("the live domain is fetched only when asked for, and a new DS alone is judged against it", async ({ page }) => {
  await visit(page, "#change");
  await side(page, "Before").fill("ecdsa.test");
  await side(page, "After").fill(sample("ds-new").replace("shop.test.", "ecdsa.test."));
  await expect(outcome(page)).toHaveCount(0);
  await page.getByRole("button", { name: /^Fetch it from/ }).click();
  await expect(outcome(page)).toContainText("breaks ecdsa.test until it is corrected");
  await expect(outcome(page)).toContainText("AFTER shows no keys, so those of BEFORE stay");
});

test("the lesson's rollover succeeds in the right order, and fails without a wait", async ({ page }) => {
  await visit(page, "#learn=rollovers");
  const take = async (...steps) => {
    for (const name of steps) await page.getByRole("toolbar").getByRole("button", { name }).click();
  };
  const said = page.getByRole("status", { name: "Verdict" });
  await take("Publish", "Replace the DS");
  await expect(said).toContainText("for up to 2 hours");
  await take("back", "Wait", "Replace the DS", "Remove");
  await expect(said).toContainText("for up to 1 day");
  await take("back", "Wait", "Remove");
  await expect(said).toContainText("nobody noticed");
});
