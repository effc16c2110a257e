// Times `checkup --file` on a list of signed domains and on a tenth of it. The argument is how many, by default 1,000.
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import type { Lab } from "../tests/lab/lab";
import { serve } from "../tests/servers";
import { serveDomains } from "./bench-domains";

const RUNS = 3;
const command = process.env.LENS ?? fileURLToPath(new URL("../../target/release/dnssec-lens", import.meta.url));

interface Run {
  seconds: number;
  megabytes: number;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** GNU time tells the peak memory, which Node cannot learn of a child. */
async function checkAll(lab: Lab, domains: string[], doh = lab.doh): Promise<Run> {
  writeFileSync(join(lab.folder, "domains"), domains.join("\n"));
  writeFileSync(join(lab.folder, "anchor"), lab.anchor);
  const words = ["checkup", "--file", "domains", "--rate", "100000", "--anchor", "anchor", "--doh", doh];
  // The empty environment keeps any proxy out of the way.
  const options = { cwd: lab.folder, env: {}, maxBuffer: 1 << 28 };
  const start = performance.now();
  const { stdout } = await promisify(execFile)(
    "/usr/bin/time",
    ["-f", "%M", "-o", "memory", command, ...words],
    options,
  );
  const seconds = (performance.now() - start) / 1000;
  const secure = stdout.match(/^\S+ +secure /gm)?.length ?? 0;
  if (secure !== domains.length) throw new Error(`Only ${secure} of ${domains.length} domains are secure:\n${stdout}`);
  return { seconds, megabytes: Number(readFileSync(join(lab.folder, "memory"), "utf8")) / 1024 };
}

async function countQueries(lab: Lab, domains: string[]): Promise<number> {
  let queries = 0;
  const counter = await serve(async (request, response) => {
    queries++;
    const reply = await fetch(new URL(request.url ?? "", lab.doh));
    response.writeHead(reply.status, { "content-type": "application/dns-message" });
    response.end(Buffer.from(await reply.arrayBuffer()));
  });
  await checkAll(lab, domains, `${counter.url}/dns-query`).finally(counter.stop);
  return queries;
}

/** Prints the figures for one list, and returns its time. */
async function measure(lab: Lab, domains: string[]): Promise<number> {
  // The pass that counts is not timed, and leaves every answer in the resolver's cache.
  const queries = (await countQueries(lab, domains)) / domains.length;
  const runs: Run[] = [];
  while (runs.length < RUNS) runs.push(await checkAll(lab, domains));
  const seconds = median(runs.map((run) => run.seconds));
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  console.log(
    `${domains.length} domains: ${seconds.toFixed(2)} s, ${queries.toFixed(1)} queries each, ${megabytes.toFixed(0)} MiB at most`,
  );
  return seconds;
}

const count = Number(process.argv[2] ?? 1000);
if (!(count > 0 && count % 10 === 0)) throw new Error("The number of domains must be a multiple of ten.");
const domains = Array.from({ length: count }, (_, index) => `domain${index}.test.`);
console.error(`Signing ${count} zones`);
const lab = await serveDomains(domains);
try {
  const short = await measure(lab, domains.slice(0, count / 10));
  const long = await measure(lab, domains);
  console.log(`Ten times the list takes ${(long / short).toFixed(1)} times as long (medians of ${RUNS} runs).`);
} finally {
  await lab.stop();
}
