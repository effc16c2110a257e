// The one screen: how it starts, its panes, its headline and its dump.
import { EventEmitter, once } from "node:events";
import { expect } from "@playwright/test";
import { SIGNED } from "../src/views/snippets";
import {
  boxOf,
  button,
  byte,
  clipboard,
  dump,
  findings,
  fromMenu,
  input,
  LAPTOP,
  lab,
  PHONE,
  pane,
  paste,
  records,
  selectedField,
  test,
  textIn,
  useLab,
  verdict,
  visit,
} from "./helpers";

test.describe.configure({ mode: "parallel" });

const MX = "a. 60 IN MX 10 b.";

test("what is typed before the script and the core have loaded is kept, with the focus", async ({ page, context }) => {
  const gate = new EventEmitter();
  for (const kind of ["js", "wasm"]) {
    const opened = once(gate, kind);
    await context.route(`**/assets/*.${kind}`, (route) => opened.then(() => route.continue()));
  }
  await useLab(page);
  await page.goto(lab().site, { waitUntil: "commit" });
  await input(page).click();
  await page.keyboard.type("www.ecd");
  await expect(page.getByRole("navigation")).toHaveCount(0);
  gate.emit("js");
  await expect(page.getByRole("navigation")).toBeVisible();
  await page.keyboard.type("sa.test A\n");
  gate.emit("wasm");
  await expect(verdict(page)).toContainText("Secure");
  expect(await textIn(input(page))).toBe("www.ecdsa.test A");
});

const SCREENS = {
  "a form": (page) => fromMenu(page, "Examples", "A registrar's form with a mistake"),
  "a bad signature": (page) => paste(page, SIGNED.replace("192.0.2.1", "192.0.2.2")),
  "a check-up": (page) => page.keyboard.type("old-ds.test\n"),
};

for (const [name, show] of Object.entries(SCREENS)) {
  test(`${name} fits one screen, with all of the record's bytes`, async ({ page }) => {
    await visit(page);
    await show(page);
    await expect(verdict(page)).toContainText("1 error");
    for (const part of [verdict(page), dump(page).getByRole("option").first(), dump(page).getByRole("option").last()]) {
      await expect(part).toBeInViewport({ ratio: 1 });
    }
    for (const part of [input(page), findings(page)]) await expect(part).toBeInViewport();
    expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBe(LAPTOP.height);
  });
}

test("the RRSIG lesson has its bytes on the first screen", async ({ page }) => {
  await visit(page, "#learn=rrsig");
  await expect(dump(page).getByRole("option").last()).toBeInViewport();
});

test("panes are resized by pointer and keyboard, keep their size over a reload, and can be maximised", async ({
  page,
}) => {
  await visit(page);
  await paste(page, MX);
  const [text, bytes] = [pane(page, "Text"), pane(page, "Selected record")];
  const { height } = await boxOf(bytes);
  await page.getByRole("separator", { name: "Height of the upper panes" }).press("ArrowUp");
  await expect.poll(async () => (await boxOf(bytes)).height).toBeGreaterThan(height + 20);
  await page.getByRole("separator", { name: "Width of the input" }).hover();
  await page.mouse.down();
  await page.mouse.move(1000, 300);
  await page.mouse.up();
  await expect.poll(async () => Math.abs((await boxOf(text)).right - 1000)).toBeLessThan(15);
  await expect.poll(() => page.evaluate(() => sessionStorage["dnssec-lens.inspect"])).toContain("MX");
  await page.reload();
  expect(Math.abs((await boxOf(text)).right - 1000)).toBeLessThan(15);

  await bytes.getByRole("button", { name: "Maximise this pane" }).click();
  await expect(text).toBeHidden();
  expect((await boxOf(bytes)).width).toBeGreaterThan(1400);
  expect((await boxOf(bytes)).height).toBeGreaterThan(650);
  await page.keyboard.press("Enter");
  await expect(text).toBeVisible();
});

test("on a phone the verdict comes first, and a tapped byte explains itself in a sheet", async ({ page }) => {
  await page.setViewportSize(PHONE);
  await visit(page);
  await paste(page, SIGNED);
  expect((await boxOf(verdict(page))).bottom).toBeLessThan((await boxOf(pane(page, "Text"))).top);
  await byte(page, 20).click();
  await expect(selectedField(page)).toContainText("TTL");
  const sheet = await boxOf(selectedField(page));
  expect([sheet.width, Math.round(sheet.bottom)]).toEqual([PHONE.width, PHONE.height]);
  expect((await boxOf(byte(page, 20))).bottom).toBeLessThanOrEqual(sheet.top);
  await button(page, "Close").click();
  await expect(selectedField(page)).toHaveCSS("position", "static");
});

