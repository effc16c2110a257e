import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const lab = () => JSON.parse(process.env.LAB ?? "{}");

export const RFC_4034_EXAMPLE = `dskey.example.com. 86400 IN DNSKEY 256 3 5 ( AQOeiiR0GOMYkDshWoSKz9Xz
  fwJr1AYtsmx3TGkJaNXVbfi/ 2pHm822aJ5iI9BMzNXxeYCmZ DRD99WYwYqUSdjMmmAphXdvx egXd/M5+X7OrzKBaMbCVdFLU
  Uh6DhweJBjEVv5f2wwjM9Xzc nOf+EPbtG9DMBmADjFDc2w/r ljwvFw== ) ;  key id = 60485
dskey.example.com. 86400 IN DS 60485 5 1 ( 2BB183AF5F22588179A53B0A
  98631FAD1A292118 )`;

export const LAPTOP = { width: 1440, height: 900 };
export const PHONE = { width: 360, height: 740 };

export const TOY = "TOY:65300:A A toy record\n    I1[RED=1,BLUE=2]:colour Its colour\n    N:maker Who made it\n";

/** Every test also fails on an uncaught error or a breach of the content security policy. */
export const test = base.extend({
  permissions: ["clipboard-read", "clipboard-write"],
  page: async ({ page }, use) => {
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => /Content.Security.Policy/.test(message.text()) && problems.push(message.text()));
    await use(page);
    expect(problems).toEqual([]);
  },
});

export const verdict = (page: Page) => page.getByRole("status", { name: "Verdict" });
export const input = (page: Page) => page.getByRole("textbox", { name: "Input", exact: true });
export const records = (page: Page) => page.getByRole("listbox", { name: "Records" }).getByRole("option");
export const selectedField = (page: Page) => page.getByRole("note", { name: "Selected field" });
export const findings = (page: Page) => page.getByRole("region", { name: "Findings" });
export const pane = (page: Page, name: string) => page.getByRole("region", { name, exact: true });
export const dump = (page: Page) => page.getByRole("listbox", { name: "Bytes" });
export const byte = (page: Page, offset: number) => page.getByRole("option", { name: new RegExp(`^Byte ${offset}:`) });
export const tab = (page: Page, name: string) => page.getByRole("tab", { name, exact: true });
export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });

export async function paste(page: Page, text: string, editor = input(page)) {
  await editor.focus();
  await page.keyboard.press("ControlOrMeta+a");
  await editor.evaluate((element, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

export async function downloaded(page: Page, start: () => Promise<unknown>) {
  const [download] = await Promise.all([page.waitForEvent("download"), start()]);
  return readFileSync(await download.path());
}

export async function pick(page: Page, buttonName: string, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button(page, buttonName).click()]);
  await chooser.setFiles(files);
}

export function openFiles(page: Page, ...contents: (string | Buffer)[]) {
  const files = contents.map((content, index) => ({
    name: `file-${index}`,
    mimeType: "",
    buffer: Buffer.from(content),
  }));
  return pick(page, "Open files", files);
}

/** Opens the page as someone whose saved settings point at the lab. */
export async function visit(page: Page, hash = "", settings = {}) {
  await useLab(page, settings);
  await page.goto(lab().site + hash);
  await expect(page.getByRole("navigation")).toBeVisible();
}

export async function useLab(page: Page, settings = {}) {
  const stored = JSON.stringify({ version: 1, resolver: lab().doh, anchors: lab().anchor, ...settings });
  await page.addInitScript((value) => {
    if (!localStorage.getItem("dnssec-lens.settings")) localStorage.setItem("dnssec-lens.settings", value);
  }, stored);
}

/** Types a name, perhaps with a type, over what is in the box. */
export async function lookUp(page: Page, question: string) {
  await input(page).press("ControlOrMeta+a");
  await page.keyboard.type(question);
  await page.keyboard.press("Enter");
}

export async function fromMenu(page: Page, menu: string, item: string) {
  await button(page, menu).click();
  await page.getByRole("toolbar", { name: menu }).getByRole("button", { name: item, exact: true }).click();
}

export async function tabTo(page: Page, target: Locator) {
  await expect(target).toBeVisible();
  for (let stops = 0; stops < 80; stops++) {
    if (await target.evaluate((element) => element.matches(":focus"))) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`Tab never reaches ${target}`);
}

export async function boxOf(target: Locator) {
  await expect(target).toBeVisible();
  return target.evaluate((element) => element.getBoundingClientRect().toJSON() as DOMRect);
}

/** The editor draws only the lines in view, so the text comes from its state. */
export const textIn = (editor: Locator) => editor.evaluate((element) => element.cmTile.view.state.doc.toString());
export const clipboard = (page: Page) => page.evaluate(() => navigator.clipboard.readText());

/** LENS names another build of the command, such as a release one. */
export const command = process.env.LENS ?? `${root}target/debug/dnssec-lens`;

export function cli(words: string[], stdin = "") {
  return spawnSync(command, words, { input: stdin, encoding: "utf8" });
}
