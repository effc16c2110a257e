import type { JSX } from "preact";
import type { Dump, Field } from "#core/dnssec_lens.js";
import { colourClass } from "./field-paths";

/** A stretch of one field within a row, or several whole rows drawn as one. */
interface Cell {
  field: Field;
  column: number;
  bytes: number;
  text: string;
  isBlock: boolean;
}

function cellsOf(field: Field, base: number, hex: string): Cell[] {
  const cells: Cell[] = [];
  for (let at = field.start; at < field.end; ) {
    const column = (at - base) % 4;
    const wholeRows = column === 0 ? Math.floor((field.end - at) / 4) : 0;
    const bytes = wholeRows > 1 ? wholeRows * 4 : Math.min(4 - column, field.end - at);
    const isAll = bytes === field.end - field.start;
    const raw = hex.slice(2 * at, 2 * (at + Math.min(bytes, 24))) + (bytes > 24 ? "…" : "");
    cells.push({
      field,
      column,
      bytes,
      isBlock: wholeRows > 1,
      text: isAll && field.value.length <= 48 ? field.value : raw,
    });
    at += bytes;
  }
  return cells;
}

/** A record's data as the RFCs draw it, 32 bits to a row, with its real values. */
export function Diagram({ dump: { hex, fields } }: { dump: Dump }): JSX.Element {
  const data = fields.slice(5, 69);
  const base = data[0]?.start ?? 0;
  return (
    <figure class="stack">
      <figcaption class="muted">
        The record's data as the RFCs draw it: 32 bits to a row. Slanted sides stand for several rows.
      </figcaption>
      <div class="diagram">
        {Array.from({ length: 32 }, (_, bit) => (
          <span key={bit} class="ruler" aria-hidden>
            {bit % 4 === 0 && bit}
          </span>
        ))}
        {data
          .flatMap((field) => cellsOf(field, base, hex))
          .map(({ field, column, bytes, text, isBlock }, index) => (
            <div
              key={index}
              class={`cell ${colourClass(fields, field)} ${isBlock ? "block" : ""}`}
              style={{ gridColumn: `${8 * column + 1} / span ${8 * Math.min(4, bytes)}` }}
            >
              <strong>
                {field.label}
                {isBlock && ` (${field.end - field.start} bytes in all)`}
              </strong>
              <code>{text}</code>
            </div>
          ))}
      </div>
    </figure>
  );
}
