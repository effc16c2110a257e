import type { JSX } from "preact";
import type { Difference } from "#core/dnssec_lens.js";
import { Sign, VERDICT_TONES } from "./status";

interface Props {
  names: [first: string, second: string];
  difference: Difference;
  onClose(): void;
}

export function DifferenceView({ names, difference, onClose }: Props): JSX.Element {
  const { summary, verdicts, summaries, changes, changes_omitted } = difference;
  return (
    <section class="card padded stack" aria-label="Comparison">
      <div class="row">
        <h2 class="grow">{summary}</h2>
        <button type="button" class="small" onClick={onClose}>
          Close
        </button>
      </div>
      {([0, 1] as const).map((side) => (
        <p key={side} class="row">
          <Sign tone={VERDICT_TONES[verdicts[side]]} />
          <span class="grow">
            <strong>{names[side]}:</strong> {summaries[side]}
          </span>
        </p>
      ))}
      <ul class="changes">
        {changes.map(({ added, description, record }) => (
          <li key={record} class={added ? "ok" : "error"} title={record}>
            <strong>{added ? "+ came" : "− went"}</strong> <code>{description}</code>
          </li>
        ))}
      </ul>
      {changes_omitted > 0 && <p class="muted">{changes_omitted} more changes are not shown.</p>}
    </section>
  );
}
