import type { ComponentChildren, JSX, RefObject } from "preact";
import { useCallback, useRef, useState } from "preact/hooks";
import type { Item, Options } from "#core/dnssec_lens.js";
import { coreOf } from "../core/client";
import type { Opened } from "../core/handlers";
import { useResult } from "../state/use-result";
import { Editor, type EditorHandle, type Span } from "./editor";
import { Explorer, useSelection } from "./explorer";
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
  /** What goes above and below the editor. */
  toolbar?: ComponentChildren;
  footer?(opened: Opened | undefined): ComponentChildren;
  initialItem?: Item;
  initialTab?: string;
}

/** Text in an editor, its verdict and findings, and its records byte by byte. */
export function Workbench(props: Props): JSX.Element {
  const { slot, text, files, options, editor } = props;
  const [attempt, setAttempt] = useState(0);
  const previous = useRef<Promise<unknown>>(Promise.resolve());
  const newest = useRef<object | undefined>(undefined);
  const result = useResult(
    useCallback(() => {
      // One check at a time: those that typing has outdated while they waited are never run.
      const request = { attempt };
      newest.current = request;
      const open = () =>
        newest.current === request ? coreOf(slot).call("open", slot, text, files, options) : undefined;
      const opening = previous.current.then(open, open);
      previous.current = opening;
      return opening;
    }, [slot, text, files, options, attempt]),
  );
  const opened = result.value;
  const selection = useSelection(opened, props.initialItem);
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
      <Headline
        report={opened?.report}
        error={result.error}
        progress={result.busy ? "Checking…" : undefined}
        onCancel={() => coreOf(slot).stop("The check was cancelled.")}
        onRetry={() => setAttempt(attempt + 1)}
      />
      <div class="workbench">
        <div class="card input-card">
          {props.toolbar}
          <Editor
            label={props.label}
            initial={text}
            hint="Paste a DS and a key, a registrar's form, dig output, a zone, or a message in hex. Or drop a file."
            handle={editor}
            findings={opened?.report.findings}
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
        <section class="card findings-card" aria-label="Findings">
          {opened && <Findings report={opened.report} onShow={showPlace} />}
        </section>
      </div>
      {opened && <Explorer opened={opened} selection={selection} initialTab={props.initialTab} onText={highlight} />}
    </>
  );
}
