import { expect } from "@playwright/test";
import { CASES, CAUSES } from "../src/learn/cases";
import { button, findings, test, verdict, visit } from "./helpers";

test.describe.configure({ mode: "parallel" });

/** For each case: the row to pick, and the fault. */
const ANSWERS = {
  expired: [/^RRSIG.*DNSKEY.*case/, "rrsig-expired"],
  early: [/^RRSIG.*DNSKEY.*case/, "rrsig-not-yet-valid"],
  typo: [/^DS \d.*case/, "ds-digest-typo"],
  "wrong-tag": [/^DS \d.*case/, "ds-wrong-key-tag"],
  "wrong-algorithm": [/^DS \d.*case/, "ds-wrong-algorithm"],
  "wrong-flags": [/^DS \d.*case/, "ds-wrong-flags"],
  "wrong-owner": [/^DS \d.*case/, "ds-wrong-owner"],
  "old-ds": [/^DS \d.*case/, "ds-no-key"],
  "zsk-ds": [/^DS \d.*case/, "ds-key-not-signing"],
  moved: [/^DS \d.*case/, "dnskey-missing"],
  edited: [/^A 192/, "rrsig-invalid"],
  added: [/^A 192.0.2.77/, "rrsig-record-added"],
  serial: [/^SOA ns/, "rrsig-serial-changed"],
  "no-signature": [/^A 192/, "rrsig-missing"],
  "lost-zsk": [/^RRSIG.* A .*www/, "rrsig-no-key"],
  "lost-record": [/^NSEC .*www/, "denial-type-exists"],
  "lost-nsec": [/^Message A NXDOMAIN/, "denial-name-uncovered"],
  "to-broken": [/^RRSIG.*DNSKEY.*(expired|case1\.)/, "rrsig-expired"],
  "edited-rsa": [/^A 192/, "rrsig-invalid"],
  "twin-key": [/^RRSIG.* A .*www/, "rrsig-invalid"],
  "lost-key": [/^RRSIG.* A .*www/, "rrsig-no-key"],
};

async function pickRecord(page, name) {
  const row = page.getByRole("listbox", { name: "Records" }).getByRole("option", { name }).first();
  await row.click();
  await expect(row).toHaveAttribute("aria-selected", "true");
  await button(page, "The selected record is the faulty one").click();
}

for (const [index, [name]] of CASES.entries()) {
  test(`case ${name} can be solved, and gives nothing away before`, async ({ page }) => {
    const [row, code] = ANSWERS[name];
    await visit(page, `#learn=case-${index + 1}`);
    await pickRecord(page, /^DNSKEY .*KSK/);
    await expect(page.getByText("That record is sound")).toBeVisible();
    await expect(page.getByText(code)).toHaveCount(0);
    await expect(page.getByRole("img", { name: "Error" })).toHaveCount(0);
    await pickRecord(page, row);
    await button(page, CAUSES[code].cause).click();
    await expect(page.getByText(`Solved. You have solved 1 of ${CASES.length}`)).toBeVisible();
    await expect(verdict(page)).toContainText("Bogus");
    await expect(findings(page)).toContainText(code);
  });
}

test("hints come one by one, a wrong cause is refused, and only what was solved counts after a reload", async ({
  page,
}) => {
  await visit(page, "#learn=case-3");
  await button(page, "Give a hint").click();
  await expect(page.getByText(/holds until it reaches case/)).toBeVisible();
  await expect(page.getByText(CAUSES["ds-digest-typo"].hint)).toHaveCount(0);
  await button(page, "Give a hint").click();
  await expect(page.getByText(CAUSES["ds-digest-typo"].hint)).toBeVisible();
  await pickRecord(page, ANSWERS.typo[0]);
  await expect(page.locator(".choices button")).toHaveCount(4);
  await page.locator(".choices button").filter({ hasNotText: "mistyped" }).first().click();
  await expect(page.getByText("That is not it")).toBeVisible();
  await button(page, "The DS has a mistyped digest").click();

  await page.getByRole("link", { name: /^Next:/ }).click();
  await button(page, "Reveal the diagnosis").click();
  await page.getByRole("link", { name: "All lessons and cases" }).click();
  await page.reload();
  await expect(page.getByText(`You have solved 1 of ${CASES.length}`)).toBeVisible();
  await expect(page.getByRole("listitem").filter({ has: page.getByRole("img", { name: "OK" }) })).toContainText(
    "Case 3.",
  );
});
