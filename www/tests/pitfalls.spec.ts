// Ways in which a page like this misleads its user, or loses their place.
import { expect } from "@playwright/test";
import { SIGNED } from "../src/views/snippets";
import {
  boxOf,
  button,
  cli,
  findings,
  input,
  LAPTOP,
  lab,
  lookUp,
  PHONE,
  paste,
  records,
  tab,
  test,
  textIn,
  verdict,
  visit,
} from "./helpers";

test.describe.configure({ mode: "parallel" });

test("a DS that was tried has no part in later lookups", async ({ page }) => {
  await visit(page);
  await paste(page, cli(["ds", `${lab().folder}/ecdsa.test.signed`]).stdout.replace(" 13 2 ", " 8 2 "));
  await page.getByRole("button", { name: /^Is this DS safe to publish/ }).click();
  await expect(findings(page)).toContainText("ds-publish-unsafe");
  await page.goto(`${lab().site}#lookup=ecdsa.test/`);
  await expect(verdict(page)).toContainText("are fine");
  await lookUp(page, "www.ecdsa.test A");
  await expect(verdict(page)).toContainText(/192.0.2.1.*Secure/s);
  await expect(findings(page)).not.toContainText("ds-publish");
});

test("a lookup that a reload brings back says that it is old, and can be made again", async ({ page }) => {
  await visit(page);
  await lookUp(page, "www.ecdsa.test A");
  await expect(verdict(page)).toContainText("Secure");
  await expect(verdict(page)).not.toContainText("earlier lookup");
  await page.reload();
  await expect(verdict(page)).toContainText("This is an earlier lookup");
  await page.getByRole("button", { name: /^Ask .* again/ }).click();
  await expect(verdict(page)).toContainText("A page cannot ask");
  await expect(verdict(page)).not.toContainText("earlier lookup");
});

for (const viewport of [LAPTOP, PHONE]) {
  test.describe(`at ${viewport.width} px`, () => {
    test.use({ viewport });

    test("a link to a line far down shows that line on the screen", async ({ page }) => {
      const lines = Array.from({ length: 300 }, (_, index) => `h${index}.example. 60 IN A 192.0.2.1`);
      await visit(page);
      await paste(page, lines.with(226, "bad.example. 60 IN A 192.0.2.300").join("\n"));
      await button(page, "line 227").click();
      await expect(page.locator(".highlighted")).toHaveText("192.0.2.300");
      await expect(page.locator(".highlighted")).toBeInViewport();
    });

    test("ticking a type leaves the grid where it is", async ({ page }) => {
      await visit(page, "#learn=nsec");
      await page.getByLabel("Filter records").fill("NSEC mail");
      await records(page)
        .filter({ has: page.getByText("NSEC", { exact: true }) })
        .first()
        .click();
      await tab(page, "Type bitmap").click();
      const type = button(page, "HINFO");
      await type.scrollIntoViewIfNeeded();
      const before = await boxOf(type);
      await type.click();
      await expect(type).toHaveAttribute("aria-pressed", "true");
      await expect(verdict(page)).toContainText(/error/i);
      expect(Math.abs((await boxOf(type)).y - before.y)).toBeLessThan(2);
      await expect(type).toBeFocused();
    });

    test("the labels of an NSEC3 proof stay inside their boxes", async ({ page }) => {
      await visit(page, "#lookup=a.b.nope.no-name-nsec3.test/A");
      const overflowing = (selector) =>
        page.locator(selector).evaluateAll((boxes) =>
          boxes.flatMap((box) => {
            const frame = (box.querySelector("rect") ?? box).getBoundingClientRect();
            return [...box.querySelectorAll("text, span")]
              .filter((label) => {
                const range = document.createRange();
                range.selectNodeContents(label);
                const { left, right, width } = range.getBoundingClientRect();
                return width > 0 && (left < frame.left || right > frame.right);
              })
              .map((label) => label.textContent);
          }),
        );
      await tab(page, "Chain of trust").click();
      await expect(page.locator(".node.denial").first()).toContainText("NSEC3");
      expect(await overflowing(".node")).toEqual([]);
      await tab(page, "Proof of absence").click();
      await expect(page.locator(".interval")).toHaveCount(3);
      expect(await overflowing(".interval")).toEqual([]);
    });
  });
}

test("the timeline is green only for a domain that validates", async ({ page }) => {
  await visit(page, "#lookup=www.ecdsa.test/A");
  await tab(page, "Timeline").click();
  await expect(page.locator(".track.ok").first()).toBeVisible();
  await lookUp(page, "www.typo.test A");
  await expect(verdict(page)).toContainText("Bogus");
  await tab(page, "Timeline").click();
  await expect(page.getByText("Validation fails already")).toBeVisible();
  await expect(page.locator(".track.ok")).toHaveCount(0);
});

test("arrow keys in the Examples menu replace nothing, and Undo takes back an example", async ({ page }) => {
  const own = "mine.example. 60 IN A 192.0.2.1";
  await visit(page);
  await paste(page, own);
  await button(page, "Examples").press("ArrowDown");
  await expect(button(page, "A domain")).toBeFocused();
  await page.keyboard.press("ArrowDown");
  await expect(button(page, "A key and its DS")).toBeFocused();
  expect(await textIn(input(page))).toBe(own);
  await page.keyboard.press("Enter");
  await expect(verdict(page)).toContainText("The DS matches");
  await input(page).press("ControlOrMeta+z");
  expect(await textIn(input(page))).toBe(own);
});

test("Reveal hands the focus to the diagnosis", async ({ page }) => {
  await visit(page, "#learn=case-1");
  await button(page, "Reveal the diagnosis").press("Enter");
  await expect(verdict(page)).toBeFocused();
});

test("one bad signature does not underline a whole hex dump", async ({ page }) => {
  // expired.test DNSKEY, with CD and DO.
  const query = "AAABEAABAAAAAAABB2V4cGlyZWQEdGVzdAAAMAABAAApBNAAAIAAAAA";
  const reply = Buffer.from(await (await fetch(`${lab().doh}?dns=${query}`)).arrayBuffer());
  await visit(page);
  await paste(page, SIGNED.replace("192.0.2.1", "192.0.2.2"));
  await expect(page.locator(".fault-error").first()).toBeVisible();
  await paste(page, reply.toString("hex").replace(/.{32}/g, "$&\n"));
  await expect(page.getByText(/^Read as:/)).toContainText("message");
  await expect(verdict(page)).toContainText(/error/i);
  await expect(records(page).filter({ hasText: "RRSIG" }).getByRole("img", { name: "Error" })).toBeVisible();
  await expect(page.locator(".fault-error")).toHaveCount(0);
});

test("the diagram gives a signature its whole length", async ({ page }) => {
  await visit(page, "#learn=rrsig");
  await tab(page, "Diagram").click();
  await expect(page.locator(".diagram .block").last()).toContainText("Signature (64 bytes");
});
