// Verifies a large input's signatures on every core: in helper workers and this one. That goes for WebCrypto too,
// which Chromium runs on the thread that calls it.
import * as wasm from "#core/dnssec_lens.js";
import { Core } from "./client";

/** Each helper builds tables of its own, so past this many they cost more than they save. */
const MOST_HELPERS = 5;
/** Some 3,000 signatures. */
const BYTES_PER_HELPER = 700_000;

const keys = new Map<string, Promise<CryptoKey>>();

/** RSA is twenty times faster in the browser's own library. For the curves, the core's tables win. */
async function byWebCrypto({ bytes, ends }: wasm.Batch, [hash, n, e]: [string, string, string]): Promise<Uint8Array> {
  const name = "RSASSA-PKCS1-v1_5";
  const importing =
    keys.get(hash + n) ?? crypto.subtle.importKey("jwk", { kty: "RSA", n, e }, { name, hash }, false, ["verify"]);
  keys.set(hash + n, importing);
  const key = await importing;
  const part = (index: number) => bytes.subarray(ends[index - 1] ?? 0, ends[index]);
  const checks = Array.from({ length: ends.length / 2 }, (_, item) =>
    crypto.subtle.verify(name, key, part(2 * item + 1), part(2 * item)),
  );
  return Uint8Array.from(await Promise.all(checks), Number);
}

/** WebCrypto is missing on plain HTTP, but the core is always there. */
export async function verifyBatch(batch: wasm.Batch): Promise<Uint8Array> {
  const inCore = (): Uint8Array => wasm.verifyBatch(batch);
  return batch.rsa ? byWebCrypto(batch, batch.rsa).catch(inCore) : inCore();
}

/** Lets messages from the helpers in, without the delay that a timer would have. */
function breathe(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => {
    port1.onmessage = resolve;
  }).finally(() => port1.close());
}

/** Does some work on an input of this size with helpers, which start up while it is being read. */
export async function withHelpers<T>(
  module: WebAssembly.Module,
  bytes: number,
  work: (helpers: Core[]) => Promise<T>,
): Promise<T> {
  const count = Math.min(MOST_HELPERS, navigator.hardwareConcurrency - 1, Math.floor(bytes / BYTES_PER_HELPER));
  // A worker's own address is that of its script, which is all that a helper needs too.
  const helpers = Array.from(
    { length: count },
    () =>
      new Core(
        async () => module,
        () => new Worker(location.href),
      ),
  );
  try {
    // A helper may fail to start.
    await Promise.allSettled(helpers.map((helper) => helper.prepare()));
    return await work(helpers);
  } finally {
    for (const helper of helpers) helper.stop("Done.");
  }
}

export async function verifyInBulk(
  session: wasm.PageSession,
  helpers: Core[],
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<void> {
  const total = session.planBatches();
  let [next, done] = [0, 0];
  const inThisWorker = async (batch: wasm.Batch): Promise<Uint8Array> => {
    await breathe();
    return verifyBatch(batch);
  };
  const work = async (helper?: Core): Promise<void> => {
    while (next < total && !signal.aborted) {
      const index = next++;
      const whole = session.batch(index);
      const batch = { ...whole, uses: whole.uses / (helpers.length + 1) };
      const byHelper = await helper?.call("verifyBatch", batch).catch(() => undefined);
      session.recordBatch(index, byHelper ?? (await inThisWorker(batch)));
      onProgress(++done / total);
    }
  };
  // Each helper has batches waiting, so that it never idles while this worker is busy with one.
  await Promise.all([work(), ...helpers.flatMap((helper) => [work(helper), work(helper), work(helper)])]);
  keys.clear();
}
