// Files, links, settings and drafts: nothing is lost, and nothing is kept that should not be.
import { readFileSync } from "node:fs";
import { expect, test as plainTest } from "@playwright/test";
import {
  button,
  clipboard,
  downloaded,
  findings,
  fromMenu,
  input,
  lab,
  openFiles,
  paste,
  pick,
  RFC_4034_EXAMPLE,
  records,
  root,
  TOY,
  tab,
  test,
  verdict,
  visit,
} from "./helpers";

const stored = (name) => readFileSync(`${root}tests/data/stored/${name}`);
const storage = (page) => page.evaluate(() => JSON.stringify([localStorage, sessionStorage]));

async function sharedLink(page) {
  await fromMenu(page, "Export", "Share link");
  return page.locator(".shared-link code").innerText();
}

test("several files are read as one set, picked or dropped", async ({ page }) => {
  await visit(page);
  const [key, ds] = RFC_4034_EXAMPLE.split(/(?<=60485\n)/);
  await openFiles(page, key, Buffer.from(`\ufeff${ds}`, "utf16le"));
  await expect(verdict(page)).toContainText("The DS matches key 60485");
  await button(page, "Clear").click();
  await expect(records(page)).toHaveCount(0);
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "key"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, key);
  await expect(input(page)).toContainText("key id = 60485");
});

test("a missing owner is asked for, and prose is dimmed", async ({ page }) => {
  await visit(page);
  const bare = RFC_4034_EXAMPLE.replace(/dskey.example.com. 86400 IN \w+ |[()]|;.*/g, "").replace(/\n +/g, " ");
  await paste(page, `Dear support, here they are\n${bare}`);
  await expect(page.locator(".dimmed")).toContainText("Dear support");
  await page.getByLabel("Which domain is this for?").fill("dskey.example.com");
  await expect(verdict(page)).toContainText("The DS matches key 60485");
});

test("a link carries the input, place, clock and types, says so, and stores nothing", async ({ page, browser }) => {
  await visit(page, "", { types: TOY, anchors: "" });
  await paste(page, `${RFC_4034_EXAMPLE}\na. 1 IN TOY RED b.`);
  await page.getByLabel("Check at").selectOption("+7d");
  await records(page).nth(1).click();
  await tab(page, "DS digest").click();
  const other = await browser.newPage();
  await other.goto(await sharedLink(page));
  await expect(records(other).nth(2)).toContainText("TOY");
  await expect(tab(other, "DS digest")).toHaveAttribute("aria-selected", "true");
  await expect(other.getByText(/brought its own settings/).locator("..")).toContainText(/Clock:.*TOY:65300/s);
  await other.waitForTimeout(500);
  expect(await storage(other)).toBe("[{},{}]");
  await other.close();
});

test("an input too large for a link is offered as a file", async ({ page }) => {
  await visit(page);
  await paste(page, Array.from({ length: 2000 }, () => `${crypto.randomUUID()}. 1 IN A 192.0.2.1`).join("\n"));
  await expect(verdict(page)).toContainText("2000");
  await fromMenu(page, "Export", "Share link");
  const file = await downloaded(page, () => button(page, "Save as a file").click());
  expect(file.toString().split("\n")).toHaveLength(2000);
});

test("a private key gets a warning, and reaches no storage, link or report", async ({ page }) => {
  const secret = "GU6SnQ/Ou+xC5RumuIUIuJZteXT2z0O/ok1s38Et6mQ=";
  await visit(page);
  await paste(page, `${RFC_4034_EXAMPLE}\nPrivate-key-format: v1.2\nPrivateKey: ${secret}`);
  await expect(findings(page)).toContainText("private-key");
  await expect.poll(() => storage(page)).toContain("PrivateKey");
  expect(await storage(page)).not.toContain(secret.slice(0, 12));
  await fromMenu(page, "Export", "Copy as Markdown");
  await expect.poll(() => clipboard(page)).toContain("private-key");
  expect(await clipboard(page)).not.toContain(secret.slice(0, 12));
  await page.keyboard.press("Escape");
  await page.goto(await sharedLink(page));
  await expect(input(page)).toContainText("PrivateKey: ****");
});

test("settings, archives and links from format 1 still open", async ({ page }) => {
  await visit(page, "", JSON.parse(stored("settings-1.json")));
  await expect(button(page, "Anchors: yours, DSA on")).toBeVisible();
  await openFiles(page, stored("secure-1.bin"));
  await expect(verdict(page)).toContainText("Secure");
  await expect(page.getByText(/by the input's own claim/)).toBeVisible();
  await button(page, "Export").click();
  await pick(page, "Compare with a file", `${root}tests/data/stored/absent-1.txt`);
  await expect(page.getByRole("region", { name: "Comparison" })).toContainText("secure to bogus");
  await page.goto(`${lab().site}#build=TOY`);
  await expect(page.getByLabel("Colour")).toBeVisible();
  await page.goto(`${lab().site}#lookup`);
  await button(page, "Anchors: yours, DSA on").click();
  await expect(page.getByLabel("Resolver for lookups URL")).toHaveValue("https://resolver.example/dns-query");
  await page.goto(`${lab().site}#share=${stored("link-1.txt").toString().trim()}`);
  await expect(page.getByText(/brought its own settings/)).toBeVisible();
});

test("Back and reload keep the text and the place", async ({ page }) => {
  await visit(page);
  await paste(page, RFC_4034_EXAMPLE);
  await records(page).nth(1).click();
  await tab(page, "Diagram").click();
  await page.getByRole("link", { name: "Learn" }).click();
  await page.goBack();
  await expect(input(page)).toContainText("60485");
  await expect.poll(() => storage(page)).toContain("60485");
  await page.reload();
  await expect(verdict(page)).toContainText("60485");
  await expect(records(page).nth(1)).toHaveAttribute("aria-selected", "true");
  await expect(tab(page, "Diagram")).toHaveAttribute("aria-selected", "true");
});

test("a reload names the files that it has closed, until they are opened again", async ({ page }) => {
  await visit(page);
  await paste(page, RFC_4034_EXAMPLE);
  const file = `${root}tests/data/stored/anchor.txt`;
  await pick(page, "Open files", file);
  await expect.poll(() => storage(page)).toContain("anchor.txt");
  await expect.poll(() => storage(page)).toContain("60485");
  const notice = page.getByText("Not checked: anchor.txt");
  for (let reloads = 0; reloads < 2; reloads++) {
    await page.reload();
    await expect(notice).toBeVisible();
  }
  await pick(page, "Open files", file);
  await expect(notice).toBeHidden();
});

// Not our `test`, which would fail on the uncaught error that this one provokes.
plainTest("a crash in the core gives a message and a fresh worker, with the input kept", async ({ page }) => {
  await visit(page);
  await button(page, "A key and its DS").click();
  await expect(verdict(page)).toContainText("The DS matches");
  // The core calls out for the time, so this traps in the middle of a check. It waits for the check of this very
  // text: a crash in the page's background work would leave that check to a fresh worker.
  const text = `${RFC_4034_EXAMPLE}\n; crash`;
  await page.workers()[0].evaluate((fatal) => {
    const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
    const trap = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
    Object.defineProperty(MessageEvent.prototype, "data", {
      get() {
        const request = get.call(this);
        if (request.name === "open" && request.parameters.includes(fatal)) Date.now = trap;
        return request;
      },
    });
  }, text);
  await paste(page, text);
  await expect(verdict(page)).toContainText("crashed");
  await button(page, "Try again").click();
  await expect(verdict(page)).toContainText("The DS matches key 60485");
});
