import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { findings, paste, records, root, tab, test, verdict, visit } from "./helpers";

test.describe.configure({ mode: "parallel" });

const zone = readFileSync(`${root}www/src/gallery/zone-nsec.txt`, "utf8").split("\n");

/** What dig prints for one server's answer, which `change` may spoil. */
function reply(server, name, type, change = (same) => same) {
  const answer = zone.filter((line) => line.startsWith(`${name} `) && line.includes(` IN RRSIG ${type} `));
  answer.push(...zone.filter((line) => line.startsWith(`${name} `) && line.includes(` IN ${type} `)));
  return `;; ->>HEADER<<- opcode: QUERY, status: NOERROR, id: 1
;; flags: qr aa; QUERY: 1, ANSWER: ${answer.length}, AUTHORITY: 0, ADDITIONAL: 1
; EDNS: version: 0, flags: do; udp: 1232
;; QUESTION SECTION:
;${name} IN ${type}
;; ANSWER SECTION:
${change(answer.join("\n"))}

;; SERVER: ${server}#53(${server}) (UDP)

`;
}

test("pasted replies of several servers are laid out by server, and two can be compared", async ({ page }) => {
  const stale = (text) => text.replace("192.0.2.2", "192.0.2.99");
  const servers = ["192.0.2.51", "192.0.2.52", "192.0.2.53"];
  const text = servers.map(
    (server, index) =>
      reply(server, "shop.test.", "DNSKEY") + reply(server, "mail.shop.test.", "A", index === 2 ? stale : undefined),
  );
  await visit(page);
  await paste(page, text.join(""));
  await expect(verdict(page)).toContainText("1 of 3 servers of shop.test");
  await expect(findings(page)).toContainText("dig @192.0.2.53");
  await tab(page, "Servers").click();
  await page.getByRole("button", { name: "Compare mail.shop.test. A" }).click();
  await expect(page.getByRole("region", { name: /^Two replies/ }).locator("mark")).toHaveText([
    /192.0.2.2$/,
    /192.0.2.99$/,
  ]);
  await page.getByRole("button", { name: /version B/ }).click();
  await expect(records(page).and(page.getByRole("option", { selected: true }))).toContainText("mail.shop.test");
});

test("a signature that fails shows who made it", async ({ page }) => {
  const gallery = (name) => readFileSync(`${root}www/src/gallery/${name}.txt`, "utf8");
  await visit(page, "", { anchors: gallery("anchor") });
  for (const [name, shown] of [
    ["edited-rsa", /over other data.*The hash that was signed/s],
    ["twin-key", /point has tag.*As a key/s],
  ]) {
    await paste(page, gallery(name));
    await expect(verdict(page)).toContainText(name === "twin-key" ? "A key that is not published" : "did make it");
    await tab(page, "Who made it").click();
    await expect(page.getByRole("tabpanel", { name: "Who made it" })).toContainText(shown);
  }
});
