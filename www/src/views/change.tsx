// Will going from one state of a zone to another break anyone?
import type { JSX } from "preact";
import { useCallback, useEffect, useState } from "preact/hooks";
import type { Report } from "#core/dnssec_lens.js";
import { ChangePicture } from "../components/change-picture";
import { Plans } from "../components/change-plans";
import { Fix } from "../components/fix";
import { FileButton, Notice, TextField } from "../components/inputs";
import { REPORT_TONES, Sign } from "../components/status";
import { WithTerms } from "../components/terms";
import { coreOf } from "../core/cores";
import { rolloverState } from "../learn/rollover";
import { useShared } from "../state/shared";
import { loadDraft, resolverName, saveDraft } from "../state/storage";
import { MOST_EDITOR_BYTES } from "../state/use-box";
import { useLostFiles } from "../state/use-lost-files";
import { useResult } from "../state/use-result";
import { useTask } from "../state/use-task";
import { LostFilesNotice } from "./notices";

const SLOT = "change";
const DOMAIN = /^[^\s;]+\.[^\s;]+$/;

interface Side {
  text: string;
  files: File[];
}

const isEmpty = ({ text, files }: Side): boolean => files.length === 0 && !/\S/.test(text);

function useSide(name: string): [Side, (changes: Partial<Side>) => void] {
  const [side, setSide] = useState<Side>(() => ({ text: loadDraft(SLOT, { [name]: "" })[name] ?? "", files: [] }));
  const { text } = side;
  useEffect(() => {
    const store = async (): Promise<void> => {
      saveDraft(SLOT, {
        [name]: text && text.length <= MOST_EDITOR_BYTES ? await coreOf(SLOT).call("redact", text) : "",
      });
    };
    // A stopped worker cannot redact, and then the last draft stands.
    const timer = setTimeout(() => store().catch(() => {}), 150);
    return () => clearTimeout(timer);
  }, [name, text]);
  return [side, (changes) => setSide((old) => ({ ...old, ...changes }))];
}

interface SideProps {
  label: string;
  placeholder: string;
  side: Side;
  onChange(changes: Partial<Side>): void;
  children?: JSX.Element | false;
}

function SideInput({ label, placeholder, side: { text, files }, onChange, children }: SideProps): JSX.Element {
  const lost = useLostFiles(label, files);
  return (
    <section class="card padded stack" aria-label={`${label} the change`}>
      <TextField {...{ label, placeholder }} rows={5} value={text} onChange={(next) => onChange({ text: next })} />
      <p class="row">
        <FileButton label="Add files" multiple onFiles={(added) => onChange({ files: [...files, ...added] })} />
        {files.map((file) => (
          <button
            key={file.name}
            type="button"
            class="small attached"
            onClick={() => onChange({ files: files.filter((other) => other !== file) })}
          >
            Remove {file.name}
          </button>
        ))}
        {children}
      </p>
      <LostFilesNotice lost={lost} />
    </section>
  );
}

function Outcome({ report }: { report: Report }): JSX.Element {
  const { headline, findings, change } = report;
  const tone = REPORT_TONES[report.tone];
  const ofAfter = findings.filter((finding) => !finding.in_summary);
  const unanswered = findings.filter((finding) => finding.in_summary && finding.severity === "warning");
  return (
    <>
      <section class={`headline ${tone}`} role="status" aria-label="Verdict on the change">
        <Sign tone={tone} />
        <div class="words">
          <h2>
            <WithTerms text={headline.consequence} />
          </h2>
          {unanswered.map((finding) => (
            <Fix key={finding.code} finding={finding} />
          ))}
          {report.not_checked && <p class="meta">Not checked: {report.not_checked}</p>}
          {change && <p class="meta">Assumed: {change.assumptions.join(" ")}</p>}
        </div>
      </section>
      {change && (
        <div class="card padded">
          <ChangePicture key={headline.consequence} change={change} />
        </div>
      )}
      {change && <Plans plans={change.plans} />}
      {ofAfter.map((finding) => (
        <Notice key={finding.message} tone={finding.severity}>
          <p>
            <strong>Afterwards:</strong> {finding.message}
          </p>
          <Fix finding={finding} />
        </Notice>
      ))}
    </>
  );
}

export function Change(): JSX.Element {
  const { options, settings } = useShared();
  const [before, editBefore] = useSide("before");
  const [after, editAfter] = useSide("after");
  const domain = DOMAIN.exec(before.text.trim())?.[0];
  const [fetching, fetch] = useTask<void>();
  const { value, error, busy } = useResult(
    useCallback(
      () =>
        domain || isEmpty(before) || isEmpty(after) ? undefined : coreOf(SLOT).call("change", before, after, options),
      [domain, before, after, options],
    ),
  );
  const fetchBefore = (name: string): void =>
    fetch(async () =>
      editBefore({ text: await coreOf(SLOT).call("fetchState", name, { ...options, doh: settings.resolver }) }),
    );
  const showExample = (): void => {
    editBefore({ text: rolloverState({ keys: "old", ds: "old" }), files: [] });
    editAfter({ text: rolloverState({ keys: "new", ds: "new" }), files: [] });
  };
  const problem = fetching.error ?? error;
  return (
    <>
      <div class="row">
        <h2>Will this change break anyone?</h2>
        <p class="muted grow">Caches mix old and new records, so two states that are each valid can fail together.</p>
        {isEmpty(before) && isEmpty(after) && (
          <button type="button" class="small" onClick={showExample}>
            Show an example
          </button>
        )}
      </div>
      <div class="side-by-side">
        <SideInput
          label="Before"
          placeholder="A domain to fetch, a zone file with its DS, or saved evidence"
          side={before}
          onChange={editBefore}
        >
          {domain !== undefined && (
            <button type="button" class="small" aria-busy={fetching.busy} onClick={() => fetchBefore(domain)}>
              Fetch it from {resolverName(settings.resolver)}
            </button>
          )}
        </SideInput>
        <SideInput
          label="After"
          placeholder="The new zone file with its DS, or only the new DS"
          side={after}
          onChange={editAfter}
        />
      </div>
      {problem && <Notice tone="error">{problem}</Notice>}
      {(busy || fetching.busy) && !isEmpty(before) && <progress aria-label="Progress" />}
      {value && !busy && <Outcome report={value} />}
    </>
  );
}
