// The part of the URL after "#": `view`, or `view=argument&name=value`.
import { useEffect, useState } from "preact/hooks";

export interface Route {
  view: string;
  argument: string;
  parameters: URLSearchParams;
}

function current(): Route {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const [view, argument] = [...parameters][0] ?? ["inspect", ""];
  return { view, argument, parameters };
}

export function href(view: string, argument = ""): string {
  return argument ? `#${view}=${encodeURIComponent(argument).replaceAll("%2F", "/")}` : `#${view}`;
}

export function useRoute(): Route {
  const [route, setRoute] = useState(current);
  useEffect(() => {
    const follow = (): void => setRoute(current());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}
