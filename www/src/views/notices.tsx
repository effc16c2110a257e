// What the Check view has to say about where a result comes from.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Options } from "#core/dnssec_lens.js";
import { describeClock, readableTime } from "../components/clock";
import { Copy } from "../components/copy";
import { DifferenceView } from "../components/difference";
import type { Act } from "../components/exports";
import { Notice } from "../components/inputs";
import { ResolverPicker } from "../components/resolver-picker";
import { coreOf } from "../core/cores";
import { useShared } from "../state/shared";
import { RESOLVERS, resolverName } from "../state/storage";
import type { Lookup, Request } from "../state/use-lookup";
import type { LostFiles } from "../state/use-lost-files";

/** A link's clock, anchors and types can change the verdict, so they are spelled out. */
export function LinkNotice({ options, onDrop }: { options: Options; onDrop(): void }): JSX.Element | null {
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

export function UnknownResolver({ lookup: { offered, start } }: { lookup: Lookup }): JSX.Element {
  const { resolver } = useShared().settings;
  return (
    <Notice tone="warning" action={["Ask that resolver", () => start(offered)]}>
      This link wants to ask <code>{offered?.doh}</code>, which would learn your address. Nothing has been sent.{" "}
      <button type="button" class="link" onClick={() => start(offered && { ...offered, doh: resolver })}>
        Ask {resolverName(resolver)} instead
      </button>
    </Notice>
  );
}

export function LookupNotes({ lookup: { request, opened, retry } }: { lookup: Lookup }): JSX.Element | null {
  if (!request || !opened) return null;
  const probe = opened.report.health?.probe_command;
  const again = (
    <button type="button" class="small" onClick={retry}>
      Ask {resolverName(request.doh)} again
    </button>
  );
  return request.evidence ? (
    <p class="row stale">
      <strong>
        This is an earlier lookup, kept from {readableTime(opened.report.retrieved_at ?? "")}. Things may have changed.
      </strong>
      {again}
    </p>
  ) : (
    <p class="row meta">
      A page cannot ask a zone's own servers, so one stale server among several may not show.
      {probe && (
        <span>
          This does: <code>{probe}</code> <Copy text={probe} what="the probe command" />
        </span>
      )}
      {again}
    </p>
  );
}

export function SecondResolver({ request, act }: { request: Request; act: Act }): JSX.Element {
  const { options } = useShared();
  const [doh, setDoh] = useState<string>(RESOLVERS.find(({ url }) => url !== request.doh)?.url ?? "");
  const submit = (event: Event): void => {
    event.preventDefault();
    act(async () => {
      const core = coreOf("lookup");
      await core.call("lookUp", "other", request.name, request.type, { ...options, doh, ds: request.ds });
      const difference = await core.call("difference", "lookup", "other");
      return (
        <DifferenceView
          names={[resolverName(request.doh), resolverName(doh)]}
          difference={difference}
          onClose={() => act()}
        />
      );
    });
  };
  return (
    <form class="card padded row" onSubmit={submit}>
      <ResolverPicker label="Second resolver" url={doh} onChange={setDoh} />
      <button type="submit">Ask it too</button>
      <button type="button" onClick={() => act()}>
        Close
      </button>
    </form>
  );
}

export function LostFilesNotice({ lost: { names, dismiss } }: { lost: LostFiles }): JSX.Element | null {
  if (names.length === 0) return null;
  return (
    <Notice tone="warning" action={["Go on without", dismiss]}>
      <strong>Not checked: {names.join(", ")}.</strong> A reload closes files, so open them again.
    </Notice>
  );
}
