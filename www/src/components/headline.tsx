import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Report, Verdict } from "#core/dnssec_lens.js";
import { Sign, type Tone } from "./status";

const MEANINGS: Record<Verdict, string> = {
  secure: "Secure: there is a chain of signatures from a trust anchor",
  insecure: "Insecure: proved to be outside DNSSEC's protection",
  bogus: "Bogus: validating resolvers will refuse it",
  indeterminate: "Not followed up to a trust anchor, so the domain as a whole is indeterminate",
};

export function readableTime(rfc3339: string): string {
  return rfc3339.replace("T", " ").replace("Z", " UTC");
}

/** Green is earned: a report that found nothing wrong, and proved nothing, is neutral. */
export function toneOf({ status, proved }: Report): Tone {
  return status === "ok" && !proved ? "info" : status;
}

interface Props {
  report?: Report;
  error?: string;
  /** What is going on, while the result is not yet in. */
  progress?: string;
  /** How far it has come, from 0 to 1, if that is known. */
  share?: number;
  onCancel(): void;
  onRetry(): void;
}

/** The verdict, in one sentence. An old one stays up only for the moment that a quick check takes. */
export function Headline({ report, error, progress, share, onCancel, onRetry }: Props): JSX.Element {
  const [slow, setSlow] = useState(false);
  const busy = progress !== undefined;
  useEffect(() => {
    setSlow(false);
    const timer = busy ? setTimeout(() => setSlow(true), 250) : undefined;
    return () => clearTimeout(timer);
  }, [busy]);

  const waiting = busy && (slow || !(report || error));
  const shown = waiting ? undefined : report;
  const tone: Tone = waiting ? "info" : shown ? toneOf(shown) : "unknown";
  return (
    <section class={`headline ${tone}`} role="status" aria-label="Verdict" aria-busy={busy}>
      <Sign tone={tone} />
      <div class="grow">
        <h2>{waiting ? progress : (error ?? shown?.summary)}</h2>
        {waiting && <progress aria-label="Progress" value={share} />}
        {shown && (
          <p>
            {MEANINGS[shown.verdict]}. Checked at {readableTime(shown.checked_at)}.
          </p>
        )}
      </div>
      {(waiting || error) && (
        <button type="button" onClick={waiting ? onCancel : onRetry}>
          {waiting ? "Cancel" : "Try again"}
        </button>
      )}
    </section>
  );
}
