// `npx dnssec-lens`: serves the page on loopback. scripts/finish-dist.ts compiles this into the npm package.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

const USAGE = `Usage: dnssec-lens [--port NUMBER]

Serves the dnssec-lens page on this machine, by default on port 8053. Port 0 picks a free one.
The command-line checker of the same name is installed with cargo.`;

const words = process.argv.slice(2).join(" ");
const port = words === "" ? 8053 : Number(/^--port[ =](\d+)$/.exec(words)?.[1]);
if (!(port <= 65535)) {
  const wantsHelp = words === "--help" || words === "-h";
  console[wantsHelp ? "log" : "error"](USAGE);
  process.exit(wantsHelp ? 0 : 2);
}

const page = readFileSync(new URL("dnssec-lens.html", import.meta.url));
const server = createServer((request, response) => {
  if (request.url?.split("?")[0] === "/") response.writeHead(200, { "content-type": "text/html" }).end(page);
  else response.writeHead(404).end();
});
server.on("error", (error) => {
  console.error(`Could not listen on port ${port} (${error.message}). Pick another with --port.`);
  process.exit(1);
});
server.listen(port, "127.0.0.1", () => {
  console.log(`dnssec-lens is at http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
