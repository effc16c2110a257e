import type { JSX, RefObject } from "preact";
import { useCallback, useMemo, useRef, useState } from "preact/hooks";
import type { Item } from "#core/dnssec_lens.js";
import { coreOf } from "../core/client";
import type { Opened } from "../core/handlers";
import { useResult } from "../state/use-result";
import type { Aim } from "./bytes";
import { DetailView } from "./detail";
import type { Span } from "./editor";
import type { ShowPlace } from "./findings";
import { RecordList } from "./record-list";

export interface Selection {
  item?: Item;
  aim?: Aim;
  element: RefObject<HTMLDivElement | null>;
  select(item: Item | undefined, aim?: Aim): void;
  /** Selects, and brings the bytes into view. */
  open(item: Item): void;
  showPlace: ShowPlace;
}

export function useSelection(opened: Opened | undefined, initial?: Item): Selection {
  const [choice, setChoice] = useState<{ item?: Item; aim?: Aim }>({ item: initial });
  const element = useRef<HTMLDivElement>(null);
  const select = useCallback((item: Item | undefined, aim?: Aim) => setChoice({ item, aim }), []);
  const open = (item: Item, aim?: Aim): void => {
    select(item, aim);
    element.current?.scrollIntoView({ block: "nearest", behavior: "smooth" });
  };
  const showPlace: ShowPlace = async (place, record) => {
    if (record !== undefined) open({ kind: "record", index: record });
    else if (opened && place.binary) {
      const item = await coreOf(opened.slot).call("sourceItem", opened.slot, place.source_index);
      if (item) open(item, { byte: place.start });
    }
  };
  return { ...choice, element, select, open, showPlace };
}

interface Props {
  opened: Opened;
  selection: Selection;
  initialTab?: string;
  onText?(span: Span | undefined): void;
}

/** The list of records, and everything about the one that is selected. */
export function Explorer({ opened, selection, initialTab = "Bytes", onText }: Props): JSX.Element | null {
  const [tab, setTab] = useState(initialTab);
  const { item: chosen, aim } = selection;
  const { value: shown } = useResult(
    useCallback(async () => {
      const { slot, report } = opened;
      const core = coreOf(slot);
      const [firstRow] = (await core.call("rows", slot, "", 0, 1)).rows;
      // Without a choice, open what the worst finding is about.
      const culprit = report.findings.find((finding) => finding.severity === "error")?.records[0];
      const atFault: Item | undefined = culprit === undefined ? undefined : { kind: "record", index: culprit };
      for (const item of [chosen, atFault, firstRow?.item]) {
        const detail = item && (await core.call("detail", slot, item));
        if (item && detail) return { item, detail, aim };
      }
    }, [opened, chosen, aim]),
  );
  const [kind, index] = [shown?.item.kind, shown?.item.index];
  const selected = useMemo(() => (kind && index !== undefined ? { kind, index } : undefined), [kind, index]);
  if (!shown) return null;

  const select = async (item: Item, next?: Aim): Promise<void> => {
    selection.select(item, next);
    const place = onText && (await coreOf(opened.slot).call("detail", opened.slot, item))?.place;
    onText?.(place?.text_source === "input" ? place.span : undefined);
  };
  return (
    <div class="explorer card" ref={selection.element}>
      <RecordList opened={opened} selected={selected} onSelect={select} />
      <DetailView {...shown} tab={tab} onTab={setTab} onSelect={select} onText={onText} />
    </div>
  );
}
