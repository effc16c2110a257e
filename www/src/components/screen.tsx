import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Field } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import type { Place } from "../state/use-box";
import type { Work } from "../state/use-checked";
import { Analysis } from "./analysis";
import { Editor, type EditorHandle, type Span } from "./editor";
import { Explorer, type Selection, useSelection } from "./explorer";
import type { ShowPlace } from "./findings";
import { Pane, Splitter, sharesAsStyle, usePanes } from "./panes";
import { Verdict } from "./verdict";

interface Props {
  label: string;
  text: string;
  editor: RefObject<EditorHandle | null>;
  work: Work;
  /** The result was fetched, so its places are not in the text. */
  isFetched?: boolean;
  onChange(text: string): void;
  /** The text is a name to look up. */
  isQuestion?: boolean;
  onSubmit?(): void;
  onCheckAt?(at: string): void;
  /** What goes above the editor, and below it. */
  toolbar(tools: JSX.Element): ComponentChildren;
  footer?: ComponentChildren;
  /** What goes in the verdict: below its words, and in its corner. */
  advice?: ComponentChildren;
  exports?(opened: Opened, selection: Selection): ComponentChildren;
  /** What goes between the verdict and the panes. */
  notices?: ComponentChildren;
  /** The record and tab to show, whenever this changes. */
  place?: Place;
  picture?: string;
  /** Shown in place of the verdict and the report: before there is anything to check, or for a puzzle. */
  cover?: { top: ComponentChildren; side(selection: Selection): ComponentChildren; showsRecords?: boolean };
}

/** An example, an offer or a puzzle gives way to its result. The focus that it had goes to what comes next. */
function useFocusHandOver() {
  const screen = useRef<HTMLDivElement>(null);
  const holder = useRef<Element | undefined>(undefined);
  useLayoutEffect(() => {
    if (!holder.current || holder.current.isConnected || document.activeElement !== document.body) return;
    screen.current?.querySelector<HTMLElement>(".headline, .intro [type=submit]")?.focus();
  });
  const onFocusIn = ({ target }: FocusEvent): void => {
    const element = target as Element;
    holder.current = element.closest(".headline, .intro, .welcome, .exercise") ? element : undefined;
  };
  return { ref: screen, onFocusIn };
}

/** One screen: the verdict, the text in an editor, the report, and the records byte by byte. */
export function Screen(props: Props): JSX.Element {
  const { editor, work, cover, isFetched } = props;
  const opened = cover && !cover.showsRecords ? undefined : work.opened;
  const inText = isFetched ? undefined : opened;
  const isBusy = work.progress !== undefined;
  const panes = usePanes();
  const handOver = useFocusHandOver();
  const selection = useSelection(opened, props.place);
  const [highlighted, setHighlighted] = useState<Span>();
  const [fields, setFields] = useState<Field[]>();
  const [stepped, setStepped] = useState<{ of?: Opened; cause: number }>({ cause: 0 });
  const cause = stepped.of === opened ? stepped.cause : 0;

  const highlight = (span: Span | undefined): void => {
    setHighlighted(inText && span);
    if (inText && span) editor.current?.reveal(span);
  };
  const showPlace: ShowPlace = (place, record) => {
    highlight(place.text_source === "input" && !place.binary ? place.span : undefined);
    void selection.showPlace(place, record);
  };
  const showCause = (next: number): void => {
    setStepped({ of: opened, cause: next });
    const finding = opened?.report.findings[opened.report.headline.causes[next]?.finding ?? -1];
    const [place] = finding?.places ?? [];
    if (place) showPlace({ ...place, binary: false, span: place.binary ? undefined : place.span }, finding?.records[0]);
  };
  const followCursor = async (offset: number): Promise<void> => {
    setHighlighted(undefined);
    const item = inText && !isBusy ? await coreOf(inText.slot).call("itemAt", inText.slot, offset) : undefined;
    if (item) selection.select(item, { text: offset });
  };

  return (
    <div class="screen" {...handOver}>
      {cover?.top ?? (
        <Verdict work={work} cause={cause} onCause={showCause} tools={opened && props.exports?.(opened, selection)}>
          {props.advice}
        </Verdict>
      )}
      {props.notices}
      <div class="panes" style={sharesAsStyle(panes)}>
        <div class="pane-row upper">
          <Pane panes={panes} name="Text">
            {(tools) => (
              <>
                {props.toolbar(tools)}
                <Editor
                  label={props.label}
                  text={props.text}
                  hint="example.com, a URL, a registrar's form, dig output, a log, a zone, a certificate, bytes in hex, or a dropped file"
                  handle={editor}
                  findings={cover ? undefined : inText?.report.findings}
                  dimmed={inText?.skipped}
                  highlighted={highlighted}
                  fields={fields}
                  onChange={(changed) => {
                    setHighlighted(undefined);
                    props.onChange(changed);
                  }}
                  onCursor={followCursor}
                  isQuestion={props.isQuestion}
                  onSubmit={props.onSubmit}
                />
                {props.footer}
              </>
            )}
          </Pane>
          <Splitter panes={panes} split="input" />
          <Pane panes={panes} name="Report">
            {(tools) =>
              cover?.side(selection) ??
              (opened && (
                <Analysis
                  opened={opened}
                  inVerdict={opened.report.headline.causes[cause]?.finding}
                  initialTab={props.picture}
                  tools={tools}
                  onShow={showPlace}
                  onOpen={selection.openRecord}
                  onOpenMessage={selection.openMessage}
                  onCheckAt={props.onCheckAt}
                />
              ))
            }
          </Pane>
        </div>
        {opened && <Splitter panes={panes} split="top" />}
        {opened && (
          <Explorer
            opened={opened}
            selection={selection}
            panes={panes}
            isQuiet={Boolean(cover)}
            isEditable={!isFetched}
            editor={isBusy ? undefined : editor}
            onText={highlight}
            onFields={setFields}
          />
        )}
      </div>
    </div>
  );
}
