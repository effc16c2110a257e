import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Route, useRoute } from "./state/route";
import { type Shared, SharedContext } from "./state/shared";
import { loadSettings, type Settings, saveSettings } from "./state/storage";
import { Inspect } from "./views/inspect";
import { LookUp } from "./views/look-up";

const VIEWS = [
  { id: "inspect", title: "Inspect", View: Inspect },
  { id: "lookup", title: "Look up", View: LookUp },
] as const;

export function App(): JSX.Element {
  const route = useRoute();
  const [settings, setSettings] = useState(loadSettings);
  const active = VIEWS.find((view) => view.id === route.view) ?? VIEWS[0];
  // A view stays alive once visited, with the route it last had, so that coming back loses nothing.
  const visited = useRef(new Map<string, { route: Route; hash: string }>()).current;
  visited.set(active.id, { route, hash: location.hash || `#${active.id}` });

  const options = useMemo(() => ({ types: settings.types }), [settings.types]);
  const shared: Shared = {
    settings,
    options,
    changeSettings(changes: Partial<Settings>) {
      saveSettings(changes);
      setSettings((old) => ({ ...old, ...changes }));
    },
  };
  useEffect(() => {
    document.title = `${active.title} · dnssec-lens`;
  }, [active]);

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
      </header>
      <main>
        {VIEWS.map(({ id, View }) => {
          const last = visited.get(id);
          return (
            <div key={id} class="view" hidden={id !== active.id}>
              {last && <View route={last.route} />}
            </div>
          );
        })}
      </main>
      <footer>Everything is checked in this browser. Nothing leaves it unless you look something up.</footer>
    </SharedContext.Provider>
  );
}
