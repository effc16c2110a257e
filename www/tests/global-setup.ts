import { fileURLToPath } from "node:url";
import { cli, TOY } from "./helpers";
import { startLab } from "./lab/lab";
import { DOMAINS, ZONES } from "./lab/zones";
import { serveSite } from "./servers";

/** The built-in types and one more, as the command line publishes them; and that one in French too. */
function publishedTypes(): string {
  const entries = (stanzas: string, ...words: string[]): string[] =>
    cli(["types", "--zone", "--types", "-", "--suffix", "types.test", ...words], stanzas).stdout.split(/^(?=\S)/m);
  const french = entries(TOY.replace("A toy record", "Un jouet"), "TOY", "--language", "fr");
  const belowApex = entries(TOY).filter((entry) => !entry.startsWith("types.test."));
  return [...belowApex, ...french.filter((entry) => entry.startsWith("fr."))].join("");
}

export default async function setUp(): Promise<() => Promise<void>> {
  const lab = await startLab({ "types.test.": publishedTypes() }, [...ZONES, ...DOMAINS]);
  const site = await serveSite(fileURLToPath(new URL("../../dist", import.meta.url)));
  process.env.LAB = JSON.stringify({ ...lab, site: site.url });
  return async () => {
    site.stop();
    await lab.stop();
  };
}
