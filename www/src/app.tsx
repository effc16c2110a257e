import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Clock, describeClock } from "./components/clock";
import { Notice, TextField } from "./components/inputs";
import { ResolverPicker } from "./components/resolver-picker";
import { coreOf } from "./core/cores";
import { type Route, useRoute } from "./state/route";
import { type Early, type Shared, SharedContext } from "./state/shared";
import { loadDraft, loadSettings, type Settings, saveDraft, saveSettings } from "./state/storage";
import { Build } from "./views/build";
import { Change } from "./views/change";
import { Check } from "./views/check";
import { Learn } from "./views/learn";

/** Any other address, such as that of a lookup or a share link, belongs to the first. */
const VIEWS = [
  { id: "inspect", title: "Check", View: Check, checks: true },
  { id: "change", title: "Change", View: Change, checks: true },
  { id: "build", title: "Build", View: Build, checks: false },
  { id: "learn", title: "Learn", View: Learn, checks: false },
] as const;

function Anchors({ settings, changeSettings }: Shared): JSX.Element {
  return (
    <div class="card padded stack">
      <TextField
        label="Trust anchors"
        rows={3}
        placeholder="Empty: the root's two anchors, 20326 and 38696"
        description="DS or DNSKEY records, for any names and in any format. They replace the built-in ones, and stay in this browser."
        value={settings.anchors}
        onChange={(anchors) => changeSettings({ anchors })}
      />
      <label class="tick fine">
        <input
          type="checkbox"
          checked={settings.allowDeprecated}
          onChange={(event) => changeSettings({ allowDeprecated: event.currentTarget.checked })}
        />
        Let DSA count as secure, for old data
      </label>
      <div class="row fields">
        <ResolverPicker
          label="Resolver for lookups"
          url={settings.resolver}
          onChange={(resolver) => changeSettings({ resolver })}
        />
      </div>
    </div>
  );
}

export function App({ early }: { early: Early }): JSX.Element {
  const route = useRoute();
  const [settings, setSettings] = useState(loadSettings);
  const [at, setAt] = useState(() => loadDraft("clock", { at: "" }).at);
  const [showsAnchors, setShowsAnchors] = useState(false);
  const [handed, setHanded] = useState<{ text: string }>();
  const active = VIEWS.find((view) => view.id === route.view) ?? VIEWS[0];
  // A view stays alive once visited, with the route it last had, so that coming back loses nothing.
  const visited = useRef(new Map<string, { route: Route; hash: string }>()).current;
  visited.set(active.id, { route, hash: active.id === "learn" ? "#learn" : location.hash || "#inspect" });

  const { types, anchors, allowDeprecated } = settings;
  const shared: Shared = {
    early,
    settings,
    handed,
    options: useMemo(
      () => ({ types: types || undefined, anchors, allowDeprecated, at }),
      [types, anchors, allowDeprecated, at],
    ),
    changeSettings(changes: Partial<Settings>) {
      setSettings((old) => ({ ...old, ...changes }));
      // Key files get pasted as anchors, and a private one must not be stored.
      const { anchors: pasted, ...rest } = changes;
      saveSettings(rest);
      if (pasted !== undefined)
        void coreOf("inspect")
          .call("redact", pasted)
          .then((kept) => saveSettings({ anchors: kept }));
    },
    setClock(next: string) {
      saveDraft("clock", { at: next });
      setAt(next);
    },
    inspect(text: string) {
      setHanded({ text });
      location.hash = "inspect";
    },
  };
  useEffect(() => {
    document.title = `${active.title} · dnssec-lens`;
  }, [active]);
  useEffect(() => {
    if (route.view === "learn") scrollTo(0, 0);
  }, [route]);

  return (
    <SharedContext.Provider value={shared}>
      <header class="masthead">
        <h1>dnssec-lens</h1>
        <nav aria-label="Views">
          {VIEWS.map(({ id, title }) => (
            <a key={id} href={visited.get(id)?.hash ?? `#${id}`} aria-current={id === active.id ? "page" : undefined}>
              {title}
            </a>
          ))}
        </nav>
        {active.checks && (
          <div class="row">
            <Clock at={at} onChange={shared.setClock} />
            <button
              type="button"
              class={`small ${anchors.trim() || allowDeprecated ? "attached" : ""}`}
              aria-expanded={showsAnchors}
              onClick={() => setShowsAnchors(!showsAnchors)}
            >
              Anchors: {anchors.trim() ? "yours" : "root"}
              {allowDeprecated && ", DSA on"}
            </button>
          </div>
        )}
      </header>
      <main class="view">
        {active.checks && showsAnchors && <Anchors {...shared} />}
        {active.checks && at && at !== "now" && (
          <Notice tone="warning" action={["Back to automatic", () => shared.setClock("")]}>
            The clock is set: results are for how things stand {describeClock(at)}.
          </Notice>
        )}
        {VIEWS.map(({ id, View }) => {
          const last = visited.get(id);
          return (
            <div key={id} class="view" hidden={id !== active.id}>
              {last && <View route={last.route} />}
            </div>
          );
        })}
      </main>
    </SharedContext.Provider>
  );
}
