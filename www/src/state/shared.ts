import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Options } from "#core/dnssec_lens.js";
import type { Settings } from "./storage";

/** The box in index.html, as it was when the script took over. */
export interface Early {
  text: string;
  hasFocus: boolean;
}

/** What every view has in common. */
export interface Shared {
  early: Early;
  settings: Settings;
  changeSettings(changes: Partial<Settings>): void;
  /** The clock, anchors and types in force. */
  options: Options;
  setClock(at: string): void;
  /** Shows text in the Check view, which finds it in `handed`. */
  inspect(text: string): void;
  handed?: { text: string };
}

export const SharedContext = createContext<Shared | undefined>(undefined);

export function useShared(): Shared {
  const shared = useContext(SharedContext);
  if (!shared) throw new Error("useShared needs a SharedContext above it.");
  return shared;
}
