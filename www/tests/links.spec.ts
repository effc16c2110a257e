// Every form of link that has been released, from a cold start.
import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { input, lab, root, test, verdict, visit } from "./helpers";

const LINKS = {
  "#inspect": "Try an example",
  "#lookup": "Try an example",
  "#lookup=www.ecdsa.test/A": /192\.0\.2\.1.*Secure/s,
  "#lookup=www.ecdsa.test%2FAAAA": /no AAAA.*Secure/s,
  "#lookup=ecdsa.test/48": /DNSKEY.*Secure/s,
  "#lookup=ecdsa.test": /ecdsa.test.*Secure/s,
  "#build": "IN MX 10 mail.example.com.",
  "#build=SRV": /Priority.*Weight.*Port/s,
  "#build=33": /Priority.*Weight.*Port/s,
  "#learn": "Broken domains to diagnose",
  "#learn=key-tags": /Key tags.*55648/s,
  "#learn=case-3": /Read over the phone.*Step 1 of 2/s,
};

for (const [hash, shown] of Object.entries(LINKS)) {
  test(`${hash} opens`, async ({ page }) => {
    await visit(page, hash);
    await expect(page.getByRole("main")).toContainText(shown);
  });
}

test("a link that names the user's own resolver is followed at once", async ({ page }) => {
  await visit(page, `#lookup=www.ecdsa.test/A&doh=${encodeURIComponent(lab().doh)}`);
  await expect(verdict(page)).toContainText("Secure");
  await expect(input(page)).toHaveText("www.ecdsa.test A");
});

test("a share link of format 1 opens, and one that was cut short says so", async ({ page }) => {
  const packed = readFileSync(`${root}tests/data/stored/link-1.txt`, "utf8").trim();
  await visit(page, `#share=${packed}`);
  await expect(verdict(page)).toContainText(/Read 1 record.*Checked at 2030-01-01/s);
  await visit(page, `#share=${packed.slice(0, 40)}`);
  await expect(page.getByRole("alert")).toContainText("link");
});
