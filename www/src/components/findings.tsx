import type { JSX } from "preact";
import type { Location, Report, ReportedFinding } from "#core/dnssec_lens.js";
import { Comparison } from "./comparison";
import { Copyable } from "./copy";
import { spacedHex } from "./field-paths";
import { Fix } from "./fix";
import { Rfc } from "./rfc";
import { Sign } from "./status";

export type ShowPlace = (place: Location, record: number | undefined) => void;

function placeName({ binary, source, text_source, line, start }: Location): string {
  if (binary) return `${source}, byte ${start}`;
  return text_source === "input" ? `line ${line}` : `${source}, line ${line}`;
}

function Places({ finding, onShow }: { finding: ReportedFinding; onShow: ShowPlace }): JSX.Element {
  // Places of records come last, in the order of the records.
  const unrecorded = finding.places.length - finding.records.length;
  return (
    <>
      {finding.places.slice(0, 6).map((place, index) => (
        <button
          key={index}
          type="button"
          class="link"
          onClick={() => onShow(place, finding.records[index - unrecorded])}
        >
          {placeName(place)}
        </button>
      ))}
      {finding.places.length > 6 && <span>and more</span>}
    </>
  );
}

function Finding({
  finding,
  open,
  isInVerdict,
  onShow,
}: {
  finding: ReportedFinding;
  open: boolean;
  /** Its message and fix are on the screen already. */
  isInVerdict: boolean;
  onShow: ShowPlace;
}): JSX.Element {
  const { severity, comparison, commands } = finding;
  return (
    <details class="finding" open={open}>
      <summary>
        <Sign tone={finding.good_news ? "ok" : severity} />
        <span class="grow">
          {isInVerdict ? [<strong key="why">Why: </strong>, finding.explanation] : finding.message}
          {finding.count > 1 && !finding.values.pattern && <span class="badge">{finding.count} times</span>}
        </span>
      </summary>
      <div class="stack">
        {finding.servers.length > 0 && (
          <p>
            <strong>{finding.servers.length > 1 ? "Servers" : "Server"}:</strong> {finding.server_names.join(", ")}
          </p>
        )}
        {finding.shown_by && <Copyable text={finding.shown_by} what="the command that shows it" />}
        {!isInVerdict && <p class="muted">{finding.explanation}</p>}
        {!isInVerdict && <Fix finding={finding} />}
        {finding.registrar_fields && finding.replacement && (
          <Copyable text={finding.replacement} what="the corrected record" />
        )}
        {comparison && (
          <Comparison
            titles={[`${comparison.subject} should be`, "It is"]}
            hex={[comparison.expected, comparison.actual]}
          />
        )}
        {commands.length > 0 && (
          <dl class="stack">
            {commands.map(({ server, setup, command }) => [
              <dt key={`for ${command}`} class="caption">
                {setup ? `${server} with ${setup}` : server}
              </dt>,
              <dd key={command}>
                <Copyable text={command} what={`the command for ${server}${setup ? ` with ${setup}` : ""}`} />
              </dd>,
            ])}
          </dl>
        )}
        {finding.values.hashed_bytes && (
          <p class="octets">
            <span class="caption">The bytes that are hashed: </span>
            {spacedHex(finding.values.hashed_bytes)}
          </p>
        )}
        {finding.caching && <p class="muted">{finding.caching}</p>}
        <p class="row muted fine">
          <Places finding={finding} onShow={onShow} />
          <Rfc reference={finding.rfc} />
          <code>{finding.code}</code>
        </p>
      </div>
    </details>
  );
}

/** `inVerdict` is the position of the one that the verdict shows. */
export function Findings({
  report,
  inVerdict,
  onShow,
}: {
  report: Report;
  inVerdict?: number;
  onShow: ShowPlace;
}): JSX.Element {
  return (
    <div class="findings">
      {report.findings.map((finding, index) => (
        <Finding
          key={`${index} ${finding.code}`}
          finding={finding}
          open={index === (inVerdict ?? 0)}
          isInVerdict={index === inVerdict}
          onShow={onShow}
        />
      ))}
      {report.findings.length === 0 && <p class="muted padded">Nothing to report.</p>}
      {report.findings_omitted > 0 && (
        <p class="muted padded">{report.findings_omitted} milder findings are not shown.</p>
      )}
    </div>
  );
}
