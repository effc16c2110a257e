// Measures the command line and the page beside the native checkers: `make bench`. Prints Markdown.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { brotliCompressSync } from "node:zlib";
import { type Browser, chromium, type Page } from "@playwright/test";
import { chromiumOptions } from "../playwright.config";
import { SIGNED } from "../src/views/snippets";
import { serveSite } from "../tests/servers";
import { delegationZone, failingZone, ORIGIN, signedZone, sparseZone } from "./bench-zones";

const RUNS = Number(process.env.RUNS ?? 5);
/** Picks rows of the first table: the two largest zones take the peers half an hour. */
const ONLY = new RegExp(process.env.ONLY ?? "");
const path = (relative: string): string => fileURLToPath(new URL(`../../${relative}`, import.meta.url));
const OURS = [path("target/release/dnssec-lens"), "check"];
const PEERS = [["dnssec-verify", "-q", "-o", ORIGIN], ["kzonecheck", "-o", ORIGIN, "-d", "on"], ["ldns-verify-zone"]];
const SIGNATURES = 50_000;
const DELEGATIONS = 400_000;

interface Zone {
  name: string;
  make(): string;
  /** The targets, as shares of the fastest peer's time. The page does not take the largest zones. */
  command: number;
  page?: number;
  /** The command's target for memory, in file sizes. */
  memory?: number;
  fails?: boolean;
}

const ZONES: Zone[] = [
  { name: "P-256", make: () => signedZone("ECDSAP256SHA256", SIGNATURES), command: 0.18, page: 0.5 },
  { name: "Ed25519", make: () => signedZone("ED25519", SIGNATURES), command: 0.2, page: 0.45 },
  { name: "RSA-2048", make: () => signedZone("RSASHA256", SIGNATURES), command: 0.6, page: 1.2 },
  { name: "P-384", make: () => signedZone("ECDSAP384SHA384", SIGNATURES), command: 0.5, page: 1.5 },
  { name: "Ed448", make: () => signedZone("ED448", SIGNATURES), command: 1 },
  { name: "P-256, all failing", make: () => failingZone(SIGNATURES), command: 1, fails: true },
  { name: "400,000 delegations, NSEC", make: () => delegationZone(DELEGATIONS, "NSEC"), command: 0.15, memory: 2 },
  { name: "The same, NSEC3 opt-out", make: () => delegationZone(DELEGATIONS, "NSEC3"), command: 0.15, memory: 2 },
];

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
const against = (value: number, target: number, digits = 2): string =>
  `${value.toFixed(digits)} (target ${target}${value > target ? ", **missed**" : ""})`;
const freezeOf = ({ freeze }: { freeze: number }): string =>
  freeze ? against(freeze, 100, 0) : "under 50 (target 100)";

/** Median seconds, and peak memory in bytes. A checker that misjudges the zone stops the benchmark. */
function timeCommand(words: string[], file: string, runs = RUNS, fails = false): { seconds: number; memory: number } {
  const samples = Array.from({ length: runs }, () => {
    const start = performance.now();
    const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%M", ...words, file], {
      encoding: "utf8",
      maxBuffer: 1 << 30,
    });
    if ((status !== 0) !== fails) throw new Error(`${words[0]} misjudged ${file}: ${stderr}`);
    return { seconds: (performance.now() - start) / 1000, memory: Number(stderr.trim().split("\n").at(-1)) * 1024 };
  });
  return { seconds: median(samples.map((one) => one.seconds)), memory: Math.max(...samples.map((one) => one.memory)) };
}

async function freshPage(browser: Browser, url: string): Promise<Page> {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(url);
  await page.getByRole("heading", { name: "Try an example" }).waitFor();
  // Nobody pastes or picks a file while the page is still being drawn.
  await page.waitForTimeout(1000);
  return page;
}

/** Milliseconds from the next `event` to the frame that shows `text` in the verdict, and the longest task meanwhile. */
function watch(page: Page, event: string, text: string): Promise<{ elapsed: number; freeze: number }> {
  // As a string, since the script runner would wrap named functions in a helper that the page does not have.
  return page.evaluate(`new Promise((resolve) => {
    let start, freeze = 0;
    addEventListener(${JSON.stringify(event)}, () => { start = performance.now(); }, { capture: true, once: true });
    new PerformanceObserver((list) => { for (const task of list.getEntries()) freeze = Math.max(freeze, task.duration); }).observe({ type: "longtask" });
    const observer = new MutationObserver(() => {
      if (!document.querySelector("[role=status]")?.textContent.includes(${JSON.stringify(text)})) return;
      observer.disconnect();
      requestAnimationFrame(() => { const elapsed = performance.now() - start; setTimeout(() => resolve({ elapsed, freeze }), 300); });
    });
    observer.observe(document.body, { subtree: true, childList: true, characterData: true });
  })`);
}

