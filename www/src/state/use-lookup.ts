// A lookup or a check-up, started by the user or by the address.
import { useCallback, useLayoutEffect, useRef, useState } from "preact/hooks";
import { coreOf } from "../core/cores";
import { href, type Route } from "./route";
import { useShared } from "./shared";
import { loadDraft, RESOLVERS, resolverName, saveDraft } from "./storage";
import type { Work } from "./use-checked";
import { useResult } from "./use-result";

const SLOT = "lookup";

export interface Question {
  name: string;
  /** Empty for a check-up. */
  type: string;
}

export interface Request extends Question {
  doh: string;
  /** Text with a DS to try against the name's keys. */
  ds?: string;
  /** A lookup that the user typed is kept for a reload. One from a link is not. */
  isOwn?: boolean;
  /** What was kept, to be shown again with no query. */
  evidence?: string;
}

export interface Lookup extends Work {
  request?: Request;
  /** What a link asks for through a resolver that the user has not chosen. Nothing has been sent. */
  offered?: Request;
  start(request?: Request): void;
}

export function questionIn({ view, argument }: Route): Question | undefined {
  const [, name = argument, type = ""] = /^(.*)\/([\w-]*)$/.exec(argument) ?? [];
  return view === SLOT && name ? { name, type } : undefined;
}

const argumentOf = ({ name, type }: Question): string => `${name}/${type}`;

export const lookupHref = (question: Question): string => href(SLOT, argumentOf(question));

export function useLookup(route: Route): Lookup {
  const { settings, options } = useShared();
  const core = coreOf(SLOT);
  const [{ request, offered }, set] = useState<{ request?: Request; offered?: Request }>({});
  const latest = useRef({ options, request, resolver: settings.resolver });
  latest.current = { options, request, resolver: settings.resolver };

  useLayoutEffect(() => {
    const { request: current, resolver } = latest.current;
    const question = questionIn(route);
    const linkedResolver = route.parameters.get("doh");
    const doh = linkedResolver ?? resolver;
    const kept = loadDraft(SLOT, { argument: "", doh: "", evidence: "" });
    if (!question) set(current?.ds && route.view === "inspect" ? { request: current } : {});
    else if (!linkedResolver && current && !current.ds && argumentOf(current) === argumentOf(question)) return;
    else if (!linkedResolver && kept.argument === argumentOf(question)) set({ request: { ...question, ...kept } });
    else if (doh === resolver || RESOLVERS.some(({ url }) => url === doh)) set({ request: { ...question, doh } });
    else set({ offered: { ...question, doh } });
  }, [route]);

  const fetched = useResult(
    useCallback(async () => {
      if (!request) return undefined;
      const { name, type, doh, ds, evidence, isOwn } = request;
      const used = latest.current.options;
      const opened = await (evidence
        ? core.call("open", SLOT, evidence, [], used)
        : core.call("lookUp", SLOT, name, type, { ...used, doh, ds }));
      if (isOwn) {
        const saved = new TextDecoder().decode((await core.call("save", SLOT, "detached-text")).bytes);
        saveDraft(SLOT, { argument: argumentOf(request), doh, evidence: saved });
      }
      return { opened, used };
    }, [core, request]),
  );
  const first = fetched.busy ? undefined : fetched.value;
  // A new clock or anchor checks the same replies again.
  const again = useResult(
    useCallback(
      () => (first && first.used !== options ? core.call("check", SLOT, options) : undefined),
      [core, first, options],
    ),
  );
  const start = useCallback((next?: Request): void => set({ request: next }), []);
  return {
    request,
    offered,
    start,
    opened: first && (first.used === options || again.busy ? first.opened : again.value),
    error: fetched.busy ? undefined : (fetched.error ?? again.error),
    progress: request && fetched.busy ? `Asking ${resolverName(request.doh)}…` : undefined,
    cancel: () => void core.call("abort", SLOT),
    retry: () =>
      start(request && { ...request, evidence: undefined, isOwn: request.isOwn ?? Boolean(request.evidence) }),
  };
}
