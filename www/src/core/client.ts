// Calls into the core, which runs in a worker so that the page never freezes.
import type { Handlers } from "./handlers";
import type { Reply, Request } from "./worker";

type Result<Name extends keyof Handlers> = Promise<Awaited<ReturnType<Handlers[Name]>>>;

/** A worker that starts on first use, and afresh after a crash or a stop. */
export class Core {
  private worker?: Worker;
  private nextId = 0;
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();

  /** Hears how far long work has come, from 0 to 1. */
  onProgress?: (share: number) => void;

  constructor(
    private readonly compile: () => Promise<WebAssembly.Module>,
    private readonly startWorker: () => Worker,
  ) {}

  async call<Name extends keyof Handlers>(name: Name, ...parameters: Parameters<Handlers[Name]>): Result<Name> {
    const compiled = await this.compile();
    const worker = this.worker ?? this.start(compiled);
    const id = this.nextId++;
    const reply = new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
    worker.postMessage({ id, name, parameters } satisfies Request);
    return reply as Result<Name>;
  }

  /** Starts the worker ahead of its first call. */
  async prepare(): Promise<void> {
    const compiled = await this.compile();
    if (!this.worker) this.start(compiled);
  }

  /** Ends all work at once. Every call that is waiting fails with `reason`. */
  stop(reason: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.values()) reject(new Error(reason));
    this.waiting.clear();
  }

  private start(compiled: WebAssembly.Module): Worker {
    const worker = this.startWorker();
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if ("progress" in data) return this.onProgress?.(data.progress);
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
