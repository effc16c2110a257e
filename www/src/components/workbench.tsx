import type { ComponentChildren, JSX, RefObject } from "preact";
import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import type { Options } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { useResult } from "../state/use-result";
import { Analysis } from "./analysis";
import { Editor, type EditorHandle, type Span } from "./editor";
import { Explorer, type Place, type Selection, useSelection } from "./explorer";
import { Findings, type ShowPlace } from "./findings";
import { Headline } from "./headline";

interface Props {
  slot: string;
  label: string;
  text: string;
  files: File[];
  options: Options;
  editor: RefObject<EditorHandle | null>;
  onChange(text: string): void;
  onCheckAt?(at: string): void;
  /** What goes above the editor, below it, and below the findings. */
  toolbar?: ComponentChildren;
  footer?(opened: Opened | undefined): ComponentChildren;
  actions?(opened: Opened, selection: Selection): ComponentChildren;
  /** What goes below the findings, in their column. */
  advice?(opened: Opened): ComponentChildren;
  /** The record and tab to show, whenever this changes. */
  place?: Place;
  picture?: string;
  /** Shown in place of the verdict and findings, for a puzzle. */
  cover?: ComponentChildren;
}

/** Reads and checks the input whenever it changes. A new clock or anchor alone does not read it again. */
function useOpened({ slot, text, files, options }: Props, attempt: number) {
  const queue = useRef<{ last: Promise<unknown>; newest?: object; read?: unknown[] }>({
    last: Promise.resolve(),
  }).current;
  return useResult(
    useCallback(() => {
      const reading = [text, files, options.origin, options.from, options.types, attempt];
      const open = async (): Promise<Opened | undefined> => {
        // One check at a time: those that typing has outdated while they waited are never run.
        if (queue.newest !== reading) return undefined;
        const isRead = queue.read?.every((part, index) => part === reading[index]);
        queue.read = undefined;
        const opened = await (isRead
          ? coreOf(slot).call("check", slot, options)
          : coreOf(slot).call("open", slot, text, files, options));
        queue.read = reading;
        return opened;
      };
      queue.newest = reading;
      const opening = queue.last.then(open, open);
      queue.last = opening;
      return opening;
    }, [queue, slot, text, files, options, attempt]),
  );
}

/** Text in an editor, its verdict and findings, and its records byte by byte. */
export function Workbench(props: Props): JSX.Element {
  const { slot, text, editor, cover } = props;
  const [attempt, setAttempt] = useState(0);
  const result = useOpened(props, attempt);
  const opened = result.value;
  const [share, setShare] = useState<number>();
  useEffect(() => {
    setShare(undefined);
    coreOf(slot).onProgress = result.busy ? (done) => setShare(Math.floor(done * 20) / 20) : undefined;
  }, [slot, result.busy]);
  const selection = useSelection(opened, props.place);
  const [highlighted, setHighlighted] = useState<Span>();
  const highlight = (span: Span | undefined): void => {
    setHighlighted(span);
    if (span) editor.current?.reveal(span);
  };
  const showPlace: ShowPlace = (place, record) => {
    highlight(place.text_source === "input" ? place.span : undefined);
    selection.showPlace(place, record);
  };
  const followCursor = async (offset: number): Promise<void> => {
    setHighlighted(undefined);
    const item = opened && !result.busy ? await coreOf(slot).call("itemAt", slot, offset) : undefined;
    if (item) selection.select(item, { text: offset });
  };

  return (
    <>
      {cover || (
        <Headline
          report={opened?.report}
          error={result.error}
          progress={result.busy ? (share === undefined ? "Reading…" : "Checking signatures…") : undefined}
          share={share}
          onCancel={() => coreOf(slot).stop("The check was cancelled.")}
          onRetry={() => setAttempt(attempt + 1)}
        />
      )}
      <div class={cover ? undefined : "workbench"}>
        <div class="card input-card">
          {props.toolbar}
          <Editor
            label={props.label}
            initial={text}
            hint="Paste a DS and a key, a registrar's form, dig output, a zone, or a message in hex. Or drop a file."
            handle={editor}
            findings={cover ? undefined : opened?.report.findings}
            dimmed={opened?.skipped}
            highlighted={highlighted}
            onChange={(changed) => {
              setHighlighted(undefined);
              props.onChange(changed);
            }}
            onCursor={followCursor}
          />
          {props.footer?.(opened)}
        </div>
        {!cover && (
          <section class="card findings-card" aria-label="Findings">
            {opened && <Findings report={opened.report} onShow={showPlace} />}
            {opened && props.advice?.(opened)}
          </section>
        )}
      </div>
      {opened && props.actions?.(opened, selection)}
      {opened && !cover && (
        <Analysis
          report={opened.report}
          initialTab={props.picture}
          onOpen={selection.openRecord}
          onCheckAt={props.onCheckAt}
        />
      )}
      {opened && (
        <Explorer
          opened={opened}
          selection={selection}
          isQuiet={Boolean(cover)}
          onText={highlight}
          editor={result.busy ? undefined : editor}
          isEditable
        />
      )}
    </>
  );
}
