import { fileURLToPath } from "node:url";
import { startLab } from "./lab/lab";
import { serveSite } from "./servers";

export default async function setUp(): Promise<() => Promise<void>> {
  const lab = await startLab();
  const site = await serveSite(fileURLToPath(new URL("../../dist", import.meta.url)));
  process.env.LAB = JSON.stringify({ ...lab, site: site.url });
  return async () => {
    site.stop();
    await lab.stop();
  };
}
