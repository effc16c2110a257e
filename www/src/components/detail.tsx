import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Detail, Edit, Form, Item, ReportedFinding } from "#core/dnssec_lens.js";
import { BitmapGrid } from "./bitmap-grid";
import { type Aim, Bytes } from "./bytes";
import { Comparison } from "./comparison";
import { Copy, Copyable } from "./copy";
import { Diagram } from "./diagram";
import type { Span } from "./editor";
import { isBitmap } from "./field-paths";
import { Notice } from "./inputs";
import { Presentation } from "./presentation";
import { Tabs } from "./tabs";
import { WorkingSteps } from "./workings";

export interface DetailProps {
  item: Item;
  detail: Detail;
  aim?: Aim;
  tab: string;
  onTab(tab: string): void;
  onSelect(item: Item, aim?: Aim): void;
  onText?(span: Span | undefined): void;
  /** The problems with this record, and why the last edit was not made. */
  findings: ReportedFinding[];
  refusal?: string;
  onEdit?(edit: Edit): void;
  onUndo(): void;
  tools?: ComponentChildren;
}

const BITMAP_TAB = "Type bitmap";

function Forms({ forms }: { forms: Form[] }): JSX.Element {
  return (
    <div class="forms">
      {forms.map(({ title, line, values }) => (
        <div key={title} class="stack">
          <h3>{title}</h3>
          <Copyable text={line} what={`${title} as a zone line`} />
          <dl class="pairs">
            {values.map(([label, value]) => [
              <dt key={label}>{label}</dt>,
              <dd key={`${label} value`} class="copyable plain">
                <code>{value}</code>
                {/* A registrar's box wants the number, without the name after it. */}
                <Copy text={value.split(" ")[0] ?? value} what={label} />
              </dd>,
            ])}
          </dl>
        </div>
      ))}
    </div>
  );
}

/** Where the record's data first departs from what a finding says that it should be. */
function firstWrongByte({ dump }: Detail, findings: ReportedFinding[]): number | undefined {
  const comparison = findings.find((finding) => finding.comparison)?.comparison;
  if (!comparison || !dump.hex.endsWith(comparison.actual)) return undefined;
  const digit = [...comparison.actual].findIndex((digit, at) => digit !== comparison.expected[at]);
  const start = dump.hex.length - comparison.actual.length;
  return digit < 0 ? dump.hex.length / 2 - 1 : Math.floor((start + digit) / 2);
}

function Canonical({
  detail: { canonical, canonical_line, canonical_steps, generic },
}: {
  detail: Detail;
}): JSX.Element {
  return (
    <div class="stack">
      {canonical_steps && <WorkingSteps working={canonical_steps} />}
      {canonical && <Comparison titles={["As given", "Canonical"]} hex={[canonical.actual, canonical.expected]} />}
      {canonical_line && <Copyable text={canonical_line} what="the canonical record" />}
      {generic && <Copyable text={generic} what="the record in generic form" />}
    </div>
  );
}

export function DetailView(props: DetailProps): JSX.Element {
  const { item, detail, aim, findings, refusal, tab, onTab, onSelect, onText, onEdit, onUndo } = props;
  const { message, place } = detail;
  const [isPresenting, setPresenting] = useState(false);
  const holdsRecords = item.kind !== "record";
  const bitmap = holdsRecords ? undefined : detail.dump.fields.find(isBitmap);
  const workings = Object.fromEntries(
    detail.workings.map((working) => [working.title, <WorkingSteps key={working.title} working={working} />]),
  );
  const notes = detail.notes.map((note) => (
    <p key={note} class="muted fine">
      {note}
    </p>
  ));
  const isFromFile = place?.line !== undefined && place.text_source !== "input";
  const tabs = {
    Bytes: detail.dump.hex && (
      <Bytes
        key={`${item.kind} ${item.index}`}
        dump={detail.dump}
        isRecord={!holdsRecords}
        holdsRecords={holdsRecords}
        aim={aim}
        culprit={firstWrongByte(detail, findings)}
        onText={onText}
        onEdit={onEdit}
      />
    ),
    "DS for the registrar": detail.forms.length > 0 && <Forms forms={detail.forms} />,
    ...workings,
    [BITMAP_TAB]: workings[BITMAP_TAB] && (
      <div class="beside">
        {bitmap && <BitmapGrid field={bitmap} onToggle={onEdit && ((name) => onEdit({ kind: "type", name }))} />}
        {workings[BITMAP_TAB]}
      </div>
    ),
    Diagram: item.kind === "record" && detail.dump.fields.length > 5 && <Diagram dump={detail.dump} />,
    "Canonical form": detail.canonical && <Canonical detail={detail} />,
    Source: (notes.length > 0 || isFromFile) && (
      <div class="stack">
        {isFromFile && (
          <p class="muted fine">
            From {place.text_source}, line {place.line}: <code>{place.excerpt?.marked}</code>
          </p>
        )}
        {notes}
      </div>
    ),
  };
  return (
    <>
      <div class="row bar">
        <h2 class="grow">{detail.title}</h2>
        {message && (
          <button type="button" class="small" onClick={() => onSelect(message, { byte: place?.start })}>
            Show in its message
          </button>
        )}
        {detail.unknown_type !== undefined && <a href={`#build=${detail.unknown_type}`}>Define or fetch this type</a>}
        {onEdit && (
          <button type="button" class="small" onClick={onUndo}>
            Undo
          </button>
        )}
        {detail.line && <Copy text={detail.line} label="Copy record" />}
        {detail.dump.hex && (
          <button type="button" class="small" onClick={() => setPresenting(true)}>
            Present
          </button>
        )}
        {props.tools}
      </div>
      {isPresenting && (
        <Presentation detail={detail} holdsRecords={holdsRecords} onClose={() => setPresenting(false)} />
      )}
      {refusal && <Notice tone="error">{refusal}</Notice>}
      <Tabs label="Views of the record" tabs={tabs} chosen={tab} onChoose={onTab} />
    </>
  );
}
