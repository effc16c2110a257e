// What real tools print, and real validators log, about the lab's zones: a failure is never reported as fine.
import { writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { cli, lab } from "./helpers";
import { CLIENTS } from "./lab/clients";
import { type Transcript, transcripts } from "./lab/transcripts";
import { VALIDATORS } from "./lab/validators";
import { ZONES } from "./lab/zones";
import { hasNamespaces } from "./probe-lab/lab";

test.skip(!hasNamespaces(), "The tools run in a network namespace.");

const zoneOf = ({ label }: Transcript) => ZONES.find((zone) => zone.label === label);
const isBroken = (transcript: Transcript) => zoneOf(transcript)?.verdict === "bogus";
const printedBy = (tool: string) => transcripts(lab()).filter((transcript) => transcript.tool === tool);
const pastes = ({ command, output }: Transcript) => [`$ ${command}\n${output}`, output];

/** Matches the zone's name, or that of the zone its alias leads to, if `text` has it. */
function domainIn(text: string, transcript: Transcript): RegExp | undefined {
  const target = zoneOf(transcript)?.records?.match(/CNAME \S*?([\w-]+)\.test\./)?.[1];
  const pattern = (...labels: string[]) => new RegExp(`(?<![\\w-])(${labels.join("|")})\\.test\\b`, "i");
  const named = [transcript.label, ...(target ? [target] : [])].filter((label) => pattern(label).test(text));
  return named.length > 0 ? pattern(...named) : undefined;
}

/** Without the lines that quote the input: a syntax error that points at the name has not understood it. */
const ownWords = (report: string) => report.replace(/^ +\|.*$/gm, "");

function check(paste: string, ...words: string[]) {
  const file = test.info().outputPath("paste");
  writeFileSync(file, paste);
  const run = cli(["check", file, "--anchor", "-", ...words], lab().anchor);
  // A crash also has a status that is not 0.
  expect(run.stdout, `a report on:\n${paste}\n${run.stderr}`).not.toBe("");
  return { ...run, exchange: `${paste}\n--- exit status ${run.status} ---\n${run.stdout}` };
}

for (const { tool, failure } of [...CLIENTS, ...VALIDATORS]) {
  test(`${tool}: a failure is reported, with its domain`, () => {
    const failures = printedBy(tool).filter((transcript) => isBroken(transcript) && failure.test(transcript.output));
    expect(failures.length, "zones for which the tool showed a failure").toBeGreaterThan(0);

    const problems: string[] = [];
    let firstExchange = "";
    for (const transcript of failures) {
      for (const paste of pastes(transcript)) {
        const { status, stdout, exchange } = check(paste);
        const domain = domainIn(paste, transcript);
        const faults = [
          status === 0 && "exit status 0",
          stdout.startsWith("OK") && "starts with OK",
          domain && !domain.test(ownWords(stdout)) && "domain not named",
        ].filter(Boolean);
        if (faults.length === 0) continue;
        const form = paste === transcript.output ? "without" : "with";
        problems.push(`${transcript.label}, ${form} the command: ${faults.join(", ")}`);
        firstExchange ||= exchange;
      }
    }
    expect(problems, firstExchange).toEqual([]);
  });

  test(`${tool}: a good zone raises no alarm`, () => {
    const [good] = printedBy(tool).filter((transcript) => !isBroken(transcript));
    expect(good.output).not.toMatch(failure);
    const hasNothingToSay = VALIDATORS.some((validator) => validator.tool === tool) && !domainIn(good.output, good);

    for (const paste of pastes(good)) {
      const { status, exchange } = check(paste);
      if (hasNothingToSay) {
        const { findings } = JSON.parse(check(paste, "--json").stdout);
        const errors = findings.filter(({ severity }) => severity === "error").map(({ code }) => code);
        expect
          .soft(
            errors.filter((code) => code !== "input-unreadable"),
            exchange,
          )
          .toEqual([]);
      } else {
        // drill's traces print only a part of each key and signature, so nothing can be told from them.
        expect.soft(status, exchange).toBe(/^drill -(S|DT)/.test(tool) ? 2 : 0);
      }
    }
  });
}
