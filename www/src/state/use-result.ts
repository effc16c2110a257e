import { useLayoutEffect, useState } from "preact/hooks";

export interface Result<T> {
  /** The last value, kept while the next is on its way. */
  value?: T;
  error?: string;
  busy: boolean;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `work` whenever it changes, and ignores results that arrive after it has changed again. */
export function useResult<T>(work: () => Promise<T> | undefined): Result<T> {
  const [result, setResult] = useState<{ of?: unknown; value?: T; error?: string }>({});
  // Before the next paint, so that the worker does not sit idle for a frame.
  useLayoutEffect(() => {
    let current = true;
    Promise.resolve(work()).then(
      (value) => current && setResult({ of: work, value }),
      (error) => current && setResult({ of: work, error: messageOf(error) }),
    );
    return () => {
      current = false;
    };
  }, [work]);
  return { value: result.value, error: result.error, busy: result.of !== work };
}
