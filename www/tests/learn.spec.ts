import { expect } from "@playwright/test";
import { button, paste, records, tab, test, textIn, verdict, visit } from "./helpers";

test.describe.configure({ mode: "parallel" });

const example = (page) => page.getByRole("textbox", { name: "Example" });
const field = (page, name) => page.getByRole("treeitem", { name }).first();

async function change(page, from, to) {
  const text = await textIn(example(page));
  expect(text).toMatch(from);
  await paste(page, text.replace(from, to), example(page));
}

async function changeByteOf(page, label) {
  await page
    .getByRole("option", { name: new RegExp(`^Byte \\d+: .., ${label}$`) })
    .last()
    .click();
  const box = page.getByLabel(/^Set byte/);
  await box.fill((await box.inputValue()) === "11" ? "22" : "11");
}

async function breakDs(page, name) {
  await page.getByRole("button", { name }).last().click();
  await changeByteOf(page, "Digest");
}

/** For each lesson: what it shows at first, its "Try this", and what it shows then. */
const LESSONS = {
  start: ["Secure", (page) => change(page, /192.0.2.1$/m, "192.0.2.9"), "Bogus"],
  names: ["mail.example.net.", (page) => change(page, /c0 0c 00 00 29/, "c0 14 00 00 29"), "mail.net."],
  dnskey: ["KSK", (page) => page.getByRole("checkbox", { name: "SEP" }).click(), "55647 ZSK"],
  "key-tags": ["55648", (page) => change(page, /257/, "256"), "55647"],
  ds: ["The DS matches", (page) => change(page, /257/, "256"), "ds-wrong-flags"],
  "canonical-form": ["lower-case", (page) => records(page).last().click(), /keeps? (its|their) case/],
  rrsig: ["rrsig-valid", (page) => change(page, /192.0.2.1/, "192.0.2.2"), "rrsig-invalid"],
  nsec: ["has no errors", (page) => change(page, /^mail\.shop\.test\..*\n/gm, ""), "wrong next name"],
  nsec3: [
    "Secure",
    async (page) => {
      await page.getByRole("tabpanel").first().getByRole("button").last().click();
      await changeByteOf(page, "Next hash");
    },
    "Bogus",
  ],
  chain: ["Secure", (page) => breakDs(page, /^DS \d+/), "Bogus"],
  rollovers: ["None fail", (page) => page.getByRole("button", { name: /^Replace the DS/ }).click(), "Some fail"],
  evidence: ["Insecure", (page) => change(page, /DATE 20\d\d/, "DATE 2040"), /expired \d+ years ago/],
  types: [
    "TOY",
    (page) =>
      page
        .getByLabel("Stanza")
        .inputValue()
        .then((text) => page.getByLabel("Stanza").fill(text.replace("I1", "I2"))),
    /Data length\s*31/,
  ],
};

test("every lesson on the contents page is tested here", async ({ page }) => {
  await visit(page, "#learn");
  const links = await page.getByRole("region", { name: "Lessons" }).getByRole("link").all();
  expect(await Promise.all(links.map((link) => link.getAttribute("href")))).toEqual(
    Object.keys(LESSONS).map((id) => `#learn=${id}`),
  );
});

for (const [id, [before, tryThis, after]] of Object.entries(LESSONS)) {
  test(`lesson ${id}`, async ({ page }) => {
    await visit(page, `#learn=${id}`);
    // All but the lesson's own words.
    const shown = async () => (await page.locator("article ~ *").allInnerTexts()).join("\n");
    await expect.poll(shown).toMatch(before);
    expect(await shown()).not.toMatch(after);
    await tryThis(page);
    await expect.poll(shown).toMatch(after);
  });
}

test("a byte, a flag and a type are edited, the text and verdict follow, and Undo takes each back", async ({
  page,
}) => {
  await visit(page, "#learn=ds");
  await records(page).first().click();
  await expect(page.getByRole("heading", { name: "example.net. DNSKEY" })).toBeVisible();
  await page.getByRole("tab", { name: "Bytes" }).click();
  await field(page, /^Flags/).click();
  await page.getByRole("checkbox", { name: "SEP" }).click();
  await expect(verdict(page)).toContainText("flags");
  await button(page, "Undo").click();
  await expect(verdict(page)).toContainText("The DS matches");

  await paste(page, "a. 1 IN NSEC b. A RRSIG NSEC", example(page));
  await expect(records(page)).toHaveCount(1);
  await tab(page, "Type bitmap").click();
  await button(page, "MX").click();
  await expect(example(page)).toContainText("A MX RRSIG NSEC");
  await tab(page, "Bytes").click();
  await page.getByRole("option", { name: /^Byte 14:/ }).click();
  await page.getByLabel(/^Set byte/).fill("63");
  await expect(example(page)).toContainText("NSEC c. A MX");
  await button(page, "Undo").click();
  await button(page, "Undo").click();
  await expect(example(page)).toHaveText("a. 1 IN NSEC b. A RRSIG NSEC");
});
