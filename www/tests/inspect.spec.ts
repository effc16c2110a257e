import { expect } from "@playwright/test";
import {
  button,
  clipboard,
  dump,
  findings,
  fromMenu,
  input,
  lookUp,
  paste,
  RFC_4034_EXAMPLE,
  records,
  selectedField,
  tab,
  test,
  verdict,
  visit,
} from "./helpers";

test.beforeEach(({ page }) => visit(page));

test("the first screen says what the page is for, judges nothing, and offers examples", async ({ page }) => {
  await expect(page.getByRole("heading", { name: /why DNSSEC fails/ })).toBeVisible();
  await expect(input(page)).toBeFocused();
  await expect(verdict(page)).toHaveCount(0);
  await button(page, "A key and its DS").click();
  await expect(verdict(page)).toContainText("The DS matches");
  await expect(dump(page)).toBeVisible();
});

test("the RFC 4034 example matches, and fails with one digit changed", async ({ page }) => {
  await paste(page, RFC_4034_EXAMPLE);
  await expect(verdict(page)).toContainText("The DS matches key 60485");
  await paste(page, RFC_4034_EXAMPLE.replace("2BB183", "2BB184"));
  await expect(verdict(page)).toContainText("does not match: its digest is off by 1 hex digit");
  await expect(findings(page)).toContainText("DS 60485 5 1 2BB183AF");
  await tab(page, "DS digest").click();
  await expect(page.getByRole("tabpanel", { name: "DS digest" })).toContainText("No match with key 60485");
});

test("text, bytes and fields select one another, by pointer and by keyboard", async ({ page }) => {
  await paste(page, RFC_4034_EXAMPLE);
  await page.getByRole("option", { name: /^Byte 32:/ }).click();
  await expect(selectedField(page)).toContainText("5 (RSASHA1)");
  await expect(page.locator(".highlighted")).toHaveText("5");
  await page.keyboard.press("ArrowRight");
  await expect(selectedField(page)).toContainText("Public key › Exponent length");

  await page.getByRole("treeitem", { name: /^TTL/ }).click();
  await expect(dump(page).getByRole("option", { selected: true })).toHaveText(["00", "01", "51", "80"]);

  await input(page).focus();
  await page.keyboard.press("ControlOrMeta+End");
  for (let step = 0; step < 4; step++) await page.keyboard.press("ArrowLeft");
  await expect(selectedField(page)).toContainText("2BB183AF5F22588179A53B0A98631FAD1A292118");
});

test("a key gives its DS as a line and as a registrar's fields", async ({ page }) => {
  await paste(page, RFC_4034_EXAMPLE);
  await tab(page, "DS for the registrar").click();
  await button(page, "Copy Digest").first().click();
  // RFC 4509 2.3.
  await expect.poll(() => clipboard(page)).toMatch(/^D4B7D520E7BB5F0F/);
});

test("a bad line is underlined and costs only itself", async ({ page }) => {
  const text = "a.example. 60 IN A 192.0.2.1\nb.example. 60 IN A 192.0.2.300\nc.example. 60 IN A 192.0.2.3";
  await paste(page, text);
  await expect(page.locator(".fault-error")).toHaveText("192.0.2.300");
  await expect(records(page)).toHaveCount(2);
  expect(await input(page).innerText()).toBe(text);
});

test("a type bitmap is drawn as a grid, and canonical form marks what changes", async ({ page }) => {
  await paste(page, "Alfa.example.com. 86400 IN NSEC Host.example.com. A MX RRSIG NSEC TYPE1234");
  await tab(page, "Type bitmap").click();
  await expect(page.getByRole("button", { pressed: true })).toHaveText(["A", "MX", "RRSIG", "NSEC", "1234"]);
  await tab(page, "Canonical form").click();
  await expect(page.getByRole("tabpanel").locator("mark")).toHaveText(["41", "61"]);
});

test("markup in a record stays text, under a strict policy", async ({ page }) => {
  await paste(page, '<img.example. 60 IN TXT "<img src=x onerror=alert(1)>"');
  await expect(records(page)).toContainText("<img src=x onerror=alert(1)>");
  await expect(page.locator("img[src=x]")).toHaveCount(0);
  const policy = await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/'unsafe-(inline|eval)'/);
});

test("a DNSKEY fetched through dnsdist, Unbound and BIND is shown byte by byte", async ({ page }) => {
  await lookUp(page, "rsa.test DNSKEY");
  await expect(records(page).first()).toContainText("DNSKEY NOERROR");
  await records(page).filter({ hasText: "KSK" }).first().click();
  await expect(page.getByRole("treeitem", { name: /^Algorithm/ })).toContainText("8 (RSASHA256)");
  await button(page, "Show in its message").click();
  await expect(selectedField(page)).toContainText("rsa.test. at offset 12");
  await button(page, "Follow the pointer").click();
  await expect(selectedField(page)).toContainText("Question › Name › Label");
});

test("the editor's keys are those of a plain text box, in a text longer than it draws", async ({ page }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await paste(page, "a.example. 60 IN A 192.0.2.1\n".repeat(2000));
  await press("ControlOrMeta+Home", "End");
  // The editor may still be about to scroll its cursor into view, which would undo one try.
  await expect(async () => {
    await page.locator(".cm-scroller").evaluate((scroller) => scroller.scrollTo(0, 20_000));
    await page.waitForTimeout(200);
    expect(await page.locator(".cm-gap").count()).toBeGreaterThan(1);
  }).toPass({ timeout: 15_000 });
  await press("Delete", "ControlOrMeta+End");
  await expect(page.locator(".cm-lineNumbers .cm-gutterElement").last()).toHaveText("2000");

  await press("ControlOrMeta+a", "Backspace");
  await page.keyboard.type("  one twoo");
  await press("Backspace", "Enter");
  await page.keyboard.type("xthree");
  await press("Home", "Delete");
  await expect(page.locator(".cm-line")).toHaveText([/^ {2}one two$/, /^three$/]);
  await press("Backspace");
  await expect(page.locator(".cm-line")).toHaveText("one twothree");
  await press("ControlOrMeta+z");
  await expect(page.locator(".cm-line")).toHaveCount(2);
});

test("a form's wrong field is underlined, and its byte is the one selected", async ({ page }) => {
  await fromMenu(page, "Examples", "A registrar's form with a mistake");
  await expect(page.locator(".fault-error")).toHaveText("8 (RSA/SHA-256)");
  await expect(page.locator(".fault-error")).toHaveAttribute("title", /the algorithm must be 13/);
  await expect(selectedField(page)).toContainText("8 (RSASHA256)");
});
