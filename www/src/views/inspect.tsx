import type { JSX } from "preact";
import { useCallback, useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Options, SharedState } from "#core/dnssec_lens.js";
import { Actions } from "../components/actions";
import { describeClock } from "../components/clock";
import type { EditorHandle } from "../components/editor";
import type { Place } from "../components/explorer";
import { Notice } from "../components/inputs";
import { Workbench } from "../components/workbench";
import { coreOf } from "../core/cores";
import { LAB_ANCHOR, sample } from "../learn/samples";
import type { Route } from "../state/route";
import { useShared } from "../state/shared";
import { loadDraft, saveDraft } from "../state/storage";
import { useResult } from "../state/use-result";
import { useTask } from "../state/use-task";
import { EXAMPLES, OPENING } from "./examples";
import { type Reading, ReadingBar, Toolbar } from "./inspect-input";
import { NextStep } from "./next-step";

const SLOT = "inspect";
const PLAIN: Reading = { origin: "", from: "", name: "", type: "" };
/** Larger files stay out of the editor, which would hold up the page while it loaded them. */
const MOST_EDITOR_BYTES = 3 << 20;

const draft = () => loadDraft(SLOT, { text: OPENING, ...PLAIN });

/** Browsers compile each function of the core on first use. Checking samples spares the first paste that wait. */
function warmUp(): void {
  // The opening text is ahead in the queue. Should the core fail, that check reports it.
  coreOf(SLOT)
    .call("rehearse", [sample("ecdsa"), sample("zone-nsec")], { anchors: LAB_ANCHOR })
    .catch(() => {});
}

function keptPlace(): Place {
  const { record, tab } = loadDraft("place", { record: -1, tab: "" });
  return { record: record < 0 ? undefined : record, tab };
}

/** A link's clock, anchors and types can change the verdict, so they are spelled out. */
function LinkNotice({ options, onDrop }: { options: Options; onDrop(): void }): JSX.Element | null {
  const { at, anchors, types, allowDeprecated } = options;
  if (!(at || anchors || types || allowDeprecated)) return null;
  return (
    <Notice tone="warning" action={["Check without them", onDrop]}>
      <strong>This link brought its own settings, which can change the verdict.</strong>
      {at && <p>Clock: {describeClock(at)}</p>}
      {allowDeprecated && <p>DSA counts as secure.</p>}
      {anchors && <pre>Trust anchors: {anchors.slice(0, 600)}</pre>}
      {types && <pre>Record types: {types.slice(0, 600)}</pre>}
    </Notice>
  );
}

