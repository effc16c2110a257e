import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Dump, Edit } from "#core/dnssec_lens.js";
import { ByteEditor } from "./byte-editor";
import type { Span } from "./editor";
import { colouredFields, extent, fieldsAlong, isBitmap, type Path, pathToByte } from "./field-paths";
import { FieldTree } from "./field-tree";
import { HexDump } from "./hex-dump";
import { Rfc } from "./rfc";

/** Something to select: an offset in the editor's text, or in the bytes. */
export interface Aim {
  text?: number;
  byte?: number;
}

interface Props {
  dump: Dump;
  aim?: Aim;
  /** A byte that a finding shows to be wrong. */
  culprit?: number;
  /** The bytes are those of one record. */
  isRecord?: boolean;
  /** They are those of a message, or of several records. */
  holdsRecords?: boolean;
  onText?(span: Span | undefined): void;
  onEdit?(edit: Edit): void;
}

/** Owner, type, class, TTL and data length (RFC 1035 4.1.3). */
const FIELDS_BEFORE_DATA = 5;

/** The hex dump and the field tree, which select in each other, and the explanation of what is selected. */
export function Bytes({ dump, isRecord, holdsRecords = false, aim, culprit, onText, onEdit }: Props): JSX.Element {
  const { hex, fields } = dump;
  const coloured = useMemo(() => colouredFields(fields, holdsRecords), [fields, holdsRecords]);
  const [choice, setChoice] = useState<{ path: Path; byte: number }>();
  // On a phone, a byte that was tapped explains itself in a sheet over the page.
  const [isSheet, setSheet] = useState(false);
  // Until the user picks, show the fault if there is one, else a record's bitmap or the start of its data.
  const opening =
    coloured.find((field) => field.faulty) ??
    fields.find(({ start, end }) => culprit !== undefined && start <= culprit && culprit < end) ??
    (isRecord ? (fields.find(isBitmap) ?? fields[FIELDS_BEFORE_DATA]) : undefined);
  const openingPath = opening?.faulty ? pathToByte(fields, opening.start) : [opening ? fields.indexOf(opening) : 0];
  const { path, byte } =
    choice && choice.byte < hex.length / 2 && fieldsAlong(fields, choice.path).length > 0
      ? choice
      : { path: openingPath, byte: Math.min(opening?.start ?? 0, hex.length / 2 - 1) };
  const along = fieldsAlong(fields, path);
  const selected = along.at(-1);

  const choose = (next: Path, at?: number): void => {
    const chain = fieldsAlong(fields, next);
    setChoice({ path: next, byte: at ?? Math.min(chain.at(-1)?.start ?? 0, hex.length / 2 - 1) });
    onText?.(chain[0]?.text);
  };
  const latest = useRef({ fields, choose });
  latest.current = { fields, choose };
  useEffect(() => {
    const { fields, choose } = latest.current;
    const index = fields.findIndex(
      ({ text }) => text && aim?.text !== undefined && text[0] <= aim.text && aim.text <= text[1],
    );
    if (index >= 0) choose([index]);
    else if (aim?.byte !== undefined) choose(pathToByte(fields, aim.byte), aim.byte);
  }, [aim]);

  const view = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const [sheet, cursor] = [view.current?.querySelector(".sheet"), view.current?.querySelector(".cursor")];
    if (!sheet || !cursor || getComputedStyle(sheet).position !== "fixed") return;
    // The sheet must not cover the byte that it explains.
    scrollBy(0, Math.max(0, cursor.getBoundingClientRect().bottom + 8 - sheet.getBoundingClientRect().top));
  }, [isSheet, byte]);

  const explained = along.findLast((field) => field.explanation);
  return (
    <div class="bytes-view" ref={view}>
      <HexDump
        hex={hex}
        coloured={coloured}
        selected={selected}
        byte={byte}
        onByte={(at) => {
          choose(pathToByte(fields, at), at);
          setSheet(true);
        }}
      />
      <div class="fields-view">
        <FieldTree fields={fields} coloured={coloured} path={path.slice(0, along.length)} onPath={choose} />
        {selected && (
          <div
            class={`explanation stack ${isSheet ? "sheet" : ""}`}
            role="note"
            aria-label="Selected field"
            aria-live="polite"
          >
            <button type="button" class="small close-sheet" onClick={() => setSheet(false)}>
              Close
            </button>
            <p>
              <strong>{along.map((field) => field.label).join(" › ")}</strong>{" "}
              <span class="muted fine">{extent(selected)}</span>
            </p>
            <p class="octets">{selected.value.length > 140 ? `${selected.value.slice(0, 140)}…` : selected.value}</p>
            {explained && (
              <p>
                {explained.explanation} <Rfc reference={explained.rfc} />
              </p>
            )}
            {selected.target !== undefined && (
              <button
                type="button"
                class="link"
                onClick={() => choose(pathToByte(fields, selected.target ?? 0), selected.target)}
              >
                Follow the pointer
              </button>
            )}
            {onEdit && (
              <ByteEditor
                hex={hex}
                byte={byte}
                flags={along.some(isBitmap) ? undefined : along.find((field) => field.children[0]?.bits)}
                onEdit={onEdit}
              />
            )}
          </div>
        )}
      </div>
    </div>
  );
}
