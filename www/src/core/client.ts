// Calls into the core, which runs in a worker so that the page never freezes.
import { compileCore, startWorker } from "./assets";
import type { Handlers } from "./handlers";
import type { Reply, Request } from "./worker";

type Result<Name extends keyof Handlers> = Promise<Awaited<ReturnType<Handlers[Name]>>>;

let module: Promise<WebAssembly.Module> | undefined;

/** A worker that starts on first use, and afresh after a crash or a stop. */
export class Core {
  private worker?: Worker;
  private nextId = 0;
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();

  async call<Name extends keyof Handlers>(name: Name, ...parameters: Parameters<Handlers[Name]>): Result<Name> {
    module ??= compileCore();
    const compiled = await module.catch((error: Error) => {
      module = undefined;
      throw new Error(`The checker could not be loaded (${error.message}). Check your connection and try again.`);
    });
    const worker = this.worker ?? this.start(compiled);
    const id = this.nextId++;
    const reply = new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
    worker.postMessage({ id, name, parameters } satisfies Request);
    return reply as Result<Name>;
  }

  /** Ends all work at once. Every call that is waiting fails with `reason`. */
  stop(reason: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.values()) reject(new Error(reason));
    this.waiting.clear();
  }

  private start(compiled: WebAssembly.Module): Worker {
    const worker = startWorker();
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (data.error === undefined) call?.resolve(data.value);
      else call?.reject(new Error(data.error));
    });
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.stop("The checker crashed and was started afresh. Your input is unchanged.");
    });
    worker.postMessage({ module: compiled } satisfies Request);
    this.worker = worker;
    return worker;
  }
}

/** Each view has a worker of its own, so that stopping one loses nothing in another. */
const cores = new Map<string, Core>();

export function coreOf(slot: string): Core {
  const core = cores.get(slot) ?? new Core();
  cores.set(slot, core);
  return core;
}
