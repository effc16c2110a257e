// One box, for a name to look up or anything to check.
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Options } from "#core/dnssec_lens.js";
import type { EditorHandle } from "../components/editor";
import { Exports, useExport } from "../components/exports";
import { Notice } from "../components/inputs";
import { Screen } from "../components/screen";
import { coreOf } from "../core/cores";
import { LAB_ANCHOR, sample } from "../learn/samples";
import type { Route } from "../state/route";
import { useShared } from "../state/shared";
import { saveDraft } from "../state/storage";
import { type Box, MOST_EDITOR_BYTES, type Place, SLOT, useBox } from "../state/use-box";
import { useChecked } from "../state/use-checked";
import { lookupHref, type Question, useLookup } from "../state/use-lookup";
import { useLostFiles } from "../state/use-lost-files";
import { useTask } from "../state/use-task";
import { ReadingBar, Toolbar } from "./check-input";
import { EXAMPLES } from "./examples";
import { NextStep } from "./next-step";
import { LinkNotice, LookupNotes, LostFilesNotice, SecondResolver, UnknownResolver } from "./notices";
import { Intro, Offer, Welcome } from "./welcome";

/** Browsers compile each function of the core on first use. Checking samples spares the first paste that wait. */
function warmUp(): void {
  // Should the core fail, the first real check reports it.
  coreOf(SLOT)
    .call("rehearse", [sample("ecdsa"), sample("zone-nsec")], { anchors: LAB_ANCHOR })
    .catch(() => {});
}

/** One text file opens in an empty box. Beside the user's own text, files are read with it and replace nothing. */
async function addFiles({ text, files, edit, load }: Box, added: File[]): Promise<void> {
  const isSpare = text.trim() === "" || Object.values(EXAMPLES).includes(text);
  const [only] = added;
  const isAlone = isSpare && files.length === 0 && added.length === 1;
  const content =
    only && isAlone && only.size <= MOST_EDITOR_BYTES ? await coreOf(SLOT).call("asText", only) : undefined;
  if (content !== undefined) load(content);
  else edit({ text: isSpare ? "" : text, files: [...files, ...added], place: {} });
}

function useDroppedFiles(onFiles: (files: File[]) => void) {
  const latest = useRef(onFiles);
  latest.current = onFiles;
  const area = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!area.current?.offsetParent || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (event.type === "drop") latest.current([...event.dataTransfer.files]);
    };
    const stop = new AbortController();
    for (const kind of ["dragover", "drop"] as const) addEventListener(kind, onDrag, { signal: stop.signal });
    return () => stop.abort();
  }, []);
  return area;
}

/** Remembers the record and tab in view, for a reload. */
function KeepPlace({ record, tab }: Place): null {
  useEffect(() => {
    if (record !== undefined || tab) saveDraft("place", { record: record ?? -1, tab });
  }, [record, tab]);
  return null;
}

export function Check({ route }: { route: Route }): JSX.Element {
  const shared = useShared();
  const editor = useRef<EditorHandle | null>(null);
  const lookup = useLookup(route);
  const { request } = lookup;
  const contents = useBox(route);
  const lost = useLostFiles(SLOT, contents.files);
  // A lookup, and any DS that it tries, belongs to the text that it was started from.
  const box: Box = {
    ...contents,
    edit(changes) {
      lookup.start();
      contents.edit(changes);
    },
    load(next) {
      lookup.start();
      lost.dismiss();
      contents.load(next);
    },
  };
  const { text, files, origin, from, name, type, linkOptions } = box;
  const options = useMemo((): Options => {
    const base = linkOptions ? { ...linkOptions, at: shared.options.at || linkOptions.at } : shared.options;
    return { ...base, origin, from, name, type };
  }, [linkOptions, shared.options, origin, from, name, type]);
  const checked = useChecked(SLOT, text, files, options);
  const work = request ? lookup : checked;
  const [exported, act] = useExport(work.opened);
  const [opening, open] = useTask<void>();
  // A file that is opened again goes back beside the others, and not into the box.
  const add = (added: File[]): void =>
    added.some((file) => lost.names.includes(file.name))
      ? box.edit({ files: [...files, ...added] })
      : open(() => addFiles(box, added));
  const area = useDroppedFiles(add);

  useEffect(warmUp, []);
  useEffect(() => shared.handed && box.load(shared.handed.text), [shared.handed]);
  useLayoutEffect(() => {
    if (shared.early.hasFocus || !text) editor.current?.focus();
  }, []);

  const target = checked.opened?.target;
  const lookUp = (question: Question): void => {
    lookup.start({ name: question.name, type: question.type, doh: shared.settings.resolver, isOwn: true });
    location.hash = lookupHref(question);
  };
  // Enter may come before the core has said whether the text is a name.
  const [isSubmitted, setSubmitted] = useState(false);
  useEffect(() => {
    if (!isSubmitted || checked.progress) return;
    setSubmitted(false);
    if (!target || !text.endsWith("\n")) return;
    contents.edit({ text: text.trim() });
    lookUp(target);
  });

  const isEmpty = files.length === 0 && !/\S/.test(text);
  const welcome = () => <Welcome onExample={box.load} />;
  let cover: Parameters<typeof Screen>[0]["cover"];
  if (lookup.offered) cover = { top: <UnknownResolver lookup={lookup} />, side: welcome };
  else if (!request && isEmpty) cover = { top: <Intro />, side: welcome };
  else if (!request && target)
    cover = { top: <Offer target={target} onAccept={() => lookUp(target)} />, side: welcome };
  const error = box.error ?? opening.error;

  return (
    <div class="view" ref={area}>
      <Screen
        label="Input"
        {...{ text, editor, work, cover }}
        isQuestion={Boolean(target)}
        isFetched={Boolean(request)}
        place={box.place}
        onChange={(changed) => box.edit({ text: changed })}
        onSubmit={() => setSubmitted(true)}
        onCheckAt={shared.setClock}
        advice={
          request ? (
            <LookupNotes lookup={lookup} />
          ) : (
            checked.opened && (
              <NextStep
                report={checked.opened.report}
                box={box}
                onLookUp={lookUp}
                onTryDs={(zone) => lookup.start({ name: zone, type: "", doh: shared.settings.resolver, ds: text })}
              />
            )
          )
        }
        notices={
          <>
            {error && <Notice tone="error">{error}</Notice>}
            {box.isOwn && !request && <LostFilesNotice lost={lost} />}
            {linkOptions && <LinkNotice options={linkOptions} onDrop={() => box.edit({ linkOptions: {} })} />}
            {exported}
          </>
        }
        toolbar={(tools) => (
          <Toolbar
            {...{ files, tools }}
            onText={box.load}
            onAdd={add}
            onRemove={(file) => box.edit({ files: files.filter((other) => other !== file) })}
          />
        )}
        footer={!cover && !request && <ReadingBar report={checked.opened?.report} reading={box} onChange={box.edit} />}
        exports={(opened, { item, tab }) => {
          const record = item?.kind === "record" ? item.index : undefined;
          const state = request
            ? { options: shared.options }
            : { text: files.length > 0 ? undefined : text, options, record, tab };
          return (
            <>
              {box.isOwn && !request && <KeepPlace record={record} tab={tab} />}
              <Exports {...{ opened, state, act }}>
                {request && (
                  <button type="button" onClick={() => act(async () => <SecondResolver request={request} act={act} />)}>
                    Compare with another resolver
                  </button>
                )}
              </Exports>
            </>
          );
        }}
      />
    </div>
  );
}
