// A record or a message, field by field: in large type for a class, or as one page to read and print.
import { createPortal, type JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Detail, Field } from "#core/dnssec_lens.js";
import { colourClass, colouredFields, extent, spacedHex } from "./field-paths";
import { Rfc } from "./rfc";

/** Bytes that are shown of one field, and fields that are shown on each side of the one in turn. */
const [MOST_BYTES, NEIGHBOURS] = [72, 7];
const STEPS: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  PageDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
  PageUp: -1,
  Home: -Infinity,
  End: Infinity,
};

function bytesOf(hex: string, { start, end }: Field, most: number): string {
  const shown = spacedHex(hex.slice(2 * start, 2 * Math.min(end, start + most)));
  return end - start > most ? `${shown} …` : shown;
}

function About({ field, within }: { field: Field; within?: Field }): JSX.Element {
  const parts = field.children.filter((part) => part.type_number === undefined).slice(0, 12);
  return (
    <div class="stack">
      <h3>
        {within && within !== field && `${within.label} › `}
        {field.label} <span class="muted extent">{extent(field)}</span>
      </h3>
      <p class="value">{field.value.length > 200 ? `${field.value.slice(0, 200)}…` : field.value}</p>
      <p>
        {field.explanation} {field.rfc && <Rfc reference={field.rfc} />}
      </p>
      {parts.length > 0 && (
        <p class="muted parts">{parts.map(({ label, value }) => `${label}: ${value.slice(0, 40)}`).join(" · ")}</p>
      )}
    </div>
  );
}

interface Props {
  detail: Detail;
  holdsRecords: boolean;
  onClose(): void;
}

export function Presentation({ detail: { title, dump }, holdsRecords, onClose }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const fields = colouredFields(dump.fields, holdsRecords);
  const [position, setPosition] = useState(0);
  const [isOnePage, setOnePage] = useState(false);
  const move = (step: number): void => setPosition(Math.max(0, Math.min(fields.length - 1, position + step)));
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step || isOnePage) return;
    event.preventDefault();
    move(step);
  };
  const holderOf = (field: Field): Field | undefined => dump.fields.find((top) => top.children.includes(field));
  const current = fields[position];
  const button = (label: string, act: () => void, hasFocus = false): JSX.Element => (
    <button type="button" autofocus={hasFocus} onClick={act}>
      {label}
    </button>
  );
  return createPortal(
    <dialog
      ref={dialog}
      class="presentation"
      aria-label={`${title}, field by field`}
      onClose={onClose}
      onKeyDown={onKeyDown}
    >
      <div class="row">
        <h2 class="grow">{title}</h2>
        <div class="row controls">
          {!isOnePage && button("Back", () => move(-1))}
          {!isOnePage && button("Next", () => move(1), true)}
          {isOnePage && button("Print", () => print())}
          {button(isOnePage ? "One field at a time" : "All on one page", () => setOnePage(!isOnePage))}
          {button("Close", () => dialog.current?.close())}
        </div>
      </div>
      {isOnePage ? (
        <ol class="walk">
          {fields.map((field, index) => (
            <li key={index}>
              <p class="spelled">
                <span class={colourClass(fields, field)}>{bytesOf(dump.hex, field, 1024)}</span>
              </p>
              <About field={field} within={holderOf(field)} />
            </li>
          ))}
        </ol>
      ) : (
        current && (
          <div class="slide" aria-live="polite">
            <p class="spelled">
              {fields.slice(Math.max(0, position - NEIGHBOURS), position + NEIGHBOURS + 1).map((field) => [
                <span key={field.start} class={`${colourClass(fields, field)} ${field === current ? "current" : ""}`}>
                  {bytesOf(dump.hex, field, field === current ? MOST_BYTES : 16)}
                </span>,
                " ",
              ])}
            </p>
            <About field={current} within={holderOf(current)} />
            <p class="muted extent">
              Field {position + 1} of {fields.length}. The arrow keys go on and back.
            </p>
          </div>
        )
      )}
    </dialog>,
    document.body,
  );
}
