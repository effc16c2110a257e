import { useCallback, useState } from "preact/hooks";
import { type Result, useResult } from "./use-result";

/** Work that starts when the user asks for it. Starting it again, or with nothing, drops the last result. */
export function useTask<T>(): [Result<T>, (work?: () => Promise<T>) => void] {
  const [task, setTask] = useState<{ work?: () => Promise<T> }>({});
  const result = useResult(useCallback(() => task.work?.(), [task]));
  const start = useCallback((work?: () => Promise<T>) => setTask({ work }), []);
  return [task.work ? (result.busy ? { busy: true } : result) : { busy: false }, start];
}
