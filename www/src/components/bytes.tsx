import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Dump, Edit, Field } from "#core/dnssec_lens.js";
import { BitmapGrid } from "./bitmap-grid";
import { ByteEditor } from "./byte-editor";
import type { Span } from "./editor";
import { colouredFields, fieldsAlong, type Path, pathToByte } from "./field-paths";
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
  onText?(span: Span | undefined): void;
  onEdit?(edit: Edit): void;
}

/** Owner, type, class, TTL and data length (RFC 1035 4.1.3). */
const FIELDS_BEFORE_DATA = 5;

const hasTypeBits = (field: Field): boolean => field.children[0]?.type_number !== undefined;
/** A bitmap is made of windows, each of which ends with its bits. */
const isBitmap = (field: Field): boolean => field.children[0]?.children.some(hasTypeBits) === true;

function extent({ start, end, bits }: Field): string {
  if (bits) return bits[1] === 1 ? `bit ${bits[0]}` : `bits ${bits[0]} to ${bits[0] + bits[1] - 1}`;
  if (start === end) return "no bytes";
  return end - start === 1 ? `byte ${start}` : `bytes ${start} to ${end - 1}`;
}

/** The hex dump and the field tree, which select in each other, and the explanation of what is selected. */
export function Bytes({ dump, isRecord, aim, culprit, onText, onEdit }: Props): JSX.Element {
  const { hex, fields } = dump;
  const coloured = useMemo(() => colouredFields(fields), [fields]);
  const [choice, setChoice] = useState<{ path: Path; byte: number }>();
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

  const explained = along.findLast((field) => field.explanation);
  const holder = along.find(isBitmap);
  return (
    <div class="bytes-view">
      <HexDump
        hex={hex}
        coloured={coloured}
        selected={selected}
        byte={byte}
        onByte={(at) => choose(pathToByte(fields, at), at)}
      />
      <div class="stack">
        <FieldTree fields={fields} coloured={coloured} path={path.slice(0, along.length)} onPath={choose} />
        {selected && (
          <div class="explanation stack" role="note" aria-label="Selected field" aria-live="polite">
            <p>
              <strong>{along.map((field) => field.label).join(" › ")}</strong>{" "}
              <span class="muted fine">{extent(selected)}</span>
            </p>
            <p class="octets">{selected.value.length > 600 ? `${selected.value.slice(0, 600)}…` : selected.value}</p>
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
                flags={holder ? undefined : along.find((field) => field.children[0]?.bits)}
                hasBitmap={Boolean(holder)}
                onEdit={onEdit}
              />
            )}
          </div>
        )}
      </div>
      {holder && (
        <BitmapGrid field={holder} onToggle={onEdit && ((type) => onEdit({ kind: "type", name: `${type}` }))} />
      )}
    </div>
  );
}
