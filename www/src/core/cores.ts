import { compileCore, startWorker } from "./assets";
import { Core } from "./client";

let module: Promise<WebAssembly.Module> | undefined;

function compiled(): Promise<WebAssembly.Module> {
  module ??= compileCore().catch((error: Error) => {
    module = undefined;
    throw new Error(`The checker could not be loaded (${error.message}). Check your connection and try again.`);
  });
  return module;
}

/** Each view has a worker of its own, so that stopping one loses nothing in another. */
const cores = new Map<string, Core>();

export function coreOf(slot: string): Core {
  const core = cores.get(slot) ?? new Core(compiled, startWorker);
  cores.set(slot, core);
  return core;
}
