// A change over time: what caches may hold in each lane, when that fails, and one resolver's chain at a chosen moment.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { CacheMix, Change } from "#core/dnssec_lens.js";
import { ChainGraph } from "./chain-graph";
import { readableSpan } from "./clock";
import { Sign, VERDICT_TONES } from "./status";

const fails = ({ verdict }: CacheMix): boolean => verdict === "bogus";
const lasts = ({ seconds }: CacheMix): number => seconds ?? Number.MAX_VALUE;
const oldParts = ({ is_old }: CacheMix): number => is_old.filter(Boolean).length;

/** Each moment from which caches can hold something else than before. TTLs differ too much to draw them to scale. */
function momentsOf({ lanes, mixes }: Change): number[] {
  const ends = [...lanes.map((lane) => lane.old_seconds), ...mixes.filter(fails).map((mix) => mix.seconds ?? 0)];
  return [...new Set([0, ...ends])].sort((a, b) => a - b);
}

/** The mixes that some resolver can hold at a moment: those that fail first, then the longest and simplest. */
function possibleAt({ mixes }: Change, moment: number): CacheMix[] {
  const possible = mixes.filter((mix) => lasts(mix) > moment);
  return possible.sort(
    (a, b) => Number(fails(b)) - Number(fails(a)) || lasts(b) - lasts(a) || oldParts(a) - oldParts(b),
  );
}

const nameOf = (moment: number): string => (moment === 0 ? "At the change" : `After ${readableSpan(moment)}`);

function Lanes({ change, moments, shown }: { change: Change; moments: number[]; shown: number }): JSX.Element {
  const marked = (moment: number): string => (moment === shown ? "shown" : "");
  return (
    <table class="lanes" aria-label="What caches may hold">
      <thead>
        <tr>
          <td />
          {moments.map((moment) => (
            <th key={moment} scope="col" class={marked(moment)}>
              {nameOf(moment)}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {change.lanes.map(({ name, old, new: fresh, old_seconds }) => {
          const oldColumns = moments.filter((moment) => moment < old_seconds).length;
          return (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td colSpan={moments.length} class="lane">
                {old !== fresh && oldColumns > 0 && (
                  <div class="old" style={{ width: `${(100 * oldColumns) / moments.length}%` }}>
                    Old: {old}
                  </div>
                )}
                <div class="new">{old === fresh ? `Before and after: ${fresh}` : `New: ${fresh}`}</div>
              </td>
            </tr>
          );
        })}
        <tr>
          <th scope="row">People</th>
          {moments.map((moment) => {
            const [worst] = possibleAt(change, moment);
            const tone = worst && fails(worst) ? "error" : worst?.verdict === "indeterminate" ? "unknown" : "ok";
            return (
              <td key={moment} class={`danger ${tone} ${marked(moment)}`}>
                <Sign tone={tone} /> {{ error: "Some fail", unknown: "Not known", ok: "None fail" }[tone]}
              </td>
            );
          })}
        </tr>
      </tbody>
    </table>
  );
}

export function ChangePicture({ change }: { change: Change }): JSX.Element {
  const moments = momentsOf(change);
  const [position, setPosition] = useState(0);
  const [wanted, setWanted] = useState<string>();
  const moment = moments[position] ?? 0;
  const possible = possibleAt(change, moment);
  const holding = ({ is_old }: CacheMix): string =>
    change.lanes
      .map(({ name }, lane) => `${is_old[lane] ? "old" : "new"} ${name === "DS" ? name : name.toLowerCase()}`)
      .join(", ");
  const mix = possible.find((one) => holding(one) === wanted) ?? possible[0];
  return (
    <div class="change-picture">
      <div class="stack">
        <Lanes change={change} moments={moments} shown={moment} />
        <input
          type="range"
          aria-label="Time since the change"
          aria-valuetext={nameOf(moment)}
          max={moments.length - 1}
          value={position}
          onInput={({ currentTarget }) => {
            setPosition(currentTarget.valueAsNumber);
            setWanted(undefined);
          }}
        />
      </div>
      {mix && (
        <section class="stack" aria-label="One resolver">
          <label class="row">
            {nameOf(moment)}, a resolver with
            <select class="small" value={holding(mix)} onChange={({ currentTarget }) => setWanted(currentTarget.value)}>
              {possible.map((one) => (
                <option key={holding(one)} value={holding(one)}>
                  {holding(one)}
                  {fails(one) && " (fails)"}
                </option>
              ))}
            </select>
          </label>
          <p class="tick" aria-live="polite">
            <Sign tone={VERDICT_TONES[mix.verdict]} /> {mix.text}
          </p>
          <ChainGraph chain={mix.chain} onOpen={() => {}} />
        </section>
      )}
    </div>
  );
}
