// Where the core's two files come from.
import wasmUrl from "#core/dnssec_lens_bg.wasm?url";
import workerUrl from "./worker?worker&url";

export async function compileCore(): Promise<WebAssembly.Module> {
  const response = await fetch(wasmUrl);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  // Not compileStreaming: that needs a content type which some static hosts do not send.
  return WebAssembly.compile(await response.arrayBuffer());
}

export function startWorker(): Worker {
  return new Worker(workerUrl);
}
