import { expect } from "@playwright/test";
import { button, cli, lab, paste, records, TOY, test, visit } from "./helpers";

test("a type is defined, a record of it built, and the record inspected", async ({ page }) => {
  await visit(page, "#build");
  await paste(page, `${TOY}BAD:65301\n    Q:what`, page.getByRole("textbox", { name: "Stanzas" }));
  await expect(page.getByText(/Line 5: .*not a known field kind/)).toBeVisible();
  await page.getByLabel("Record type").selectOption("TOY");
  await page.getByLabel("Colour").fill("300");
  await expect(page.getByLabel("Colour")).toHaveAttribute("aria-invalid", "true");
  await page.getByLabel("Colour").fill("BLUE");
  await page.getByLabel("Maker").fill("a.");
  await expect(page.getByText("example.com. 3600 IN TYPE65300 \\# 4 02016100")).toBeVisible();
  await button(page, "Inspect this record").click();
  await expect(page.getByRole("treeitem", { name: /^Colour/ })).toContainText("2 (BLUE)");
  await expect.poll(() => page.evaluate(() => sessionStorage["dnssec-lens.inspect"])).toContain("TOY");
  await page.reload();
  await expect(records(page)).toContainText("TOY");
});

test("a definition is fetched from the zone that `types --zone` wrote", async ({ page }) => {
  await visit(page, "#build=65300");
  await expect(page.getByText("has no definition yet")).toBeVisible();
  await expect(page.getByLabel("Published type")).toHaveValue("65300");
  await page.getByLabel("Under", { exact: true }).fill("types.test");
  await page.getByLabel("Language").fill("fr-CA");
  await page.getByRole("button", { name: /^Fetch from/ }).click();
  await expect(page.getByText(/secure.*Un jouet/s)).toBeVisible();
  await button(page, "Add to my types").click();
  await expect(page.getByLabel("Colour")).toBeVisible();
});

test("the command line fetches by name, falls back from a language, and lists", () => {
  const fetched = (...words) =>
    cli(["types", "--fetch", "--suffix", "types.test", "--doh", lab().doh, "--anchor", "-", ...words], lab().anchor);
  expect(fetched("TOY", "--language", "de").stdout).toContain(TOY);
  expect(fetched("TOY", "--language", "fr").stdout).toContain("Un jouet");
  expect(fetched("MX").stdout).toContain(cli(["types", "MX"]).stdout.trim());
  expect(fetched().stdout).toContain("TOY");
  expect(fetched("NOPE").status).not.toBe(0);
});

test("the NSEC3 calculator gives the hash of RFC 5155 appendix A", async ({ page }) => {
  await visit(page, "#build");
  await page.getByLabel("Name to hash").fill("example");
  await page.getByLabel("Salt in hex").fill("aabbccdd");
  await page.getByLabel("Extra rounds").fill("12");
  await expect(page.getByRole("region", { name: "NSEC3 hash calculator" })).toContainText(
    /0p9mhaveqvm6t7vbl5lop2u3t2rp3tom/i,
  );
});
