// The command's DoH client, against servers and proxies on loopback.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import {
  type Authority,
  type Bind,
  makeAuthority,
  relay,
  serveFront,
  serveHttpProxy,
  serveSocks,
  startBind,
} from "./doh-servers";
import { command, lab } from "./helpers";
import type { Served } from "./servers";

interface Outcome {
  status: unknown;
  output: string;
}

const SECURE = { status: 0, output: expect.stringContaining("Verdict: secure") };
const couldNotTell = (words: string) => ({ status: 2, output: expect.stringContaining(words) });

let folder: string;
let authority: Authority;
let bind: Bind;
const running: Served[] = [];

test.beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "dnssec-lens-doh-"));
  writeFileSync(join(folder, "anchor"), lab().anchor);
  authority = makeAuthority(folder, "trusted");
  bind = await startBind(folder, authority);
});

test.afterEach(() => {
  for (const server of running.splice(0)) server.stop();
});

test.afterAll(async () => {
  await bind?.stop();
  rmSync(folder, { recursive: true });
});

async function started<Server extends Served>(starting: Promise<Server>): Promise<Server> {
  const server = await starting;
  running.push(server);
  return server;
}

/** Does not block, since the servers run in this process. `env` is the command's whole environment. */
function run(words: string[], doh: string, env: Record<string, string>): Promise<Outcome> {
  return new Promise((resolve) =>
    execFile(command, [...words, "--doh", doh, "--anchor", join(folder, "anchor")], { env }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, output: stdout + stderr }),
    ),
  );
}

const lookUp = (doh: string, env = {}, ...words: string[]) =>
  run(["lookup", "www.ecdsa.test", "A", ...words], doh, env);
const trusting = (env = {}) => ({ SSL_CERT_FILE: authority.file, ...env });
const hostOf = (url: string) => new URL(url).host;

test.describe("HTTP/2", () => {
  test("a whole check-up goes through BIND over TLS", async () => {
    expect(await run(["checkup", "ecdsa.test"], bind.https, trusting())).toEqual(SECURE);
  });

  test("a whole check-up goes through BIND without TLS", async () => {
    await expect(fetch(bind.http), "BIND must refuse HTTP/1.1").rejects.toThrow();
    expect(await run(["checkup", "ecdsa.test"], bind.http, {})).toEqual(SECURE);
  });
});

test.describe("certificates", () => {
  test("an authority that the system does not know is refused", async () => {
    expect(await lookUp(bind.https)).toEqual(couldNotTell("certificate"));
  });

  test("SSL_CERT_FILE is trusted for its own authority and no other", async () => {
    expect(await lookUp(bind.https, { SSL_CERT_FILE: authority.file })).toEqual(SECURE);
    const other = makeAuthority(folder, "other");
    expect(await lookUp(bind.https, { SSL_CERT_FILE: other.file })).toEqual(couldNotTell("certificate"));
  });

  test("SSL_CERT_DIR is trusted", async () => {
    expect(await lookUp(bind.https, { SSL_CERT_DIR: authority.folder })).toEqual(SECURE);
  });

  test("an SSL_CERT_FILE that is missing or holds no certificate is named", async () => {
    for (const file of [join(folder, "missing.pem"), join(folder, "anchor")]) {
      expect(await lookUp(bind.https, { SSL_CERT_FILE: file })).toEqual(couldNotTell("SSL_CERT_FILE"));
    }
  });
});

