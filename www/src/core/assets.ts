// Where the core's two files come from: beside the page, or inside it in the single-file build.
import wasmUrl from "#core/dnssec_lens_bg.wasm?url";
import workerUrl from "./worker?worker&url";

function embedded(id: string): Uint8Array<ArrayBuffer> | undefined {
  const base64 = document.getElementById(id)?.textContent;
  return base64 ? Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)) : undefined;
}

const workerCode = embedded("core-worker");
const workerSource = workerCode ? URL.createObjectURL(new Blob([workerCode], { type: "text/javascript" })) : workerUrl;

export const isSingleFile = workerCode !== undefined;

async function download(): Promise<ArrayBuffer> {
  const response = await fetch(wasmUrl);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response.arrayBuffer();
}

export async function compileCore(): Promise<WebAssembly.Module> {
  // Not compileStreaming: that needs a content type which some static hosts do not send.
  return WebAssembly.compile(embedded("core-wasm") ?? (await download()));
}

export function startWorker(): Worker {
  return new Worker(workerSource);
}