async function timePage(
  browser: Browser,
  url: string,
  file: string,
): Promise<{ seconds: number; freeze: number; memory: number }> {
  const samples = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await freshPage(browser, url);
    const watching = watch(page, "change", "signatures are valid");
    await page.locator("input[type=file][multiple]").setInputFiles(file);
    samples.push({ ...(await watching), memory: Number(await page.workers()[0]?.evaluate("coreMemory()")) });
    await page.close();
  }
  const most = (values: number[]): number => Math.max(...values);
  return {
    seconds: median(samples.map((one) => one.elapsed)) / 1000,
    freeze: most(samples.map((one) => one.freeze)),
    memory: most(samples.map((one) => one.memory)),
  };
}

async function timePaste(browser: Browser, url: string): Promise<number> {
  const samples = [];
  for (let run = 0; run < RUNS; run++) {
    const page = await freshPage(browser, url);
    await page.getByRole("textbox", { name: "Input" }).press("ControlOrMeta+a");
    const watching = watch(page, "paste", "valid");
    await page.getByRole("textbox", { name: "Input" }).evaluate((editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, composed: true }));
    }, SIGNED);
    samples.push((await watching).elapsed);
    await page.close();
  }
  return median(samples);
}

const ASSETS = readdirSync(path("dist/assets")).map((name) => `assets/${name}`);
const BEFORE_TYPING = ["index.html", ...ASSETS.filter((name) => name.endsWith(".css"))];
const WHOLE_SITE = ["index.html", "icon.svg", "service-worker.js", ...ASSETS];

function downloadSize(files: string[]): number {
  return files.reduce((sum, name) => sum + brotliCompressSync(readFileSync(path(`dist/${name}`))).length, 0) / 1000;
}

const site = await serveSite(path("dist"));
const browser = await chromium.launch(chromiumOptions);
try {
  console.log(
    `${cpus().length} cores of ${cpus()[0]?.model}, Chromium ${browser.version()}, median of ${RUNS} runs.\n`,
  );
  console.log(
    `| Zone | ${PEERS.map(([name]) => name).join(" | ")} | Command line | Share | Page | Share |\n|${"---|".repeat(8)}`,
  );
  const notes: string[] = [];
  for (const { name, make, fails, ...targets } of ZONES.filter((zone) => ONLY.test(zone.name))) {
    const file = make();
    const peers = PEERS.map((peer) => timeCommand(peer, file, Math.min(3, RUNS), fails).seconds);
    const [fastest, ours] = [Math.min(...peers), timeCommand(OURS, file, RUNS, fails)];
    const page = targets.page ? { ...(await timePage(browser, site.url, file)), target: targets.page } : undefined;
    const cells = [
      ...[...peers, ours.seconds].map((time) => `${time.toFixed(2)} s`),
      against(ours.seconds / fastest, targets.command),
      ...(page ? [`${page.seconds.toFixed(2)} s`, against(page.seconds / fastest, page.target)] : ["", ""]),
    ];
    console.log(`| ${name} | ${cells.join(" | ")} |`);
    const { size } = statSync(file);
    const inPage = page ? [against(page.memory / size, 5, 1), freezeOf(page)] : ["", ""];
    notes.push(
      `| ${name}, ${(size / 1e6).toFixed(1)} MB | ${against(ours.memory / size, targets.memory ?? 5, 1)} | ${inPage.join(" | ")} |`,
    );
  }
  console.log(
    `\n| Zone | Command line's memory, in file sizes | Core's memory in the page | Longest freeze, ms |\n|---|---|---|---|\n${notes.join("\n")}`,
  );

  const [small, large] = [signedZone("ED25519", 50_000), signedZone("ED25519", 500_000)];
  const [before, after] = [timeCommand(OURS, small), timeCommand(OURS, large)];
  const inEditor = await timePage(browser, site.url, signedZone("ED25519", 10_000));
  console.log("\n| Measure | Result |\n|---|---|");
  console.log(`| Before one can type, with brotli, KB | ${against(downloadSize(BEFORE_TYPING), 60, 0)} |`);
  console.log(`| First visit with brotli, KB | ${against(downloadSize(WHOLE_SITE), 900, 0)} |`);
  console.log(
    `| Paste of a P-256 key, a record and its signature to its verdict, ms | ${against(await timePaste(browser, site.url), 50, 0)} |`,
  );
  console.log(`| Longest freeze with 10,000 signatures, which open in the editor, ms | ${freezeOf(inEditor)} |`);
  console.log(
    `| Time for 500,000 signatures over that for 50,000 (command line, Ed25519) | ${against(after.seconds / before.seconds, 12, 1)} |`,
  );
  const change = timeCommand([path("target/release/dnssec-lens"), "change", small], small);
  console.log(
    `| Time for \`change\` over that for \`check\`, 50,000 signatures | ${against(change.seconds / before.seconds, 3, 1)} |`,
  );
  console.log(
    `| Memory for 500,000 signatures, in file sizes | ${against(after.memory / statSync(large).size, 5, 1)} |`,
  );
  const sparse = sparseZone(2_500_000);
  console.log(
    `| Memory for 2,500,000 unsigned and 20,000 signed delegations, in file sizes | ${against(timeCommand(OURS, sparse, 1).memory / statSync(sparse).size, 2, 1)} |`,
  );
} finally {
  await browser.close();
  site.stop();
}
