// One zone at every point of a KSK rollover, in the right order or a wrong one.
import { sample } from "./samples";

export interface State {
  /** Which KSKs are published and sign. */
  keys: "old" | "both" | "new" | "none";
  ds: "old" | "new";
}

export function rolloverState({ keys, ds }: State): string {
  return sample(`rollover-keys-${keys}`) + sample(`rollover-ds-${ds}`);
}

export const START: State = { keys: "old", ds: "old" };

/** What each action does, in an order that gives nothing away. */
export const ACTIONS: Record<string, (state: State) => State> = {
  "Replace the DS at the registrar": (state) => ({ ...state, ds: "new" }),
  "Remove the old KSK": (state) => ({ ...state, keys: state.keys === "both" ? "new" : "none" }),
  "Publish the new KSK, and sign with it": (state) => ({ ...state, keys: state.keys === "old" ? "both" : "new" }),
};

export const WAIT = "Wait for the caches";

/** What is done between two waits is one change. */
export function changesIn(steps: string[]): [before: State, after: State][] {
  const changes: [State, State][] = [];
  let [settled, now] = [START, START];
  for (const step of [...steps, WAIT]) {
    now = ACTIONS[step]?.(now) ?? now;
    if (step !== WAIT || now === settled) continue;
    changes.push([settled, now]);
    settled = now;
  }
  return changes;
}
