// A broken domain as a puzzle: find the faulty record, then name the cause. The core's own report marks the answers.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Item } from "#core/dnssec_lens.js";
import { Sign } from "../components/status";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { CAUSES } from "../learn/cases";

interface Props {
  opened: Opened;
  selected?: Item;
  /** Varies the wrong answers from case to case. */
  number: number;
  onDone(isSolved: boolean): void;
}

function choicesFor(right: string, number: number): string[] {
  const others = Object.keys(CAUSES).filter((code) => code !== right);
  const wrong = [0, 1, 2].map((pick) => others[(number * 5 + pick * 4) % others.length] ?? "");
  return wrong.toSpliced((number * 3) % 4, 0, right);
}

export function Exercise({ opened, selected, number, onDone }: Props): JSX.Element {
  const [isFound, setFound] = useState(false);
  const [feedback, setFeedback] = useState("");
  const [hintsShown, setHintsShown] = useState(0);
  const error = opened.report.findings.find(({ severity, code }) => severity === "error" && code in CAUSES);
  const reveal = (
    <button type="button" class="small" onClick={() => onDone(false)}>
      Reveal the diagnosis
    </button>
  );
  if (!error) return <div class="padded row">The example has been changed, and no longer has its fault. {reveal}</div>;

  const brokenZone = opened.report.chain?.steps.find(({ status }) => status === "error")?.zone;
  const hints = [`The chain of trust holds until it reaches ${brokenZone}`, CAUSES[error.code]?.hint];
  const pickRecord = async (): Promise<void> => {
    const { slot, report } = opened;
    const position = report.findings.indexOf(error);
    const isRight = selected !== undefined && (await coreOf(slot).call("isAtFault", slot, position, selected));
    setFound(isRight);
    const miss = selected ? "That record is sound. Try another." : "First select a record in the list.";
    setFeedback(isRight ? "Right, that is where it breaks." : miss);
  };
  const pickCause = (code: string): void =>
    code === error.code ? onDone(true) : setFeedback("That is not it. Look at the record's fields again.");
  return (
    <div class="padded stack exercise">
      <h3>{isFound ? "Step 2 of 2. What is the cause?" : "Step 1 of 2. Select the faulty record in the list."}</h3>
      <div class="choices">
        {/* The first button keeps its place, and so the focus, from one step to the next. */}
        {(isFound ? choicesFor(error.code, number) : [""]).map((code, index) => (
          <button key={index} type="button" onClick={() => (isFound ? pickCause(code) : pickRecord())}>
            {CAUSES[code]?.cause ?? "The selected record is the faulty one"}
          </button>
        ))}
      </div>
      <div class="stack" aria-live="polite">
        {feedback && (
          <p>
            <strong>{feedback}</strong>
          </p>
        )}
        {hints.slice(0, hintsShown).map((hint) => (
          <p key={hint} class="tick fine">
            <Sign tone="info" /> {hint}
          </p>
        ))}
      </div>
      <p class="row">
        <button
          type="button"
          class="small"
          aria-disabled={hintsShown >= hints.length}
          onClick={() => setHintsShown(hintsShown + 1)}
        >
          Give a hint
        </button>
        {reveal}
      </p>
    </div>
  );
}
