import { expect } from "@playwright/test";
import { boxOf, button, PHONE, pane, tab, test, visit } from "./helpers";

const graph = (page) => page.getByRole("toolbar", { name: "Chain of trust" });

async function showGraph(page, question) {
  await visit(page, `#lookup=${question}`);
  await tab(page, "Chain of trust").click();
}

test("healthy ancestors are folded until asked for, and the fault is in view", async ({ page }) => {
  await showGraph(page, "www.typo.test/A");
  await expect(graph(page).locator(".flag")).toBeInViewport({ ratio: 0.99 });
  await expect(graph(page).locator(".ksk")).toHaveCount(1);
  await button(page, "Show the healthy zones above").click();
  await expect(graph(page).locator(".ksk")).toHaveCount(3);
  await expect(graph(page).locator(".flag")).toBeInViewport({ ratio: 0.99 });
});

test("the graph is one Tab stop, on the fault, and the arrow keys reach the rest", async ({ page }) => {
  await showGraph(page, "www.typo.test/A");
  await page.getByRole("tabpanel", { name: "Chain of trust" }).press("Tab");
  const focused = graph(page).locator(":focus");
  await expect(focused).toHaveAccessibleName(/^DS .* does not match/);
  await page.keyboard.press("ArrowRight");
  await expect(focused).toHaveAccessibleName(/^KSK .* to /);
  await page.keyboard.press("Enter");
  await expect(pane(page, "Selected record").getByRole("heading")).toHaveText("typo.test. RRSIG");
  await page.keyboard.press("Tab");
  await expect(button(page, "Show the healthy zones above")).toBeFocused();
});

test("a zone is not called secure above its broken answer", async ({ page }) => {
  await showGraph(page, "www.edited.test/A");
  await expect(graph(page).locator(".zone-name")).toHaveText([
    "root secure",
    "test secure",
    "edited.test broken answer",
  ]);
});

test("a chain into two zones fits a phone, in type that can be read", async ({ page }) => {
  await page.setViewportSize(PHONE);
  await showGraph(page, "go.to-broken.test/A");
  const drawing = graph(page).locator("svg");
  const { left, right, width } = await boxOf(drawing);
  expect(left).toBeGreaterThanOrEqual(0);
  expect(right).toBeLessThanOrEqual(PHONE.width);
  expect(width / Number(await drawing.getAttribute("width"))).toBeGreaterThan(0.85);
});

test("a failed denial is drawn with its gap", async ({ page }) => {
  await visit(page, "#lookup=zzz.lost-nsec.test/A");
  await tab(page, "Proof of absence").click();
  await expect(page.getByRole("figure")).toContainText("No record of the reply accounts for zzz.lost-nsec.test");
  await expect(page.locator(".gap .hole")).toBeInViewport();
});
