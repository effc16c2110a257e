// Panes that can be resized and maximised. On a narrow screen they simply follow one another.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { loadDraft, saveDraft } from "../state/storage";

/**
 * Each split is the share, in percent, of what comes before it. The top one is a share of the window, so that a
 * verdict that grows does not move the bytes that are being edited.
 */
const SPLITS = { input: 44, top: 57, list: 24 };
const LABELS: Record<Split, string> = {
  input: "Width of the input",
  top: "Height of the upper panes",
  list: "Width of the record list",
};
const [LEAST, MOST, STEP] = [15, 85, 4];

type Split = keyof typeof SPLITS;

export interface Panes {
  shares: typeof SPLITS;
  resize(split: Split, share: number): void;
  maximised?: string;
  maximise(name: string | undefined): void;
}

export function usePanes(): Panes {
  const [shares, setShares] = useState(() => loadDraft("panes", SPLITS));
  const [maximised, maximise] = useState<string>();
  const resize = (split: Split, wanted: number): void => {
    const share = Math.round(Math.max(LEAST, Math.min(MOST, wanted)));
    setShares((old) => ({ ...old, [split]: share }));
    saveDraft("panes", { [split]: share });
  };
  return { shares, resize, maximised, maximise };
}

export function sharesAsStyle({ shares }: Panes): Record<string, string> {
  return Object.fromEntries(Object.entries(shares).map(([split, share]) => [`--${split}`, `${share}`]));
}

export function Splitter({ panes, split }: { panes: Panes; split: Split }): JSX.Element {
  const isBetweenRows = split === "top";
  const share = panes.shares[split];
  const drag = (event: PointerEvent): void => {
    const handle = event.currentTarget as HTMLElement;
    const room = handle.parentElement?.getBoundingClientRect();
    if (!room || !handle.hasPointerCapture(event.pointerId)) return;
    const along = isBetweenRows
      ? 1 - (room.bottom - event.clientY) / innerHeight
      : (event.clientX - room.left) / room.width;
    panes.resize(split, 100 * along);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -STEP, ArrowUp: -STEP, ArrowRight: STEP, ArrowDown: STEP }[event.key];
    if (!step) return;
    event.preventDefault();
    panes.resize(split, share + step);
  };
  return (
    <hr
      class="splitter"
      tabIndex={0}
      aria-label={LABELS[split]}
      aria-orientation={isBetweenRows ? "horizontal" : "vertical"}
      aria-valuenow={share}
      aria-valuemin={LEAST}
      aria-valuemax={MOST}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={drag}
      onKeyDown={onKeyDown}
    />
  );
}

interface PaneProps {
  panes: Panes;
  name: string;
  /** Given the button that maximises the pane, to put in its first row. */
  children(tools: JSX.Element): ComponentChildren;
}

export function Pane({ panes, name, children }: PaneProps): JSX.Element {
  const isMaximised = panes.maximised === name;
  const label = `${isMaximised ? "Restore" : "Maximise"} this pane`;
  const button = (
    <button
      type="button"
      class="small maximise"
      aria-label={label}
      title={label}
      onClick={() => panes.maximise(isMaximised ? undefined : name)}
    >
      {isMaximised ? "⤡" : "⤢"}
    </button>
  );
  return (
    <section class={`card pane ${isMaximised ? "maximised" : ""}`} aria-label={name}>
      {children(button)}
    </section>
  );
}
