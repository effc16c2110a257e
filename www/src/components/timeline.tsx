import type { JSX } from "preact";
import type { Timeline } from "#core/dnssec_lens.js";
import { readableTime } from "./clock";

const day = (moment: number): string => new Date(moment * 1000).toISOString().slice(0, 10);

interface Props {
  timeline: Timeline;
  /** Something fails already, so signatures that are in date are no good news. */
  isBroken: boolean;
  onOpen(record: number): void;
  onCheckAt?(at: string): void;
}

export function SignatureTimeline({
  timeline: { now, periods, first_break },
  isBroken,
  onOpen,
  onCheckAt,
}: Props): JSX.Element {
  const inDate = isBroken ? "info" : "ok";
  const moments = [now, ...periods.flatMap((period) => [period.first_start, period.last_end])];
  const [first, last] = [Math.min(...moments), Math.max(...moments)];
  const percent = (moment: number): number => 2 + (96 * (moment - first)) / (last - first || 1);
  const between = (from: number, to: number) => ({
    left: `${percent(from)}%`,
    width: `${Math.max(0.5, percent(to) - percent(from))}%`,
  });
  return (
    <div class="stack">
      {isBroken && (
        <p>
          <strong>Validation fails already.</strong> These are only the signatures' dates.
        </p>
      )}
      {first_break ? (
        <p class="row">
          <span>
            Unless it is signed again, the {isBroken ? "next" : "first"} thing to break is{" "}
            <strong>{first_break.what}</strong>, at {readableTime(first_break.at)}.
          </span>
          {onCheckAt && (
            <button type="button" class="small" onClick={() => onCheckAt(first_break.at)}>
              Check at that moment
            </button>
          )}
        </p>
      ) : (
        <p>Nothing here has a signature that is known to be valid at the time checked.</p>
      )}
      <ul class="timeline">
        {periods.map((period) => (
          <li key={period.label}>
            <button type="button" class="link quiet" onClick={() => onOpen(period.record)}>
              {period.label}
              {period.count > 1 && ` (${period.count.toLocaleString("en")})`}: {day(period.first_start)} to{" "}
              {day(period.first_end)}
              {period.first_end < now ? ", expired" : period.last_start > now && ", not yet valid"}
            </button>
            <div class={`track ${period.first_end < now || period.last_start > now ? "error" : inDate}`}>
              <span class="some" style={between(period.first_start, period.last_end)} />
              {period.last_start <= period.first_end && (
                <span class="all" style={between(period.last_start, period.first_end)} />
              )}
              <span class="now" style={{ left: `${percent(now)}%` }} />
              {first_break && <span class="break" style={{ left: `${percent(first_break.moment)}%` }} />}
            </div>
          </li>
        ))}
      </ul>
      <p class="muted fine">
        The solid line is the time checked, and the dashed one the first break. A pale stretch is where only some of the
        signatures are valid.
      </p>
    </div>
  );
}
