import type { JSX } from "preact";

const PRESETS: Record<string, string> = {
  "": "automatic",
  now: "now",
  "+1d": "in a day",
  "+7d": "in a week",
  "+30d": "in 30 days",
};

export function readableTime(rfc3339: string): string {
  return rfc3339.replace("T", " ").replace("Z", " UTC");
}

/** In the largest unit that fits twice or evenly, rounded up so that no wait is cut short. */
export function readableSpan(seconds: number): string {
  const units = Object.entries({ day: 86_400, hour: 3_600, minute: 60 });
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size || seconds === size) ?? ["second", 1];
  const amount = Math.ceil(seconds / size);
  return `${amount} ${unit}${amount === 1 ? "" : "s"}`;
}

export function describeClock(at: string): string {
  return PRESETS[at] ?? `at ${at.replace("T", " ").replace("Z", "")} UTC`;
}

/** The time to check at. Automatic is the input's retrieval time if it has one, and otherwise now. */
export function Clock({ at, onChange }: { at: string; onChange(at: string): void }): JSX.Element {
  const isPreset = at in PRESETS;
  return (
    <div class="row fine">
      <label class="row">
        Check at
        <select
          class="small"
          value={isPreset ? at : "date"}
          onChange={({ currentTarget: { value } }) =>
            onChange(value === "date" ? new Date().toISOString().slice(0, 19) : value)
          }
        >
          {Object.entries(PRESETS).map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
          <option value="date">a date (UTC)…</option>
        </select>
      </label>
      {!isPreset && (
        <input
          class="small"
          type="datetime-local"
          step="1"
          aria-label="Date and time in UTC"
          value={at.replace("Z", "")}
          onChange={({ currentTarget: { value } }) => value && onChange(value)}
        />
      )}
    </div>
  );
}