export function Inspect({ route }: { route: Route }): JSX.Element {
  const shared = useShared();
  const editor = useRef<EditorHandle | null>(null);
  const [{ text, ...reading }, setInput] = useState(() => (route.view === "share" ? { text: "", ...PLAIN } : draft()));
  const [files, setFiles] = useState<File[]>([]);
  const [linked, setLinked] = useState<SharedState>();
  const [place, setPlace] = useState<Place>(keptPlace);
  const [opening, openFiles] = useTask<void>();

  const load = useCallback((next: string, settings: Partial<Reading> = {}): void => {
    editor.current?.replace(next);
    const { origin = "", from = "", name = "", type = "" } = settings;
    setInput((old) => ({ ...old, origin, from, name, type }));
    setFiles([]);
    setPlace({});
  }, []);

  useEffect(() => shared.handed && load(shared.handed.text), [shared.handed, load]);

  useEffect(warmUp, []);

  const link = useResult(
    useCallback(() => (route.view === "share" ? coreOf(SLOT).call("unpackLink", route.argument) : undefined), [route]),
  );
  useEffect(() => {
    if (!link.value) return;
    const { text: linkedText, options, record, tab } = link.value;
    // The editor makes all line ends alike, and the text must compare equal until the user changes it.
    setLinked({ ...link.value, text: linkedText.replace(/\r\n?/g, "\n") });
    load(linkedText, options);
    setPlace({ record, tab });
  }, [link.value, load]);

  // A link is never stored, until the user makes its text their own by changing it.
  const isLinkAsSent =
    route.view === "share"
      ? link.busy || link.error !== undefined || linked?.text === text || text === ""
      : linked?.text === text;
  useEffect(() => {
    if (route.view === "share" && !isLinkAsSent) location.hash = SLOT;
    else if (route.view !== "share" && isLinkAsSent) {
      setLinked(undefined);
      load(draft().text, draft());
    }
  }, [route, isLinkAsSent, load]);
  const { origin, from, name, type } = reading;
  useEffect(() => {
    if (isLinkAsSent) return;
    const store = async (): Promise<void> => {
      const kept = text.length > MOST_EDITOR_BYTES ? "" : await coreOf(SLOT).call("redact", text);
      saveDraft(SLOT, { text: kept, origin, from, name, type });
    };
    // A stopped worker cannot redact, and then the last draft stands.
    const timer = setTimeout(() => store().catch(() => {}), 150);
    return () => clearTimeout(timer);
  }, [isLinkAsSent, text, origin, from, name, type]);

  const options = useMemo((): Options => {
    const base = linked ? { ...linked.options, at: shared.options.at || linked.options.at } : shared.options;
    return { ...base, origin, from, name, type };
  }, [linked, shared.options, origin, from, name, type]);

  const append = (more: string): void =>
    editor.current?.replace(`${text.trim() ? "\n\n" : ""}${more}`, [text.length, text.length]);
  const add = (added: File[]): void =>
    openFiles(async () => {
      const isSpare = text.trim() === "" || Object.values(EXAMPLES).includes(text);
      const [only] = added;
      const isAlone = isSpare && files.length === 0 && added.length === 1;
      const content =
        only && isAlone && only.size <= MOST_EDITOR_BYTES ? await coreOf(SLOT).call("asText", only) : undefined;
      // Beside the user's own text, files are read with it and replace nothing.
      if (content !== undefined) await editor.current?.open(content);
      else if (isSpare) editor.current?.replace("");
      if (content === undefined) setFiles([...files, ...added]);
      setPlace({});
    });
  const latestAdd = useRef(add);
  latestAdd.current = add;
  const area = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!area.current?.offsetParent || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (event.type === "drop") latestAdd.current([...event.dataTransfer.files]);
    };
    const stop = new AbortController();
    for (const kind of ["dragover", "drop"] as const) addEventListener(kind, onDrag, { signal: stop.signal });
    return () => stop.abort();
  }, []);

  return (
    <div class="view" ref={area}>
      {(link.error ?? opening.error) && <Notice tone="error">{link.error ?? opening.error}</Notice>}
      {linked && <LinkNotice options={linked.options} onDrop={() => setLinked({ ...linked, options: {} })} />}
      <Workbench
        slot={SLOT}
        label="Input"
        text={text}
        files={files}
        options={options}
        editor={editor}
        place={place}
        onChange={(changed) => setInput((old) => ({ ...old, text: changed }))}
        onCheckAt={shared.setClock}
        advice={(opened) => <NextStep report={opened.report} onFetched={append} />}
        toolbar={
          <Toolbar
            files={files}
            onText={load}
            onAdd={add}
            onRemove={(file) => setFiles(files.filter((other) => other !== file))}
          />
        }
        footer={(opened) => (
          <ReadingBar
            report={opened?.report}
            reading={reading}
            onChange={(changes) => setInput((old) => ({ ...old, ...changes }))}
          />
        )}
        actions={(opened, { item, tab }) => {
          const record = item?.kind === "record" ? item.index : undefined;
          return (
            <>
              <KeepPlace record={isLinkAsSent ? undefined : record} tab={isLinkAsSent ? "" : tab} />
              <Actions opened={opened} state={{ text: files.length > 0 ? undefined : text, options, record, tab }} />
            </>
          );
        }}
      />
    </div>
  );
}

/** Remembers the record and tab in view, for a reload. */
function KeepPlace({ record, tab }: Place): null {
  useEffect(() => {
    if (record !== undefined || tab) saveDraft("place", { record: record ?? -1, tab });
  }, [record, tab]);
  return null;
}
