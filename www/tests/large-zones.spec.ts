import { mkdirSync, readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { openFiles, records, test, verdict, visit } from "./helpers";
import { signZone, zoneFile } from "./lab/sign";

// Enough signatures for the batches to go to helper workers and to WebCrypto.
for (const algorithm of ["ECDSAP256SHA256", "ED25519", "RSASHA256"]) {
  test(`the one bad signature among 4000 is found with ${algorithm}`, async ({ page }) => {
    const folder = test.info().outputPath("zone");
    mkdirSync(folder, { recursive: true });
    signZone(folder, "big.test.", "$GENERATE 1-2000 host$ A 192.0.2.1", { algorithm });
    const zone = readFileSync(`${folder}/${zoneFile("big.test.")}`, "utf8");
    await visit(page);
    await openFiles(page, zone.replace(/^(host1234\..*)192.0.2.1$/m, "$1192.0.2.2"));
    await expect(verdict(page)).toContainText("host1234.big.test A");
    await expect(page.getByRole("region", { name: "Findings" })).toContainText("4003 signatures are valid");
    expect(await records(page).count()).toBeLessThan(100);
    // The whole address: a part of it could also be part of the random key tag in the signature's row.
    await page.getByLabel("Filter records").fill("host1999.big.test. A 192.0.2.1");
    await expect(records(page)).toHaveCount(1);
  });
}
