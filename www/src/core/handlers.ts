// What the worker can be asked. Each view keeps its input in a slot of its own.
import * as wasm from "#core/dnssec_lens.js";

import { verifyBatch, verifyInBulk, withHelpers } from "./bulk";
import type { Reply } from "./worker";

export interface Opened {
  slot: string;
  report: wasm.Report;
  /** Prose that was passed over in the editor's text. */
  skipped: [number, number][];
  /** What to look up, if the text is just a name. */
  target?: wasm.Target;
}

export interface LookupRequest extends wasm.Options {
  doh: string;
}

/** The name under which the editor's text is read. */
const EDITOR = "input";

const sessions = new Map<string, wasm.PageSession>();
const underway = new Map<string, AbortController>();

let module: WebAssembly.Module;

export function start(compiled: WebAssembly.Module): void {
  module = compiled;
  const { memory } = wasm.initSync({ module });
  // For the benchmark: no browser API tells a worker's memory without special headers.
  Object.assign(globalThis, { coreMemory: () => memory.buffer.byteLength });
}

function session(slot: string): wasm.PageSession {
  const found = sessions.get(slot);
  if (!found) throw new Error("This result is no longer loaded. Run the check again.");
  return found;
}

function check(slot: string, options: wasm.Options): Opened {
  const opened = session(slot);
  return { slot, report: opened.check(options), skipped: opened.skipped(EDITOR), target: opened.target() };
}

/** Fills a slot, unless newer work for it starts first: a late result never replaces a newer one. */
async function fill(
  slot: string,
  options: wasm.Options,
  make: (signal: AbortSignal) => wasm.PageSession | Promise<wasm.PageSession>,
): Promise<Opened> {
  const controller = new AbortController();
  underway.get(slot)?.abort();
  underway.set(slot, controller);
  const made = await make(controller.signal);
  if (controller.signal.aborted) {
    made.free();
    throw new Error("Cancelled.");
  }
  sessions.get(slot)?.free();
  sessions.set(slot, made);
  return check(slot, options);
}

async function readFiles(files: File[]): Promise<{ name: string; data: ArrayBuffer }[]> {
  // One byte past the core's limit is enough for it to refuse the file.
  const read = (file: File) => file.slice(0, wasm.inputLimit() + 1).arrayBuffer();
  return Promise.all(files.map(async (file) => ({ name: file.name, data: await read(file) })));
}

/** What is in an editor, and the files beside it. */
interface Given {
  text: string;
  files: File[];
}

async function asInput({ text, files }: Given): Promise<wasm.Input> {
  const typed = text.trim() || files.length === 0 ? [{ name: EDITOR, data: text }] : [];
  return [...typed, ...(await readFiles(files))];
}

/** A guess: a signed zone packs to about a quarter. */
function unpackedSize({ text, files }: Given): number {
  return files.reduce((sum, file) => sum + file.size * (file.name.endsWith(".gz") ? 4 : 1), text.length);
}

export const handlers = {
  open: (slot: string, text: string, files: File[], options: wasm.Options): Promise<Opened> =>
    fill(slot, options, (signal) =>
      withHelpers(module, options.name ? 0 : unpackedSize({ text, files }), async (helpers) => {
        const opened = wasm.PageSession.open(await asInput({ text, files }), options);
        if (!options.name)
          await verifyInBulk(opened, helpers, signal, (progress) => postMessage({ progress } satisfies Reply));
        return opened;
      }),
    ),
  lookUp: (slot: string, name: string, type: string, request: LookupRequest): Promise<Opened> =>
    fill(slot, request, (signal) => wasm.PageSession.lookUp(name, type, { ...request, signal })),
  rehearse(texts: string[], options: wasm.Options): void {
    for (const text of texts) wasm.check(text, options);
  },
  abort: (slot: string): void => underway.get(slot)?.abort(),
  check,
  rows: (slot: string, filter: string, first: number, count: number): wasm.Rows =>
    session(slot).rows(filter, first, count),
  position: (slot: string, filter: string, item: wasm.Item): number | undefined => session(slot).position(filter, item),
  detail: (slot: string, item: wasm.Item): wasm.Detail | undefined => session(slot).detail(item),
  sourceItem: (slot: string, source: number): wasm.Item | undefined => session(slot).sourceItem(source),
  itemAt: (slot: string, offset: number): wasm.Item | undefined => session(slot).itemAt(EDITOR, offset),
  edited: (slot: string, record: number, edit: wasm.Edit): string => session(slot).edited(record, edit),
  serverTables: (slot: string): wasm.ServerTable[] => session(slot).serverTables(),
  replyLines: (slot: string, message: number): string[] => session(slot).replyLines(message),
  change: async (before: Given, after: Given, options: wasm.Options): Promise<wasm.Report> =>
    wasm.change(await asInput(before), await asInput(after), options),
  fetchState: async (domain: string, request: LookupRequest): Promise<string> =>
    (await wasm.checkup(domain, request)).evidence,
  markdown: (slot: string): string => session(slot).markdown(),
  isAtFault: (slot: string, finding: number, item: wasm.Item): boolean => session(slot).isAtFault(finding, item),
  save: (slot: string, format: string) => session(slot).save(format),
  difference: (slot: string, later: string): wasm.Difference => session(slot).difference(session(later)),
  fetchRecords: (wanted: [string, string][], doh: string): Promise<string> => wasm.fetchRecords(wanted, { doh }),
  fetchType: (wanted: string, request: LookupRequest & wasm.DefinitionOptions): Promise<wasm.Definition> =>
    wasm.fetchType(wanted, request),
  nsec3Hash: (name: string, salt: string, iterations: number): wasm.Nsec3Hash =>
    wasm.nsec3Hash(name, { salt, iterations }),
  asText: async (file: File): Promise<string | undefined> => wasm.asText(new Uint8Array(await file.arrayBuffer())),
  verifyBatch,
  typeForms: wasm.typeForms,
  buildRecord: wasm.buildRecord,
  packLink: wasm.packLink,
  unpackLink: wasm.unpackLink,
  redact: wasm.redact,
};

export type Handlers = typeof handlers;
