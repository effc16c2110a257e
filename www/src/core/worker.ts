import { type Handlers, handlers, start } from "./handlers";

export type Request = { module: WebAssembly.Module } | { id: number; name: keyof Handlers; parameters: unknown[] };
export type Reply = { id: number; value?: unknown; error?: string } | { progress: number };

async function answer(id: number, name: keyof Handlers, parameters: unknown[]): Promise<void> {
  try {
    const value = await (handlers[name] as (...parameters: unknown[]) => unknown)(...parameters);
    postMessage({ id, value } satisfies Reply);
  } catch (error) {
    // After a trap the core's memory cannot be trusted: let the page replace this worker.
    if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) throw error;
    postMessage({ id, error: error instanceof Error ? error.message : String(error) } satisfies Reply);
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if ("module" in data) start(data.module);
  else void answer(data.id, data.name, data.parameters);
});

addEventListener("unhandledrejection", (event) => {
  throw event.reason;
});
