import { history, historyKeymap, insertNewline, isolateHistory, standardKeymap, undo } from "@codemirror/commands";
import { Annotation, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { JSX, RefObject } from "preact";
import { useEffect, useImperativeHandle, useLayoutEffect, useRef } from "preact/hooks";
import type { Field, ReportedFinding } from "#core/dnssec_lens.js";

import { HUES } from "./field-paths";

export type Span = [from: number, to: number];

export interface EditorHandle {
  /** Changes text in a way that Undo takes back. Without a span, all of it. */
  replace(text: string, span?: Span): void;
  reveal(span: Span): void;
  undo(): void;
  focus(): void;
}

interface Props {
  label: string;
  /** When this differs from what was typed, it replaces that, in a way that Undo takes back. */
  text: string;
  hint?: string;
  handle?: RefObject<EditorHandle | null>;
  /** Findings to underline, and the name under which this text was read. */
  findings?: ReportedFinding[];
  source?: string;
  dimmed?: Span[];
  highlighted?: Span;
  /** The fields of the selected record, to colour as the dump does. */
  fields?: Field[];
  onChange(text: string): void;
  onCursor?(offset: number): void;
  /** The text is a name to look up, which Enter must not split. */
  isQuestion?: boolean;
  /** Enter was pressed in such a name, or at the end of the only line. */
  onSubmit?(): void;
}

/** Marks, which follow edits until they are replaced. */
function layer(): [StateField<DecorationSet>, (view: EditorView | undefined, marks: Range<Decoration>[]) => void] {
  const swap = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, change) => change.effects.find((effect) => effect.is(swap))?.value ?? old.map(change.changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  const set = (view: EditorView | undefined, marks: Range<Decoration>[]): void => {
    const inText = marks.filter(({ to }) => to <= (view?.state.doc.length ?? 0));
    view?.dispatch({ effects: swap.of(Decoration.set(inText, true)) });
  };
  return [field, set];
}

function marks(spans: Span[], className: string, title?: string): Range<Decoration>[] {
  const mark = Decoration.mark({ class: className, attributes: title ? { title } : undefined });
  return spans.filter(([from, to]) => from < to).map(([from, to]) => mark.range(from, to));
}

const [faultField, setFaults] = layer();
const [dimField, setDimmed] = layer();
const [highlightField, setHighlighted] = layer();
const [hueField, setHues] = layer();

/** On a change that the page made, and so need not hear of. */
const fromPage = Annotation.define<true>();
/** A longer text is split into lines in a task of its own, so that the page does not freeze. */
const LONG_TEXT = 200_000;

const theme = EditorView.theme({
  "&": { height: "100%", color: "var(--ink)", fontSize: "0.8125rem" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)", padding: "8px 0" },
  ".cm-lineWrapping": { overflowWrap: "anywhere" },
  ".cm-gutters": { background: "var(--sunken)", color: "var(--muted)", border: "none" },
  ".cm-placeholder, .dimmed": { color: "var(--muted)", fontStyle: "italic" },
  ".highlighted": { boxShadow: "0 0 0 2px var(--accent)", borderRadius: "2px" },
  ...Object.fromEntries(Array.from({ length: HUES }, (_, hue) => [`.hue-${hue}`, { background: `var(--hue-${hue})` }])),
  ".fault-error": { textDecoration: "underline wavy var(--error) 1px", textUnderlineOffset: "3px" },
  ".fault-warning": { textDecoration: "underline dotted var(--warning) 1.5px", textUnderlineOffset: "3px" },
});

function underlines(findings: ReportedFinding[], source: string): Range<Decoration>[] {
  // Where something is missing, the character before the gap stands for it.
  const visible = ([from, to]: Span): Span => (from < to ? [from, to] : [Math.max(0, from - 1), Math.max(1, to)]);
  return findings
    .filter(({ severity }) => severity !== "info")
    .flatMap(({ severity, message, places }) => {
      // Bytes that were spelled out in hex have only the whole dump for their place in the text.
      const inText = places.filter(({ binary, text_source }) => !binary && text_source === source);
      const spans = inText.flatMap(({ span }) => (span ? [visible(span)] : []));
      return marks(spans, `fault-${severity}`, message);
    });
}

function replace(view: EditorView, insert: string | Text, span?: Span, isFromPage = false): void {
  const [from, to] = span ?? [0, view.state.doc.length];
  const annotations = [isolateHistory.of("full"), ...(isFromPage ? [fromPage.of(true)] : [])];
  view.dispatch({ changes: { from, to, insert }, annotations });
}

export function Editor(props: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const held = useRef(props.text);

  useLayoutEffect(() => {
    // In a shadow root CodeMirror uses constructed style sheets, so the policy needs no 'unsafe-inline'.
    const root = host.current?.attachShadow({ mode: "open" });
    // The usual Enter indents, and in a zone file that would give the new line the owner of the one before.
    const enter = (editor: EditorView): boolean => {
      const { doc, selection } = editor.state;
      const isSubmit = latest.current.isQuestion || (doc.lines === 1 && selection.main.from === doc.length);
      if (isSubmit) editor.dispatch({ selection: { anchor: doc.length } });
      const isHandled = insertNewline(editor);
      if (isSubmit) latest.current.onSubmit?.();
      return isHandled;
    };
    const keys = [{ key: "Enter", run: enter, shift: insertNewline }, ...standardKeymap, ...historyKeymap];
    view.current = new EditorView({
      root,
      parent: root,
      doc: held.current,
      extensions: [
        [lineNumbers(), history(), keymap.of(keys), EditorView.lineWrapping],
        [theme, faultField, dimField, hueField, highlightField, placeholder(latest.current.hint ?? "")],
        EditorView.contentAttributes.of({ "aria-label": latest.current.label, tabindex: "0" }),
        // The page reads dropped files itself, since they may be binary.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged && !update.transactions.some((change) => change.annotation(fromPage))) {
            held.current = update.state.doc.toString();
            latest.current.onChange(held.current);
          }
          if (update.transactions.some((change) => change.isUserEvent("select"))) {
            latest.current.onCursor?.(update.state.selection.main.head);
          }
        }),
      ],
    });
    return () => view.current?.destroy();
  }, []);

  useImperativeHandle(
    props.handle ?? null,
    (): EditorHandle => ({
      replace: (text, span) => view.current && replace(view.current, text, span),
      focus() {
        view.current?.dispatch({ selection: { anchor: view.current.state.doc.length } });
        view.current?.focus();
      },
      reveal([from]) {
        const { current } = view;
        if (!current || from > current.state.doc.length) return;
        // Scrolls the editor alone: moving the page would take away what the user just pointed at.
        const { top, bottom } = current.lineBlockAt(from);
        const { scrollTop, clientHeight } = current.scrollDOM;
        if (top < scrollTop || bottom > scrollTop + clientHeight) current.scrollDOM.scrollTop = top - clientHeight / 4;
      },
      undo: () => void (view.current && undo(view.current)),
    }),
    [],
  );

  const { text, findings, source = "input", dimmed, highlighted, fields } = props;
  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor || text === held.current) return;
    held.current = text;
    const lines = editor.state.toText(text);
    if (text.length < LONG_TEXT) replace(editor, lines, undefined, true);
    else setTimeout(() => held.current === text && replace(editor, lines, undefined, true));
  }, [text]);
  useEffect(() => {
    const hues = (fields ?? []).flatMap(({ text: span }, index) => marks(span ? [span] : [], `hue-${index % HUES}`));
    setHues(view.current, hues);
  }, [fields]);
  useEffect(() => setFaults(view.current, underlines(findings ?? [], source)), [findings, source]);
  useEffect(() => setDimmed(view.current, marks(dimmed ?? [], "dimmed")), [dimmed]);
  useEffect(() => setHighlighted(view.current, marks(highlighted ? [highlighted] : [], "highlighted")), [highlighted]);

  return <div class="editor" ref={host} />;
}
