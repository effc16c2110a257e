// A domain typed in the box: the consequence, the cause, and who must act.
import { expect } from "@playwright/test";
import { button, clipboard, input, lab, lookUp, paste, TOY, tab, test, textIn, verdict, visit } from "./helpers";

const headline = (page) => verdict(page).getByRole("heading");
const services = (page) => verdict(page).getByRole("listitem");

test.beforeEach(({ page }) => visit(page));

const FAULTS = [
  ["bare-www.test", "web is broken", /www.bare-www.test.? A has no signature/, "Fix at the DNS host"],
  ["mail-expired.test", "mail is broken", /expired.test.* expired/, "For another domain's operator to fix"],
  ["lost-caa.test", "certificates are broken", /absence of lost-caa.test CAA is not proved/, "Fix at the DNS host"],
  ["old-ds.test", "old-ds.test is unreachable", "no key has its tag", "Fix at the registrar"],
];

for (const [domain, consequence, cause, actor] of FAULTS) {
  test(`${domain} gets its consequence, cause and actor`, async ({ page }) => {
    await lookUp(page, domain);
    await expect(headline(page)).toContainText(consequence);
    await expect(verdict(page)).toContainText(cause);
    await expect(verdict(page)).toContainText(actor);
    expect(await headline(page).innerText()).not.toMatch(/\.test\.\s+[a-z]|\.test\.[,;.]/);
  });
}

test("another operator's fault spares the rest, and comes with a message to send", async ({ page }) => {
  await lookUp(page, "mail-expired.test");
  await expect(services(page)).toHaveText([/web fine/, /mail broken/, /certificates fine/]);
  await button(page, "Copy the message to send").click();
  await expect.poll(() => clipboard(page)).toContain("expired.test");
  await tab(page, "Check-up").click();
  await expect(page.getByRole("row", { name: /bogus www.expired.test/ })).toBeVisible();
});

test("an unsigned mail host or domain is no fault, and one that does not exist gets no tick", async ({ page }) => {
  await lookUp(page, "mail-unsigned.test");
  await expect(services(page)).toHaveText([/web fine/, /mail fine/, /certificates fine/]);
  await expect(verdict(page).getByRole("img").first()).toHaveAccessibleName("OK");
  await lookUp(page, "unsigned.test");
  await expect(verdict(page)).toContainText("Insecure");
  await expect(verdict(page).getByRole("img").first()).toHaveAccessibleName("Note");
  await lookUp(page, "absent.test");
  await expect(headline(page)).toContainText("does not exist");
  await expect(verdict(page).getByRole("img", { name: "OK" })).toHaveCount(0);
});

test("a URL offers its check-up, and nothing is sent before the user agrees", async ({ page, context }) => {
  let asked = 0;
  context.on("request", (request) => request.url().startsWith(lab().doh) && asked++);
  await paste(page, "https://ecdsa.test/shop?item=1");
  await expect(page.getByRole("heading", { name: /^Is .*ecdsa.test.* healthy/ })).toBeVisible();
  await expect(page.getByText(/The name is sent to 127.0.0.1/)).toBeVisible();
  expect(asked).toBe(0);
  await button(page, "Check it").click();
  await expect(headline(page)).toContainText("are fine");
  await expect(verdict(page)).toBeFocused();
  expect(asked).toBeGreaterThan(0);
});

test("a healthy lookup shows its answer and the next expiry", async ({ page }) => {
  await lookUp(page, "www.ecdsa.test A");
  await expect(verdict(page)).toContainText(/192\.0\.2\.1.*The first signature runs out at 20/s);
  expect(await textIn(input(page))).toBe("www.ecdsa.test A");
});

test("Enter looks a name up from wherever the cursor is", async ({ page }) => {
  await paste(page, "ecdsa.test");
  await expect(button(page, "Check it")).toBeVisible();
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Enter");
  await expect(headline(page)).toContainText("ecdsa.test is signed");
});

test("a name is recognised also with types of the user's own", async ({ page }) => {
  await page.getByRole("link", { name: "Build" }).click();
  await paste(page, TOY, page.getByRole("textbox", { name: "Stanzas" }));
  await page.getByRole("link", { name: "Check" }).click();
  await lookUp(page, "www.ecdsa.test TOY");
  await expect(verdict(page)).toContainText("Secure");
});

test("an example that is a name puts the focus on its offer", async ({ page }) => {
  await button(page, "A domain").press("Enter");
  await expect(button(page, "Check it")).toBeFocused();
});