test.describe("proxies", () => {
  for (const scheme of ["https", "http"] as const) {
    test(`a SOCKS proxy in ALL_PROXY carries ${scheme}`, async () => {
      const proxy = await started(serveSocks());
      expect(await lookUp(bind[scheme], trusting({ ALL_PROXY: proxy.url }))).toEqual(SECURE);
      expect(new Set(proxy.targets)).toEqual(new Set([hostOf(bind[scheme])]));
    });
  }

  test("a proxy that is down is not bypassed", async () => {
    const [front, proxy] = await Promise.all([started(serveFront()), serveSocks()]);
    proxy.stop();
    expect(await lookUp(front.url, { ALL_PROXY: proxy.url })).toEqual(couldNotTell("ALL_PROXY"));
    expect(front.requests).toEqual([]);
  });

  test("a value that is no proxy is refused, without showing its password", async () => {
    const front = await started(serveFront());
    for (const value of ["ftp://user:hunter2@127.0.0.1", "socks5://user:hunter2@127.0.0.1:port"]) {
      const outcome = await lookUp(front.url, { ALL_PROXY: value });
      expect(outcome).toEqual(couldNotTell("ALL_PROXY is not the URL of a proxy"));
      expect(outcome.output).not.toContain("hunter2");
    }
    expect(front.requests).toEqual([]);
  });

  test("HTTPS_PROXY carries https and not http", async () => {
    const proxy = await started(serveHttpProxy());
    const env = trusting({ HTTPS_PROXY: proxy.url });
    expect(await lookUp(lab().doh, env)).toEqual(SECURE);
    expect(proxy.targets).toEqual([]);
    expect(await lookUp(bind.https, env)).toEqual(SECURE);
    expect(new Set(proxy.targets)).toEqual(new Set([hostOf(bind.https)]));
  });

  test("http_proxy carries http", async () => {
    const proxy = await started(serveFront());
    expect(await lookUp(lab().doh, { http_proxy: proxy.url })).toEqual(SECURE);
    expect(new Set(proxy.requests.map(({ target }) => target.host))).toEqual(new Set([hostOf(lab().doh)]));
  });

  for (const [list, isExempt] of [
    ["other.test, 127.0.0.1", true],
    ["127.0.0.0/8", true],
    ["*", true],
    ["other.test", false],
  ] as const) {
    test(`NO_PROXY=${list} ${isExempt ? "exempts" : "does not exempt"} the resolver`, async () => {
      const proxy = await started(serveSocks());
      expect(await lookUp(lab().doh, { ALL_PROXY: proxy.url, NO_PROXY: list })).toEqual(SECURE);
      expect(new Set(proxy.targets)).toEqual(new Set(isExempt ? [] : [hostOf(lab().doh)]));
    });
  }
});

test.describe("redirects", () => {
  test("another server is named and not asked", async () => {
    const other = await started(serveFront());
    const front = await started(
      serveFront((target, response) => response.writeHead(307, { location: `${other.url}/new${target.search}` }).end()),
    );
    expect(await lookUp(front.url)).toEqual(couldNotTell(`redirects to ${other.url}/new`));
    expect(other.requests).toEqual([]);
  });

  test("another path on the same server is followed", async () => {
    const front = await started(
      serveFront((target, response) =>
        target.pathname === "/new"
          ? relay(target, response)
          : response.writeHead(308, { location: `/new${target.search}` }).end(),
      ),
    );
    expect(await lookUp(`${front.url}/old`)).toEqual(SECURE);
  });
});

test.describe("Age", () => {
  async function savedTtl(age: number): Promise<number> {
    const front = await started(serveFront((target, response) => relay(target, response, { age })));
    const file = join(folder, `age-${age}.txt`);
    expect(await lookUp(front.url, {}, "--save", file)).toEqual(SECURE);
    return Number(readFileSync(file, "utf8").match(/^www\.ecdsa\.test\.\s+(\d+)\s+IN\s+A\s/m)?.[1]);
  }

  // The resolver's cache counts down too, so the aged TTL is held between two fresh ones.
  test("is taken off the TTLs", async () => {
    const before = await savedTtl(0);
    const aged = await savedTtl(600);
    const after = await savedTtl(0);
    expect(aged).toBeLessThanOrEqual(before - 600);
    expect(aged).toBeGreaterThanOrEqual(after - 600);
  });

  test("beyond the TTL leaves zero", async () => {
    expect(await savedTtl(86_400)).toBe(0);
  });
});

test.describe("429", () => {
  // Longer than the pause that the command makes when it cannot read the header.
  const SECONDS = 3;
  const forms = { seconds: () => String(SECONDS), date: (until: number) => new Date(until).toUTCString() };

  for (const [form, spell] of Object.entries(forms)) {
    test(`the query is not repeated before Retry-After, given as ${form}`, async () => {
      let until = 0;
      const front = await started(
        serveFront((target, response) => {
          if (until) return relay(target, response);
          // A date has no fractions of a second.
          until = Math.floor(Date.now() / 1000 + SECONDS) * 1000;
          return response.writeHead(429, { "retry-after": spell(until) }).end();
        }),
      );
      expect(await lookUp(front.url)).toEqual(SECURE);
      const [refused, ...later] = front.requests;
      const repeat = later.find(({ target }) => target.search === refused.target.search);
      expect(repeat?.time).toBeGreaterThanOrEqual(until);
    });
  }

  test("a pause of an hour ends the lookup, and nothing is repeated", async () => {
    const front = await started(serveFront((_, response) => response.writeHead(429, { "retry-after": 3600 }).end()));
    expect(await lookUp(front.url)).toEqual(couldNotTell("429"));
    const queries = front.requests.map(({ target }) => target.search);
    expect(queries).toEqual([...new Set(queries)]);
  });
});
