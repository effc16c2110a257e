// Four kinds of user, each from a cold start to what they must leave with.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, type Locator, type Page } from "@playwright/test";
import { KEY, SIGNED } from "../src/views/snippets";
import {
  button,
  cli,
  clipboard,
  downloaded,
  dump,
  findings,
  input,
  LAPTOP,
  lab,
  PHONE,
  selectedField,
  tab,
  tabTo,
  test,
  verdict,
  visit,
} from "./helpers";

test.describe.configure({ mode: "parallel" });

interface Hand {
  press(page: Page, target: Locator): Promise<void>;
  /** Selects a tab, record or field among its like. */
  choose(page: Page, target: Locator): Promise<void>;
}

const POINTER: Hand = { press: (_, target) => target.click(), choose: (_, target) => target.click() };

const KEYBOARD: Hand = {
  async press(page, target) {
    await tabTo(page, target);
    await page.keyboard.press("Enter");
  },
  async choose(page, target) {
    const group = page.locator("[role=tablist], [role=listbox], [role=tree]").filter({ has: target });
    const isTab = (await target.getAttribute("role")) === "tab";
    const selected = group.locator("[aria-selected=true]");
    await tabTo(page, isTab ? selected : group);
    for (let steps = 0; steps < 20 && (await target.getAttribute("aria-selected")) !== "true"; steps++) {
      const before = await selected.innerText();
      await page.keyboard.press(isTab ? "ArrowRight" : "ArrowDown");
      await expect(selected).not.toHaveText(before, { useInnerText: true });
    }
    await expect(target).toHaveAttribute("aria-selected", "true");
  },
};

/** Into whatever has the focus, which after a cold start must be the box. */
async function pasteFromClipboard(page: Page, text: string) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press("ControlOrMeta+v");
}

const form = (tag, algorithm, digest) =>
  `Key Tag: ${tag}\nAlgorithm: ${algorithm}\nDigest Type: 2\nDigest: ${digest}\n`;
const DIGEST = "B4C8C1FE2E7477127B27115656AD6256F424625BF5C1E2770CE6D6E37DF61D17";

for (const viewport of [LAPTOP, PHONE]) {
  for (const [means, { press, choose }] of Object.entries({ pointer: POINTER, keyboard: KEYBOARD })) {
    test.describe(`at ${viewport.width} px, by ${means}`, () => {
      test.use({ viewport });
      test.beforeEach(({ page }) => visit(page));

      test("an owner pastes a form and a key, and copies the one value to change", async ({ page }) => {
        await pasteFromClipboard(page, `${KEY}\n${form(55648, 8, DIGEST)}`);
        await expect(verdict(page)).toContainText("the algorithm must be 13");
        await expect(verdict(page)).toContainText("Fix at the registrar");
        const copy = verdict(page).getByRole("button", { name: "Copy Algorithm" });
        await expect(copy).toBeInViewport({ ratio: 1 });
        await press(page, copy);
        await expect.poll(() => clipboard(page)).toBe("13");
      });

      test("an owner with only the form has the key fetched, and hears that it matches", async ({ page }) => {
        const [tag, algorithm, , ...digest] = readFileSync(`${lab().folder}/dsset-ecdsa.test.`, "utf8")
          .trim()
          .split(/\s+/)
          .slice(3);
        await pasteFromClipboard(page, `Domain: ecdsa.test\n${form(tag, algorithm, digest.join(""))}`);
        await press(page, verdict(page).getByRole("button", { name: /^Fetch the key from 127/ }));
        await expect(verdict(page).getByRole("heading")).toContainText("matches");
        await expect(verdict(page).getByRole("heading")).toBeInViewport();
      });

      test("an operator gets the broken link, its cause, the command and a file for the ticket", async ({ page }) => {
        await page.keyboard.type("expired.test\n");
        await expect(verdict(page).getByRole("heading")).toContainText("expired.test is unreachable");
        await expect(verdict(page)).toContainText(/expired 3 days.*Fix at the DNS host/s);
        await press(page, findings(page).getByRole("button", { name: "Copy the command for BIND" }).first());
        await expect.poll(() => clipboard(page)).toContain("rndc reload expired.test");
        await choose(page, tab(page, "Chain of trust"));
        await expect(page.locator(".graph .flag").first()).toContainText("expired");

        await press(page, button(page, "Export"));
        const file = test.info().outputPath("evidence");
        writeFileSync(file, await downloaded(page, () => press(page, button(page, "Save evidence"))));
        const replayed = JSON.parse(cli(["check", file, "--json", "--anchor", "-"], lab().anchor).stdout);
        expect(replayed.findings[0].code).toBe("rrsig-expired");
      });

      test("an implementer gets the field at fault, and the bytes that were signed with their hash", async ({
        page,
      }) => {
        await pasteFromClipboard(page, "a.example. 60 IN MX \\# 5 000a 056d78");
        await expect(verdict(page)).toContainText(/Exchange|host/i);
        await input(page).press("ControlOrMeta+a");
        await pasteFromClipboard(page, SIGNED.replace("192.0.2.1", "192.0.2.2"));
        await expect(findings(page)).toContainText("rrsig-invalid");
        await choose(page, page.getByRole("option", { name: /^RRSIG/ }));
        await choose(page, tab(page, "Signed data"));
        await press(page, button(page, "Copy as hex"));
        await expect.poll(() => clipboard(page)).toMatch(/^00 01 0d 03 00 00 0e 10 .* 00 04 c0 00 02 02$/);
        const signed = Buffer.from((await clipboard(page)).replaceAll(" ", ""), "hex");
        const hash = Buffer.from(await crypto.subtle.digest("SHA-256", signed)).toString("hex");
        await expect(page.getByRole("tabpanel", { name: "Signed data" })).toContainText(new RegExp(hash, "i"));
      });

      test("a student has a field explained, edits it, and passes on a link", async ({ page }) => {
        await press(page, button(page, "A key and its DS"));
        await expect(dump(page)).toBeVisible();
        await expect(selectedField(page)).toContainText(/Flags.*257.*RFC 4034/s);
        const sep = page.getByRole("checkbox", { name: "SEP" });
        if (means === "pointer") await sep.click();
        else await tabTo(page, sep).then(() => page.keyboard.press("Space"));
        await expect(input(page)).toContainText("DNSKEY 256");
        await expect(findings(page)).toContainText("ds-wrong-flags");

        await press(page, button(page, "Export"));
        await press(page, button(page, "Share link"));
        await press(page, button(page, "Copy the link"));
        await expect.poll(() => clipboard(page)).toContain("#share=");
        const other = await page.context().newPage();
        await other.goto(await clipboard(page));
        await expect(findings(other)).toContainText("ds-wrong-flags");
      });
    });
  }
}
