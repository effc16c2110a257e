import type { ComponentChildren, JSX } from "preact";
import { useCallback, useEffect, useId, useRef, useState } from "preact/hooks";
import type { Item } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { useResult } from "../state/use-result";
import { Sign } from "./status";

const ROW_HEIGHT = 42;
/** Only this many rows exist at a time, so a zone of any size scrolls smoothly. */
const WINDOW = 48;
const STEPS: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  Home: -Infinity,
  End: Infinity,
};

export function sameItem(a: Item | undefined, b: Item | undefined): boolean {
  return a?.kind === b?.kind && a?.index === b?.index;
}

export function RecordList({
  opened,
  selected,
  isQuiet,
  onSelect,
  tools,
}: {
  opened: Opened;
  selected?: Item;
  /** In a puzzle, the filter for errors would be the answer. */
  isQuiet: boolean;
  onSelect(item: Item): void;
  tools?: ComponentChildren;
}): JSX.Element {
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const [filter, setFilter] = useState("");
  const [first, setFirst] = useState(0);
  const { slot } = opened;
  const { value: page } = useResult(
    useCallback(
      async () => ({ first, ...(await coreOf(opened.slot).call("rows", opened.slot, filter, first, WINDOW)) }),
      [opened, filter, first],
    ),
  );
  const { value: position } = useResult(
    useCallback(() => selected && coreOf(slot).call("position", slot, filter, selected), [slot, filter, selected]),
  );
  const total = page?.total ?? 0;
  const isLoaded = page !== undefined;
  useEffect(() => {
    const list = box.current;
    if (!list || position === undefined || !isLoaded) return;
    const top = position * ROW_HEIGHT;
    list.scrollTop = Math.min(top, Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight));
  }, [position, isLoaded]);

  const onKeyDown = async (event: KeyboardEvent): Promise<void> => {
    const step = STEPS[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const next = Math.max(0, Math.min(total - 1, (position ?? -1) + step));
    const [row] = (await coreOf(slot).call("rows", slot, filter, next, 1)).rows;
    if (row) onSelect(row.row.item);
  };
  const onClick = (event: MouseEvent): void => {
    const row = page?.rows[Number((event.target as HTMLElement).closest<HTMLElement>("[role=option]")?.dataset.row)];
    if (row) onSelect(row.row.item);
  };
  const active = page?.rows.findIndex(({ row }) => sameItem(row.item, selected)) ?? -1;

  return (
    <div class="record-list">
      <div class="row bar">
        <input
          class="small grow"
          type="search"
          aria-label="Filter records"
          placeholder={`Filter ${total.toLocaleString("en")} by name${isQuiet ? " or type" : ', type or "error"'}`}
          value={filter}
          onInput={(event) => {
            setFilter(event.currentTarget.value);
            setFirst(0);
            box.current?.scrollTo(0, 0);
          }}
        />
        {tools}
      </div>
      {isLoaded && total === 0 && <p class="muted padded">No record fits the filter.</p>}
      <div
        ref={box}
        role="listbox"
        aria-label="Records"
        aria-activedescendant={active < 0 ? undefined : `${id}-${active}`}
        hidden={total === 0}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onClick={onClick}
        onScroll={(event) =>
          setFirst(Math.max(0, (Math.floor(event.currentTarget.scrollTop / ROW_HEIGHT / 8) - 1) * 8))
        }
      >
        <div style={{ height: `${total * ROW_HEIGHT}px` }}>
          {page?.rows.map(({ row: { item, owner, label, gist, mark }, group, is_in_message }, row) => (
            <div
              key={`${item.kind} ${item.index}`}
              id={`${id}-${row}`}
              role="option"
              tabIndex={-1}
              class={[item.kind, group && "starts-group", is_in_message && "in-message"].filter(Boolean).join(" ")}
              data-row={row}
              aria-selected={row === active}
              aria-setsize={total}
              aria-posinset={page.first + row + 1}
              style={{ top: `${(page.first + row) * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` }}
            >
              <span class="grow">
                <span>
                  <strong>{label}</strong> {gist}
                </span>
                <span class="muted">{owner}</span>
              </span>
              {group && <span class="badge">{group}</span>}
              {mark && <Sign tone={mark} />}
            </div>
          ))}
        </div>
      </div>
    </div>
  );
}
