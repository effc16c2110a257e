// Keeps the site working offline. scripts/finish-dist.ts puts the two constants in front of it.
declare const VERSION: string;
declare const FILES: string[];

// The worker's own types clash with the DOM's, so the few that it needs are spelled out.
interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const PREFIX = `dnssec-lens ${worker.registration.scope} `;
const CACHE = PREFIX + VERSION;

async function install(): Promise<void> {
  // Assets are named by their content, so the copies that the page just loaded will do. The page itself must be fresh.
  const requests = [
    new Request("./", { cache: "no-cache" }),
    ...FILES.map((file) => new Request(file, { cache: "force-cache" })),
  ];
  await (await caches.open(CACHE)).addAll(requests);
  await worker.skipWaiting();
}

async function activate(): Promise<void> {
  // The version before this one stays, for tabs that are still running it.
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function freshestPage(request: Request): Promise<Response> {
  const cached = async (): Promise<Response> => (await caches.match("./", { cacheName: CACHE })) ?? Response.error();
  return fetch(request.url, { cache: "no-cache", signal: AbortSignal.timeout(4000) }).catch(cached);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  const { scope } = worker.registration;
  const path = request.url.startsWith(scope) ? request.url.slice(scope.length).split(/[?#]/)[0] : undefined;
  // Anything else, lookups above all, goes to the network untouched.
  if (path === "" || path === "index.html") event.respondWith(freshestPage(request));
  else if (path?.startsWith("assets/") || path === "icon.svg") {
    event.respondWith(caches.match(request, { ignoreVary: true }).then((cached) => cached ?? fetch(request)));
  }
});
