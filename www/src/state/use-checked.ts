import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import type { Options } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { useResult } from "./use-result";

/** A check or a lookup, finished or under way. */
export interface Work {
  /** The last result, kept while the next is on its way. */
  opened?: Opened;
  error?: string;
  /** What is going on, while the result is not yet in. */
  progress?: string;
  /** How far it has come, from 0 to 1, if that is known. */
  share?: number;
  cancel(): void;
  retry(): void;
}

/** Reads and checks the input whenever it changes. A new clock or anchor alone does not read it again. */
export function useChecked(slot: string, text: string, files: File[], options: Options): Work {
  const [attempt, setAttempt] = useState(0);
  const queue = useRef<{ last: Promise<unknown>; newest?: object; read?: unknown[] }>({
    last: Promise.resolve(),
  }).current;
  const { value, error, busy } = useResult(
    useCallback(() => {
      const reading = [text, files, options.origin, options.from, options.types, attempt];
      const open = async (): Promise<Opened | undefined> => {
        // One check at a time: those that typing has outdated while they waited are never run.
        if (queue.newest !== reading || (files.length === 0 && !/\S/.test(text))) return undefined;
        const isRead = queue.read?.every((part, index) => part === reading[index]);
        queue.read = undefined;
        const opened = await (isRead
          ? coreOf(slot).call("check", slot, options)
          : coreOf(slot).call("open", slot, text, files, options));
        queue.read = reading;
        return opened;
      };
      queue.newest = reading;
      const opening = queue.last.then(open, open);
      queue.last = opening;
      return opening;
    }, [queue, slot, text, files, options, attempt]),
  );
  const [share, setShare] = useState<number>();
  useEffect(() => {
    setShare(undefined);
    coreOf(slot).onProgress = busy ? (done) => setShare(Math.floor(done * 20) / 20) : undefined;
  }, [slot, busy]);
  const activity = share === undefined ? "Reading…" : "Checking signatures…";
  return {
    opened: value,
    error,
    share,
    progress: busy ? activity : undefined,
    cancel: () => coreOf(slot).stop("The check was cancelled."),
    retry: () => setAttempt(attempt + 1),
  };
}
