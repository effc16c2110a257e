// What may stand between the command and the lab's resolver: BIND's DoH, web servers and proxies, all on loopback.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { createServer as createHttpServer, type ServerResponse } from "node:http";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";
import { lab } from "./helpers";
import { waitFor } from "./lab/lab";
import { freePorts } from "./lab/ports";
import { type Served, serve } from "./servers";

export interface Authority {
  /** Holds only the authority's certificate. */
  folder: string;
  file: string;
  /** What it issued for 127.0.0.1. */
  server: { certificate: string; key: string };
}

export function makeAuthority(parent: string, name: string): Authority {
  const folder = join(parent, name);
  const [file, authorityKey] = [join(folder, "authority.pem"), `${folder}-authority.key`];
  const server = { certificate: `${folder}-server.pem`, key: `${folder}-server.key` };
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2".split(" ");
  const make = (subject: string, certificate: string, key: string, ...words: string[]) =>
    execFileSync("openssl", [...request, "-subj", `/CN=${subject}`, "-out", certificate, "-keyout", key, ...words], {
      stdio: "pipe",
    });
  const extensions = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"];
  mkdirSync(folder);
  make(name, file, authorityKey);
  make("resolver", server.certificate, server.key, "-CA", file, "-CAkey", authorityKey, ...extensions);
  return { folder, file, server };
}

export interface Bind {
  https: string;
  http: string;
  stop(): Promise<void>;
}

/** BIND speaks only HTTP/2, with TLS and without. The hints keep it from looking for the real root. */
export async function startBind(folder: string, { server }: Authority): Promise<Bind> {
  const [tlsPort, plainPort] = await freePorts(2);
  writeFileSync(join(folder, "hints"), ". 3600 NS ns.test.\nns.test. 3600 A 127.0.0.1\n");
  writeFileSync(
    join(folder, "named.conf"),
    `tls own { cert-file "${server.certificate}"; key-file "${server.key}"; };
    options { directory "${folder}"; pid-file none; session-keyfile none; dnssec-validation no; port ${lab().bindPort};
      forward only; forwarders { 127.0.0.1 port ${lab().unboundPort}; }; listen-on-v6 { none; };
      listen-on port ${tlsPort} tls own http default { 127.0.0.1; };
      listen-on port ${plainPort} tls none http default { 127.0.0.1; }; };
    controls {};
    zone "." { type hint; file "hints"; };`,
  );
  const output = openSync(join(folder, "log"), "a");
  const log = () => readFileSync(join(folder, "log"), "utf8");
  const named = spawn("named", ["-g", "-n", "1", "-c", "named.conf"], {
    cwd: folder,
    stdio: ["ignore", output, output],
  });
  const stop = async () => {
    if (named.kill("SIGKILL")) await once(named, "exit");
  };
  try {
    await waitFor("BIND", () => / running$/m.test(log()), log);
  } catch (error) {
    await stop();
    throw error;
  }
  return { https: `https://127.0.0.1:${tlsPort}/dns-query`, http: `http://127.0.0.1:${plainPort}/dns-query`, stop };
}

/** Answers a request with the lab's reply to the same query. */
export async function relay(target: URL, response: ServerResponse, headers = {}): Promise<void> {
  const body = Buffer.from(await (await fetch(lab().doh + target.search)).arrayBuffer());
  response.writeHead(200, { "content-type": "application/dns-message", ...headers }).end(body);
}

export interface Front extends Served {
  requests: { target: URL; time: number }[];
}

/** An HTTP/1.1 server that notes its requests. Since it takes whole URLs too, it also serves as a proxy. */
export async function serveFront(answer: (target: URL, response: ServerResponse) => unknown = relay): Promise<Front> {
  const requests: Front["requests"] = [];
  const served = await serve((request, response) => {
    const target = new URL(request.url ?? "/", `http://${request.headers.host}`);
    requests.push({ target, time: Date.now() });
    answer(target, response);
  });
  return { ...served, requests };
}

export interface Proxy extends Served {
  /** The host and port that each client asked for. */
  targets: string[];
}

function tunnel(client: Socket, target: string): void {
  const upstream = connect(Number(target.split(":")[1]), "127.0.0.1");
  upstream.on("error", () => client.destroy());
  client.on("close", () => upstream.destroy());
  client.pipe(upstream).pipe(client);
}

async function listen(server: Server, scheme: string, targets: string[]): Promise<Proxy> {
  server.on("connection", (client) => client.on("error", () => client.destroy()));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    targets,
    stop: () => server.close(),
  };
}

/** RFC 1928, without authentication and for IPv4 addresses. */
export function serveSocks(): Promise<Proxy> {
  const targets: string[] = [];
  const open = (client: Socket, request: Buffer) => {
    const target = `${request.subarray(4, 8).join(".")}:${request.readUInt16BE(8)}`;
    targets.push(target);
    client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    tunnel(client, target);
  };
  const greet = (client: Socket) => client.once("data", (request) => open(client, request)).write(Buffer.from([5, 0]));
  const server = createServer((client) => client.once("data", () => greet(client)));
  return listen(server, "socks5", targets);
}

/** Tunnels with CONNECT, and refuses plain requests. */
export function serveHttpProxy(): Promise<Proxy> {
  const targets: string[] = [];
  const server = createHttpServer((request, response) => {
    targets.push(request.headers.host ?? "");
    response.writeHead(403).end();
  });
  server.on("connect", ({ url = "" }, client: Socket) => {
    targets.push(url);
    client.write("HTTP/1.1 200 OK\r\n\r\n");
    tunnel(client, url);
  });
  return listen(server, "http", targets);
}
