import type { JSX } from "preact";
import type { Tone as ReportTone, Severity, Status, Verdict } from "#core/dnssec_lens.js";

export type Tone = Status | Severity;

/** Each has a shape and a name, so that colour is never the only sign. */
export const SIGNS: Record<Tone, [glyph: string, name: string]> = {
  ok: ["✓", "OK"],
  warning: ["!", "Warning"],
  error: ["✕", "Error"],
  unknown: ["?", "Cannot tell"],
  info: ["i", "Note"],
};

export function Sign({ tone }: { tone: Tone }): JSX.Element {
  const [glyph, name] = SIGNS[tone];
  return (
    <span class={`sign ${tone}`} role="img" aria-label={name}>
      {glyph}
    </span>
  );
}

/** The core decides how a report is shown. */
export const REPORT_TONES: Record<ReportTone, Tone> = {
  good: "ok",
  neutral: "info",
  warning: "warning",
  error: "error",
  unknown: "unknown",
};

export const VERDICT_TONES: Record<Verdict, Tone> = {
  secure: "ok",
  insecure: "warning",
  indeterminate: "unknown",
  bogus: "error",
};
