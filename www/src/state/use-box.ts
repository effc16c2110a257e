// What is in the Check view's box. A link shows its own text there, and the user's comes back when they leave it.
import { useCallback, useEffect, useMemo, useState } from "preact/hooks";
import type { Options, SharedState } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Route } from "./route";
import { useShared } from "./shared";
import { loadDraft, saveDraft } from "./storage";
import { questionIn } from "./use-lookup";
import { useResult } from "./use-result";

export const SLOT = "inspect";
/** Larger files stay out of the editor, which would hold up the page while it loaded them. */
export const MOST_EDITOR_BYTES = 3 << 20;

/** The user's word on how to read the input. */
export interface Reading {
  origin: string;
  from: string;
  name: string;
  type: string;
}

/** Where the user is among the records. */
export interface Place {
  record?: number;
  tab?: string;
}

interface Contents extends Reading {
  text: string;
  files: File[];
  place: Place;
  /** The clock, anchors and types that a share link brought. */
  linkOptions?: Options;
}

export interface Box extends Contents {
  /** False while a link's text is shown, which is never stored. */
  isOwn: boolean;
  error?: string;
  /** Changes what is shown, and so makes it the user's own. */
  edit(changes: Partial<Contents>): void;
  /** Starts afresh with this text. */
  load(text: string): void;
}

const NO_FILES: File[] = [];

/** The editor makes all line ends alike, and places in the text must agree with it. */
function fresh(text: string, { origin = "", from = "", name = "", type = "" }: Partial<Reading> = {}): Contents {
  return {
    text: text.replace(/\r\n?/g, "\n"),
    origin,
    from,
    name,
    type,
    files: NO_FILES,
    place: {},
    linkOptions: undefined,
  };
}

function kept(typedEarly: string): Contents {
  const { text, ...reading } = loadDraft(SLOT, { text: "", origin: "", from: "", name: "", type: "" });
  const { record, tab } = loadDraft("place", { record: -1, tab: "" });
  const place = { record: record < 0 ? undefined : record, tab };
  return { ...fresh([text, typedEarly].filter(Boolean).join("\n"), reading), place };
}

/** What a link holds, or what `probe --html` has put into this file. */
function brought({ view, argument }: Route): Promise<SharedState> | undefined {
  if (view === "share") return coreOf(SLOT).call("unpackLink", argument);
  const embedded = view === "result" && document.getElementById("result")?.textContent;
  if (!embedded) return undefined;
  return new Response(Uint8Array.from(atob(embedded), (character) => character.charCodeAt(0))).json();
}

export function useBox(route: Route): Box {
  const { early } = useShared();
  const [own, setOwn] = useState(() => kept(early.text));
  // The address changes only a moment after the user has made a link's text their own.
  const [left, setLeft] = useState<Route>();
  const link = useResult(useCallback(() => brought(route), [route]));
  const shared = link.busy ? undefined : link.value;
  const linked = useMemo((): Contents | undefined => {
    const question = questionIn(route);
    if (question) return fresh(`${question.name} ${question.type}`.trim());
    if (!shared) return route.view === "share" ? fresh("") : undefined;
    const { text, options, record, tab } = shared;
    return { ...fresh(text, options), place: { record, tab }, linkOptions: options };
  }, [route, shared]);
  const shown = (route !== left && linked) || own;

  const { text, origin, from, name, type } = own;
  useEffect(() => {
    const store = async (): Promise<void> => {
      if (!text && !loadDraft(SLOT, { text: "" }).text) return;
      const redacted = text.length > MOST_EDITOR_BYTES ? "" : await coreOf(SLOT).call("redact", text);
      saveDraft(SLOT, { text: redacted, origin, from, name, type });
    };
    // A stopped worker cannot redact, and then the last draft stands.
    const timer = setTimeout(() => store().catch(() => {}), 150);
    return () => clearTimeout(timer);
  }, [text, origin, from, name, type]);

  const edit = (changes: Partial<Contents>): void => {
    setOwn((old) => ({ ...(shown === own ? old : shown), ...changes }));
    if (shown === own) return;
    setLeft(route);
    location.hash = SLOT;
  };
  return {
    ...shown,
    isOwn: shown === own,
    error: link.busy ? undefined : link.error,
    edit,
    load: (next) => edit(fresh(next)),
  };
}
