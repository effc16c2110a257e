import type { JSX } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import type { Field } from "#core/dnssec_lens.js";
import { useWidth } from "../state/use-width";
import { Copy } from "./copy";
import { colourClass, scrollWithin, spacedHex } from "./field-paths";

/** The width in pixels from which a row has room for 16 bytes. */
const WIDE = 450;
const PER_PAGE = 2048;

interface Props {
  hex: string;
  coloured: Field[];
  selected?: Field;
  byte: number;
  onByte(byte: number): void;
}

function range(from: number, to: number, step = 1): number[] {
  return Array.from({ length: Math.ceil((to - from) / step) }, (_, index) => from + index * step);
}

export function HexDump({ hex, coloured, selected, byte, onByte }: Props): JSX.Element {
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const perRow = useWidth(box) >= WIDE ? 16 : 8;
  const steps: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1, ArrowDown: perRow, ArrowUp: -perRow };
  const length = hex.length / 2;
  const first = byte - (byte % PER_PAGE);
  const last = Math.min(length, first + PER_PAGE);
  const onPage = coloured.filter((field) => field.end > first && field.start < last);
  useEffect(() => scrollWithin(box.current, document.getElementById(`${id}-${byte}`)), [id, byte]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const next = { Home: 0, End: length - 1 }[event.key] ?? byte + (steps[event.key] ?? Number.NaN);
    if (Number.isNaN(next)) return;
    event.preventDefault();
    onByte(Math.max(0, Math.min(length - 1, next)));
  };
  const onClick = (event: MouseEvent): void => {
    const at = (event.target as HTMLElement).dataset.byte;
    if (at) onByte(Number(at));
  };
  const cell = (at: number): JSX.Element => {
    const field = onPage.find((candidate) => candidate.start <= at && at < candidate.end);
    const isSelected = Boolean(selected && selected.start <= at && at < selected.end);
    const classes = [
      field && colourClass(coloured, field),
      at === byte && "cursor",
      at === selected?.target && "target",
    ];
    return (
      <span
        key={at}
        id={`${id}-${at}`}
        role="option"
        tabIndex={-1}
        class={`byte ${classes.filter(Boolean).join(" ")}`}
        data-byte={at}
        title={field?.label}
        aria-selected={isSelected}
        aria-label={`Byte ${at}: ${hex.slice(2 * at, 2 * at + 2)}, ${field?.label ?? ""}`}
      >
        {hex.slice(2 * at, 2 * at + 2).toLowerCase()}
      </span>
    );
  };
  const character = (at: number): string => {
    const code = Number.parseInt(hex.slice(2 * at, 2 * at + 2), 16);
    return code > 32 && code < 127 ? String.fromCharCode(code) : "·";
  };

  return (
    <div class="dump">
      <div
        ref={box}
        class={`hex-dump of-${perRow}`}
        role="listbox"
        aria-label="Bytes"
        aria-multiselectable
        aria-activedescendant={`${id}-${byte}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onClick={onClick}
      >
        {range(first, last, perRow).map((start) => {
          const bytes = range(start, Math.min(last, start + perRow));
          return (
            <div key={start} class="hex-row">
              <span class="offset" aria-hidden>
                {start.toString(16).padStart(4, "0")}
              </span>
              <span class="bytes">{bytes.map(cell)}</span>
              <span class="ascii" aria-hidden>
                {bytes.map(character).join("")}
              </span>
            </div>
          );
        })}
      </div>
      <p class="row fine">
        <Copy label="Copy as hex" text={spacedHex(hex)} />
        <span class="muted">
          {length > PER_PAGE ? `Bytes ${first} to ${last - 1} of ${length}` : `${length} bytes`}
        </span>
        {length > PER_PAGE && [
          <button
            key="earlier"
            type="button"
            class="small"
            disabled={first === 0}
            onClick={() => onByte(first - PER_PAGE)}
          >
            Earlier
          </button>,
          <button key="later" type="button" class="small" disabled={last === length} onClick={() => onByte(last)}>
            Later
          </button>,
        ]}
      </p>
    </div>
  );
}
