// The learner puts the steps of a rollover in order, and the core says what each does to people.
import type { JSX } from "preact";
import { useCallback, useState } from "preact/hooks";
import { ChangePicture } from "../components/change-picture";
import { Notice } from "../components/inputs";
import { coreOf } from "../core/cores";
import { ACTIONS, changesIn, rolloverState, START, type State, WAIT } from "../learn/rollover";
import { useResult } from "../state/use-result";

const sideOf = (state: State) => ({ text: rolloverState(state), files: [] });

export function RolloverLesson(): JSX.Element {
  const [steps, setSteps] = useState<string[]>([]);
  const { value: report, busy } = useResult(
    useCallback(() => {
      const [before, after] = changesIn(steps).at(-1) ?? [START, START];
      return coreOf("learn").call("change", sideOf(before), sideOf(after), {});
    }, [steps]),
  );
  const isOutage = report?.status === "error";
  const isDone = Object.keys(ACTIONS).every((action) => steps.includes(action));
  // After an outage the only way on is back.
  const isOpen = (step: string): boolean =>
    !busy &&
    !isOutage &&
    !isDone &&
    (step === WAIT ? steps.length > 0 && steps.at(-1) !== WAIT : !steps.includes(step));
  return (
    <div class="card padded stack">
      <div class="row" role="toolbar" aria-label="Steps to take">
        {[...Object.keys(ACTIONS), WAIT].map((step) => (
          <button
            key={step}
            type="button"
            aria-disabled={!isOpen(step)}
            onClick={() => isOpen(step) && setSteps([...steps, step])}
          >
            {step}
          </button>
        ))}
        <button
          type="button"
          class="small"
          aria-disabled={steps.length === 0}
          onClick={() => setSteps(steps.slice(0, -1))}
        >
          Take the last step back
        </button>
      </div>
      <ol aria-label="Steps taken" class="plan">
        {steps.map((step, index) => (
          <li key={index}>{step}</li>
        ))}
      </ol>
      <div role="status" aria-label="Verdict">
        {report && !busy && steps.length > 0 && (
          <Notice tone={isOutage ? "error" : "ok"}>
            {isDone && !isOutage ? "The key is rolled, and nobody noticed." : report.headline.consequence}
          </Notice>
        )}
      </div>
      {report?.change && <ChangePicture key={steps.join()} change={report.change} />}
    </div>
  );
}
