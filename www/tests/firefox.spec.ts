// The main paths in Debian's Firefox, which Playwright cannot drive, over WebDriver BiDi.
import { execFileSync } from "node:child_process";
import { expect, test } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { lab, RFC_4034_EXAMPLE, root } from "./helpers";

test("paste, bytes, lookup, build, gallery and the single file work in Firefox", async () => {
  test.slow();
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath:
      process.env.FIREFOX ??
      execFileSync("sh", ["-c", "command -v firefox-esr || command -v firefox"]).toString().trim(),
    // No name resolves, so Firefox's own background requests go nowhere.
    extraPrefsFirefox: { "network.dns.disabled": true },
  });
  try {
    const page = await browser.newPage();
    await page.setViewport({ width: 1440, height: 900 });
    const shows = (text, selector = "[role=status]") =>
      expect
        .poll(
          () =>
            page.$$eval(selector, (all) =>
              all
                .filter((one) => one.offsetParent)
                .map((one) => one.textContent)
                .join(),
            ),
          { timeout: 30_000 },
        )
        .toContain(text);
    const go = (hash) => page.evaluate((next) => location.assign(next), hash);

    await page.goto(lab().site);
    await page.evaluate(
      (settings) => localStorage.setItem("dnssec-lens.settings", settings),
      JSON.stringify({ resolver: lab().doh, anchors: lab().anchor }),
    );
    await page.reload();
    await page.locator(".welcome button::-p-text(A key and its DS)").click();
    await shows("The DS matches");
    await page.locator("button::-p-text(Clear)").click();
    await page.locator(">>> [role=textbox]").click();
    await page.keyboard.type(RFC_4034_EXAMPLE.replace(/\n +/g, " "));
    await shows("The DS matches key 60485");
    await page.locator('[role=option][aria-label^="Byte 32:"]').click();
    await shows("5 (RSASHA1)", "[role=note]");

    await go("#lookup=www.ed25519.test/A");
    await shows("Secure");
    await go("#lookup=www.expired.test/A");
    await shows("Bogus");
    await go("#build=MX");
    await shows("example.com. 3600 IN MX 10 mail.example.com.", ".copyable");
    await go("#learn=case-3");
    await page.locator("button::-p-text(Reveal)").click();
    await shows("hex digit");
    await go("#lookup=bare-www.test/");
    await shows("web is broken");

    await page.goto(`file://${root}dist/dnssec-lens.html`);
    await page.locator(".welcome button::-p-text(A key and its DS)").click();
    await shows("The DS matches");
  } finally {
    await browser.close();
  }
});
