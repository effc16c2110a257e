import type { JSX } from "preact";
import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { Actions } from "../components/actions";
import { Analysis } from "../components/analysis";
import type { Compared } from "../components/difference";
import { Explorer, useSelection } from "../components/explorer";
import { Findings } from "../components/findings";
import { Headline } from "../components/headline";
import { Notice, TextField } from "../components/inputs";
import { ResolverPicker, resolverName } from "../components/resolver-picker";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { href, type Route } from "../state/route";
import { useShared } from "../state/shared";
import { loadDraft, RESOLVERS, saveDraft } from "../state/storage";
import { useResult } from "../state/use-result";

const SLOT = "lookup";
const core = coreOf(SLOT);
const COMMON_TYPES = ["A", "AAAA", "DNSKEY", "DS", "MX", "TXT", "NS", "SOA", "CAA", "HTTPS", "TLSA", "CDS"].map(
  (type): [string, string] => [type, type],
);

interface Request {
  name: string;
  type: string;
  doh: string;
  ds?: string;
  /** A lookup that the user typed is kept for a reload. One from a link is not. */
  isOwn?: boolean;
  /** What was kept, to be shown again with no query. */
  evidence?: string;
}

function parseArgument(argument: string): { name: string; type: string } {
  const [, name = argument, type = ""] = /^(.*)\/([\w-]*)$/.exec(argument) ?? [];
  return { name, type };
}

const argumentOf = ({ name, type }: { name: string; type: string }): string => `${name.trim()}/${type.trim()}`;

function SecondResolver({
  request,
  compare,
}: {
  request: Request;
  compare(work: () => Promise<Compared>): void;
}): JSX.Element {
  const { options } = useShared();
  const [isOpen, setOpen] = useState(false);
  const [doh, setDoh] = useState<string>(RESOLVERS.find(({ url }) => url !== request.doh)?.url ?? "");
  const submit = (event: Event): void => {
    event.preventDefault();
    compare(async () => {
      await core.call("lookUp", "other", request.name, request.type, { ...options, doh, ds: request.ds });
      return {
        names: [resolverName(request.doh), resolverName(doh)],
        difference: await core.call("difference", SLOT, "other"),
      };
    });
  };
  return (
    <>
      <button type="button" class="small" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        Compare with another resolver
      </button>
      {isOpen && (
        <form class="row whole-line" onSubmit={submit}>
          <ResolverPicker label="Second resolver" url={doh} onChange={setDoh} />
          <button type="submit">Ask it too</button>
        </form>
      )}
    </>
  );
}

function Outcome({ opened, request }: { opened: Opened; request: Request }): JSX.Element {
  const { options, setClock } = useShared();
  const selection = useSelection(opened);
  return (
    <>
      <div class="outcome">
        <Analysis
          report={opened.report}
          isLive={!request.evidence}
          onOpen={selection.openRecord}
          onCheckAt={setClock}
        />
        <section class="card findings-card" aria-label="Findings">
          <Findings report={opened.report} onShow={selection.showPlace} />
        </section>
      </div>
      <Actions opened={opened} state={{ options }}>
        {(compare) => <SecondResolver request={request} compare={compare} />}
      </Actions>
      <Explorer opened={opened} selection={selection} />
    </>
  );
}

export function LookUp({ route }: { route: Route }): JSX.Element {
  const { settings, changeSettings, options } = useShared();
  const [form, setForm] = useState({ ...parseArgument(route.argument), ds: "" });
  const [request, setRequest] = useState<Request>();
  const [offered, setOffered] = useState<Request>();
  const latest = useRef({ options, request, resolver: settings.resolver });
  latest.current = { options, request, resolver: settings.resolver };

  useEffect(() => {
    const { request: current, resolver } = latest.current;
    const [question, doh] = [parseArgument(route.argument), route.parameters.get("doh") ?? resolver];
    setOffered(undefined);
    if (!question.name || (current && argumentOf(current) === argumentOf(question) && !route.parameters.has("doh")))
      return;
    setForm({ ...question, ds: "" });
    const kept = loadDraft(SLOT, { argument: "", doh: "", evidence: "" });
    if (kept.argument === argumentOf(question) && !route.parameters.has("doh")) setRequest({ ...question, ...kept });
    else if (doh === resolver || RESOLVERS.some(({ url }) => url === doh)) setRequest({ ...question, doh });
    else {
      setRequest(undefined);
      setOffered({ ...question, doh });
    }
  }, [route]);

  const fetched = useResult(
    useCallback(async () => {
      if (!request) return undefined;
      const { name, type, doh, ds, evidence, isOwn } = request;
      const used = latest.current.options;
      const opened = await (evidence
        ? core.call("open", SLOT, evidence, [], used)
        : core.call("lookUp", SLOT, name, type, { ...used, doh, ds }));
      if (isOwn)
        saveDraft(SLOT, {
          argument: argumentOf(request),
          doh,
          evidence: new TextDecoder().decode((await core.call("save", SLOT, "detached-text")).bytes),
        });
      return { opened, used };
    }, [request]),
  );
  const first = fetched.busy ? undefined : fetched.value;
  // A new clock or anchor checks the same replies again.
  const again = useResult(
    useCallback(
      () => (first && first.used !== options ? core.call("check", SLOT, options) : undefined),
      [first, options],
    ),
  );
  const opened = first && (first.used === options || again.busy ? first.opened : again.value);

  const submit = (event?: Event): void => {
    event?.preventDefault();
    setRequest({ ...form, doh: settings.resolver, isOwn: true });
    location.hash = href(SLOT, argumentOf(form));
  };
  return (
    <>
      <form class="card padded stack" onSubmit={submit}>
        <div class="row fields">
          <TextField
            class="grow wide"
            label="Name"
            placeholder="example.com, a URL, a mail or IP address"
            required
            value={form.name}
            onChange={(name) => setForm({ ...form, name })}
          />
          <TextField
            class="narrow"
            label="Type"
            placeholder="A"
            choices={COMMON_TYPES}
            value={form.type}
            onChange={(type) => setForm({ ...form, type })}
          />
          <ResolverPicker
            label="Resolver"
            url={settings.resolver}
            onChange={(resolver) => changeSettings({ resolver })}
          />
          <button type="submit">Look up</button>
        </div>
        <details open={form.ds !== "" || undefined}>
          <summary class="fine">Is a DS safe to publish?</summary>
          <TextField
            label="DS to try"
            rows={3}
            description="Paste it in any form. It is tried against the name's live keys, and is not sent anywhere."
            value={form.ds}
            onChange={(ds) => setForm({ ...form, ds })}
          />
        </details>
        <p class="muted fine">
          The name is sent to {resolverName(settings.resolver)}, and the signatures are checked here. A page cannot ask
          a zone's own servers, so one stale server among several may not show.
        </p>
      </form>
      {offered && (
        <Notice
          tone="warning"
          action={[
            "Ask that resolver",
            () => {
              setRequest(offered);
              setOffered(undefined);
            },
          ]}
        >
          This link wants to ask <code>{offered.doh}</code>, which would learn your address. Nothing has been sent.
          "Look up" uses your own choice instead.
        </Notice>
      )}
      {request && (
        <Headline
          key={fetched.busy}
          report={opened?.report}
          error={fetched.busy ? undefined : (fetched.error ?? again.error)}
          progress={fetched.busy ? `Asking ${resolverName(request.doh)}…` : undefined}
          onCancel={() => core.call("abort", SLOT)}
          onRetry={submit}
        />
      )}
      {request && opened && <Outcome opened={opened} request={request} />}
    </>
  );
}