test("next and previous go round the errors, and show each in the text", async ({ page }) => {
  await visit(page);
  await paste(page, `a. 60 IN A 192.0.2.300\n${MX}\nc. 60 IN MX many d.\ne. 60 IN NOPE 1`);
  await expect(verdict(page)).toContainText("Error 1 of 3");
  await button(page, "Next error").click();
  await expect(verdict(page)).toContainText(/many.*Error 2 of 3/s);
  await expect(page.locator(".highlighted")).toHaveText("many");
  await button(page, "Previous error").click();
  await expect(page.locator(".highlighted")).toHaveText("192.0.2.300");
  await button(page, "Previous error").click();
  await expect(verdict(page)).toContainText("Error 3 of 3");
});

test("a term explains itself on a tap, and the cause is on the screen once", async ({ page }) => {
  await visit(page, "#lookup=www.old-ds.test/A");
  const term = verdict(page).getByRole("button", { name: "DS", exact: true }).first();
  await term.click();
  await expect(verdict(page)).toContainText("A fingerprint of a zone's key");
  await term.click();
  await expect(verdict(page)).not.toContainText("A fingerprint");
  await expect(page.getByText("no key has its tag and algorithm")).toHaveCount(1);
});

test("the dump copies as hex, and keeps a selected field's colour, which the editor shares", async ({ page }) => {
  await visit(page);
  await paste(page, MX);
  await button(page, "Copy as hex").click();
  await expect.poll(() => clipboard(page)).toBe("01 61 00 00 0f 00 01 00 00 00 3c 00 05 00 0a 01 62 00");
  const colour = (offset) => byte(page, offset).evaluate((cell) => getComputedStyle(cell).backgroundColor);
  const ofTtl = await colour(10);
  expect(ofTtl).not.toBe(await colour(11));
  await byte(page, 10).click();
  await expect(byte(page, 10)).toHaveAttribute("aria-selected", "true");
  expect(await colour(10)).toBe(ofTtl);
  await expect(input(page).locator("[class*=hue]", { hasText: "60" })).toHaveCSS("background-color", ofTtl);
});

test("the dump's rows have one height at every width, and records are grouped by reply and section", async ({
  page,
}) => {
  await visit(page, "#lookup=nope.ecdsa.test/A");
  await expect(records(page).nth(1)).toContainText(/authority/i);
  await records(page).first().click();
  const heights = new Set();
  for (const width of [1440, 950, 360]) {
    await page.setViewportSize({ width, height: 900 });
    await expect.poll(() => dump(page).evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
    for (const height of await page.locator(".hex-row").evaluateAll((rows) => rows.map((row) => row.offsetHeight)))
      heights.add(height);
  }
  expect(heights.size).toBe(1);
});

test("the presentation steps through the fields in large type, and prints as one page", async ({ page }) => {
  await visit(page);
  await paste(page, MX);
  await button(page, "Present").click();
  const slides = page.getByRole("dialog");
  const title = slides.getByRole("heading", { level: 3 });
  await expect(slides).toContainText("Field 1 of 7");
  await expect(button(page, "Next")).toBeFocused();
  for (const key of ["ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"])
    await page.keyboard.press(key);
  await expect(title).toContainText("TTL");
  await expect(slides.locator(".current")).toHaveText("00 00 00 3c");
  expect(await title.evaluate((heading) => Number.parseFloat(getComputedStyle(heading).fontSize))).toBeGreaterThan(32);

  await button(page, "All on one page").click();
  await expect(title).toHaveCount(7);
  await page.emulateMedia({ media: "print" });
  await expect(page.locator("#app")).toBeHidden();
  await expect(title.last()).toBeVisible();
  await page.emulateMedia({ media: "screen" });
  await page.keyboard.press("Escape");
  await expect(slides).toHaveCount(0);
  await expect(button(page, "Present")).toBeFocused();
});

test("a message is presented down to the fields of its records", async ({ page }) => {
  await visit(page, "#learn=names");
  await button(page, "Present").click();
  await button(page, "All on one page").click();
  await expect(page.getByRole("dialog")).toContainText(/Header › ID.*› Name.*› TTL/s);
});
