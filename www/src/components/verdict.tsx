import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Report, SubjectOutcome, Verdict as VerdictName } from "#core/dnssec_lens.js";
import type { Work } from "../state/use-checked";
import { readableTime } from "./clock";
import { Fix } from "./fix";
import { Services } from "./health";
import { REPORT_TONES, Sign, type Tone } from "./status";
import { WithTerms } from "./terms";

const MEANINGS: Record<VerdictName, string> = {
  secure: "Secure: there is a chain of signatures from a trust anchor",
  insecure: "Insecure: proved to be outside DNSSEC's protection",
  bogus: "Bogus: validating resolvers will refuse it",
  indeterminate: "The domain as a whole is indeterminate",
};

interface Stepping {
  /** Which of the headline's causes is shown. */
  cause: number;
  onCause(cause: number): void;
}

function Errors({ count, cause, onCause }: Stepping & { count: number }): JSX.Element {
  const step = (label: string, by: number, glyph: string): JSX.Element => (
    <button type="button" class="small" aria-label={label} onClick={() => onCause((cause + by + count) % count)}>
      {glyph}
    </button>
  );
  return (
    <span class="tick fine whole">
      {count > 1 ? `Error ${cause + 1} of ${count}` : "1 error"}
      {count > 1 && step("Previous error", -1, "‹")}
      {count > 1 && step("Next error", 1, "›")}
    </span>
  );
}

/** Saved lookups that were judged apart. The headline is that of the first. */
function Subjects({ subjects }: { subjects: SubjectOutcome[] }): JSX.Element {
  return (
    <ul class="row subjects" aria-label="Each subject">
      {subjects.map(({ subject, tone, label, summary }, index) => (
        <li key={index} class="tick fine" title={summary}>
          <Sign tone={REPORT_TONES[tone]} /> {subject}: {label}
        </li>
      ))}
    </ul>
  );
}

function Details({ report, cause }: { report: Report; cause: number }): JSX.Element {
  const { headline, health, timeline, findings } = report;
  const shown = headline.causes[cause];
  const finding = shown && findings[shown.finding];
  const expiry =
    report.status !== "error" && report.verdict === "secure" && (health ? health.first_expiry : timeline.first_break);
  return (
    <>
      {shown && finding && (
        <p>
          <WithTerms text={shown.text} />
          {finding.count_untold > 0 && <span class="badge">{finding.count} times</span>}
        </p>
      )}
      {finding && <Fix finding={finding} />}
      {report.subjects.length > 0 && <Subjects subjects={report.subjects} />}
      {headline.answer.length > 0 && <pre>{headline.answer.join("\n")}</pre>}
      <div class="row meta">
        {health && report.subjects.length === 0 && <Services health={health} />}
        <p>
          {health?.exists !== false && <WithTerms text={`${MEANINGS[report.verdict]}. `} />}
          Checked at {readableTime(report.checked_at)}.
          {expiry && ` The first signature runs out at ${readableTime(expiry.at)}.`}
          {report.not_checked && (
            <span class="not-checked">
              {" "}
              <strong>Not checked:</strong> {report.not_checked}
            </span>
          )}
        </p>
      </div>
    </>
  );
}

interface Props extends Stepping {
  work: Work;
  /** What goes in its corner, and what goes below its words. */
  tools?: ComponentChildren;
  children?: ComponentChildren;
}

/** The consequence, the cause, and who must do what. An old one stays up only for the moment that a quick check takes. */
export function Verdict({ work, cause, onCause, tools, children }: Props): JSX.Element {
  const { opened, error, progress } = work;
  const [isSlow, setSlow] = useState(false);
  const isBusy = progress !== undefined;
  useEffect(() => {
    setSlow(false);
    const timer = isBusy ? setTimeout(() => setSlow(true), 250) : undefined;
    return () => clearTimeout(timer);
  }, [isBusy]);

  const isWaiting = isBusy && (isSlow || !(opened || error));
  const report = isWaiting ? undefined : opened?.report;
  const tone: Tone = isWaiting ? "info" : report ? REPORT_TONES[report.tone] : "unknown";
  const errors = report?.headline.causes.filter(({ finding }) => report.findings[finding]?.severity === "error") ?? [];
  return (
    <section class={`headline ${tone}`} role="status" aria-label="Verdict" aria-busy={isBusy} tabIndex={-1}>
      <Sign tone={tone} />
      <div class="words">
        <h2>{isWaiting ? progress : (error ?? <WithTerms text={report?.headline.consequence ?? ""} />)}</h2>
        {isWaiting && <progress aria-label="Progress" value={work.share} />}
        {report && <Details report={report} cause={cause} />}
        {children}
      </div>
      <div class="row corner">
        {errors.length > 0 && <Errors count={errors.length} cause={cause} onCause={onCause} />}
        {(isWaiting || error) && (
          <button type="button" onClick={isWaiting ? work.cancel : work.retry}>
            {isWaiting ? "Cancel" : "Try again"}
          </button>
        )}
        {report && tools}
      </div>
    </section>
  );
}
