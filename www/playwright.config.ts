import { execFileSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

export const chromiumOptions = {
  executablePath:
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  // Only loopback resolves, so no test can reach a real resolver, even by mistake.
  args: [
    "--disable-background-networking",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ],
};

export default defineConfig({
  testDir: "tests",
  globalSetup: "./tests/global-setup.ts",
  // This one prints the reasons for failures last, where a log's reader looks.
  reporter: "dot",
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  use: { launchOptions: chromiumOptions, viewport: { width: 1440, height: 900 } },
});
