import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { button, fromMenu, test, visit } from "./helpers";

test.describe.configure({ mode: "parallel" });

const example = (title) => (page) => fromMenu(page, "Examples", title);

/** Each view's address, something that shows once it is ready, and what to do first. */
const VIEWS = [
  ["#inspect", "Try an example"],
  ["#inspect", "healthy\\?", example("A domain")],
  ["#inspect", "ds-wrong-algorithm", example("A registrar's form with a mistake")],
  ["#inspect", "as a whole zone", example("A whole zone")],
  ["#lookup=www.typo.test/A", "ds-digest-typo", (page) => button(page, "Anchors: yours").click()],
  ["#lookup=a.b.nope.no-name-nsec3.test/A", "It is proved that"],
  ["#lookup=lost-nsec.test/", "denial-name-uncovered"],
  ["#lookup=www.ecdsa.test/A", "Share link", (page) => button(page, "Export").click()],
  ["#build", "Inspect this record"],
  ["#learn", "Broken domains to diagnose"],
  ["#learn=rrsig", "rrsig-valid"],
  ["#learn=case-1", "holds until", (page) => button(page, "Give a hint").click()],
  ["#learn=dnskey", "Field 1 of", (page) => button(page, "Present").click()],
  ["#learn=dnskey", "Print", (page) => button(page, "All on one page").click()],
];

for (const colorScheme of ["light", "dark"] as const) {
  for (const width of [360, 1440]) {
    test(`axe finds nothing in any view or tab, ${colorScheme} at ${width} px`, async ({ page }) => {
      test.slow();
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 900 });
      const seen = new Set();
      const assertSound = async (where) => {
        const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ preload: false }).analyze();
        const found = violations.map(({ id, nodes }) => `${where}: ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
        expect.soft(found).toEqual([]);
        expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), where).toBeLessThanOrEqual(width);
      };
      for (const [hash, ready, prepare] of VIEWS) {
        await visit(page, hash);
        await prepare?.(page);
        await expect(page.getByText(new RegExp(ready)).locator("visible=true").first()).toBeAttached();
        await assertSound(hash);
        if (await page.getByRole("dialog").isVisible()) continue;
        for (const name of await page.getByRole("tab", { selected: false }).allInnerTexts()) {
          if (seen.has(name)) continue;
          seen.add(name);
          await page.getByRole("tab", { name, exact: true }).click();
          await assertSound(`${hash}, ${name}`);
        }
      }
    });
  }
}
