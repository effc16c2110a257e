import { history, isolateHistory, undo } from "@codemirror/commands";
import { type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { JSX, RefObject } from "preact";
import { useEffect, useImperativeHandle, useLayoutEffect, useRef } from "preact/hooks";
import type { ReportedFinding } from "#core/dnssec_lens.js";
import { KEYS } from "./editor-keys";

export type Span = [from: number, to: number];

export interface EditorHandle {
  /** Changes text in a way that Undo takes back. Without a span, all of it. */
  replace(text: string, span?: Span): void;
  /** Replaces all of it with a file's text, in steps short enough that the page does not freeze. */
  open(text: string): Promise<void>;
  reveal(span: Span): void;
  undo(): void;
}

interface Props {
  label: string;
  initial: string;
  hint?: string;
  handle?: RefObject<EditorHandle | null>;
  /** Findings to underline, and the name under which this text was read. */
  findings?: ReportedFinding[];
  source?: string;
  dimmed?: Span[];
  highlighted?: Span;
  onChange(text: string): void;
  onCursor?(offset: number): void;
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

const theme = EditorView.theme({
  "&": { height: "100%", color: "var(--ink)", fontSize: "0.8125rem" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)", padding: "8px 0" },
  ".cm-lineWrapping": { overflowWrap: "anywhere" },
  ".cm-gutters": { background: "var(--sunken)", color: "var(--muted)", border: "none" },
  ".cm-placeholder, .dimmed": { color: "var(--muted)", fontStyle: "italic" },
  ".highlighted": { background: "var(--selected)", borderRadius: "2px" },
  ".fault-error": { textDecoration: "underline wavy var(--error) 1px", textUnderlineOffset: "3px" },
  ".fault-warning": { textDecoration: "underline dotted var(--warning) 1.5px", textUnderlineOffset: "3px" },
});

function underlines(findings: ReportedFinding[], source: string): Range<Decoration>[] {
  // Where something is missing, the character before the gap stands for it.
  const visible = ([from, to]: Span): Span => (from < to ? [from, to] : [Math.max(0, from - 1), Math.max(1, to)]);
  return findings
    .filter(({ severity }) => severity !== "info")
    .flatMap(({ severity, message, places }) => {
      const spans = places.flatMap(({ span, text_source }) => (span && text_source === source ? [visible(span)] : []));
      return marks(spans, `fault-${severity}`, message);
    });
}

function replace(view: EditorView, insert: string | Text, [from, to]: Span = [0, view.state.doc.length]): void {
  view.dispatch({ changes: { from, to, insert }, annotations: isolateHistory.of("full") });
}

export function Editor(props: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    // In a shadow root CodeMirror uses constructed style sheets, so the policy needs no 'unsafe-inline'.
    const root = host.current?.attachShadow({ mode: "open" });
    view.current = new EditorView({
      root,
      parent: root,
      doc: latest.current.initial,
      extensions: [
        [lineNumbers(), history(), keymap.of(KEYS), EditorView.lineWrapping],
        [theme, faultField, dimField, highlightField, placeholder(latest.current.hint ?? "")],
        EditorView.contentAttributes.of({ "aria-label": latest.current.label, tabindex: "0" }),
        // The page reads dropped files itself, since they may be binary.
        EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
        EditorView.updateListener.of((update) => {
          if (update.docChanged) latest.current.onChange(update.state.doc.toString());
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
      async open(text) {
        const lines = view.current?.state.toText(text);
        await new Promise((resolve) => setTimeout(resolve));
        if (view.current && lines) replace(view.current, lines);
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

  const { findings, source = "input", dimmed, highlighted } = props;
  useEffect(() => setFaults(view.current, underlines(findings ?? [], source)), [findings, source]);
  useEffect(() => setDimmed(view.current, marks(dimmed ?? [], "dimmed")), [dimmed]);
  useEffect(() => setHighlighted(view.current, marks(highlighted ? [highlighted] : [], "highlighted")), [highlighted]);

  return <div class="editor" ref={host} />;
}
