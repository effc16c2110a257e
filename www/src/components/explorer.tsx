import type { JSX, RefObject } from "preact";
import { useCallback, useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Detail, Edit, Field, Item, Location } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import type { Place } from "../state/use-box";
import { messageOf, useResult } from "../state/use-result";
import type { Aim } from "./bytes";
import { DetailView } from "./detail";
import type { EditorHandle, Span } from "./editor";
import { Pane, type Panes, Splitter } from "./panes";
import { RecordList } from "./record-list";

export interface Selection {
  item?: Item;
  aim?: Aim;
  tab: string;
  element: RefObject<HTMLDivElement | null>;
  setTab(tab: string): void;
  select(item: Item | undefined, aim?: Aim): void;
  /** Selects, and brings the bytes into view. */
  openRecord(record: number): void;
  openMessage(message: number): void;
  showPlace(place: Location, record: number | undefined): Promise<void>;
}

const recordItem = (index: number | undefined): Item | undefined =>
  index === undefined ? undefined : { kind: "record", index };

export function useSelection(opened: Opened | undefined, place?: Place): Selection {
  const [choice, setChoice] = useState<{ item?: Item; aim?: Aim }>({ item: recordItem(place?.record) });
  const [tab, setTab] = useState(place?.tab ?? "");
  useEffect(() => {
    setChoice({ item: recordItem(place?.record) });
    setTab(place?.tab ?? "");
  }, [place]);
  const element = useRef<HTMLDivElement>(null);
  const select = (item: Item | undefined, aim?: Aim): void => setChoice({ item, aim });
  const open = (item: Item | undefined, aim?: Aim): void => {
    select(item, aim);
    element.current?.scrollIntoView({ block: "nearest" });
  };
  const showPlace: Selection["showPlace"] = async (where, record) => {
    // A place in the text is shown there, so the page must stay where it is.
    if (record !== undefined) (where.binary ? open : select)(recordItem(record));
    else if (opened && where.binary)
      open(await coreOf(opened.slot).call("sourceItem", opened.slot, where.source_index), { byte: where.start });
  };
  return {
    ...choice,
    tab,
    element,
    setTab,
    select,
    openRecord: (record) => open(recordItem(record)),
    openMessage: (index) => open({ kind: "message", index }),
    showPlace,
  };
}

interface Props {
  opened: Opened;
  selection: Selection;
  /** Gives nothing away: no findings, and no marks. */
  isQuiet?: boolean;
  isEditable?: boolean;
  /** Absent while the text has changed and its records have not caught up. */
  editor?: RefObject<EditorHandle | null>;
  onText?(span: Span | undefined): void;
  /** Hears of the fields of a record whose text is in the editor. */
  onFields(fields: Field[] | undefined): void;
  panes: Panes;
}

/** The chosen item; without a choice, what the worst finding is about, or else the first. */
async function firstToShow(
  { slot, report }: Opened,
  chosen: Item | undefined,
  isQuiet: boolean,
): Promise<{ item: Item; detail: Detail } | undefined> {
  const core = coreOf(slot);
  const culprit = isQuiet ? undefined : report.findings.find((finding) => finding.severity === "error")?.records[0];
  for (const candidate of [chosen, recordItem(culprit), "first" as const, recordItem(0), "any" as const]) {
    const item =
      candidate === "first" || candidate === "any"
        ? (await core.call("rows", slot, "", 0, 1)).rows[0]?.row.item
        : candidate;
    const detail = item && (await core.call("detail", slot, item));
    // A message that was given as text has no bytes to show, and its first record has.
    if (item && detail && (candidate !== "first" || detail.dump.hex)) return { item, detail };
  }
}

/** The list of records, and everything about the one that is selected. */
export function Explorer({
  opened,
  selection,
  isQuiet = false,
  isEditable,
  editor,
  onText,
  onFields,
  panes,
}: Props): JSX.Element | null {
  const { item: chosen, aim } = selection;
  const result = useResult(
    useCallback(
      async () => ({ aim, found: await firstToShow(opened, chosen, isQuiet) }),
      [opened, chosen, aim, isQuiet],
    ),
  );
  const shown = result.value?.found;
  const [kind, index] = [shown?.item.kind, shown?.item.index];
  const selected = useMemo(() => (kind && index !== undefined ? { kind, index } : undefined), [kind, index]);
  const [refusal, setRefusal] = useState<{ of: Detail; text: string }>();
  const fieldsInText =
    isEditable && shown?.detail.place?.text_source === "input" ? shown.detail.dump.fields : undefined;
  useEffect(() => {
    onFields(fieldsInText);
    return () => onFields(undefined);
  }, [fieldsInText, onFields]);
  if (!shown) return null;

  const { item, detail } = shown;
  const core = coreOf(opened.slot);
  const select = async (next: Item, nextAim?: Aim): Promise<void> => {
    selection.select(next, nextAim);
    const place = onText && (await core.call("detail", opened.slot, next))?.place;
    onText?.(place?.text_source === "input" ? place.span : undefined);
  };
  const edit = async (change: Edit): Promise<void> => {
    if (!editor || result.busy) return;
    try {
      const line = await core.call("edited", opened.slot, item.index, change);
      selection.select(item);
      editor.current?.replace(line, detail.edit_span);
    } catch (error) {
      setRefusal({ of: detail, text: messageOf(error) });
    }
  };
  const isInEditor = isEditable && detail.edit_span && detail.place?.text_source === "input";
  return (
    <div class={`pane-row explorer ${isQuiet ? "unmarked" : ""}`} ref={selection.element}>
      <Pane panes={panes} name="Record list">
        {(tools) => <RecordList {...{ opened, selected, isQuiet, tools }} onSelect={select} />}
      </Pane>
      <Splitter panes={panes} split="list" />
      <Pane panes={panes} name="Selected record">
        {(tools) => (
          <DetailView
            tools={tools}
            item={item}
            detail={detail}
            aim={result.value?.aim}
            findings={opened.report.findings.filter(
              (finding) =>
                !isQuiet &&
                item.kind === "record" &&
                finding.records.includes(item.index) &&
                finding.severity !== "info",
            )}
            refusal={refusal?.of === detail ? refusal.text : undefined}
            tab={selection.tab}
            onTab={selection.setTab}
            onSelect={select}
            onText={onText}
            onEdit={isInEditor ? edit : undefined}
            onUndo={() => editor?.current?.undo()}
          />
        )}
      </Pane>
    </div>
  );
}
