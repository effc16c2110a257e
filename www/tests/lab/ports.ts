// Ports for servers that cannot be told to pick their own.
import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";

/** Below the range from which systems number outgoing connections, so none takes a port before its server does. */
const [LOWEST, HIGHEST] = [20_000, 32_000];

/** A DNS server needs both protocols. */
async function isFree(port: number): Promise<boolean> {
  const sockets = [createServer().listen(port, "127.0.0.1"), createSocket("udp4").bind(port, "127.0.0.1")];
  const outcomes = await Promise.allSettled(sockets.map((socket) => once(socket, "listening")));
  await Promise.all(sockets.map((socket) => new Promise((resolve) => socket.close(() => resolve(undefined)))));
  return outcomes.every(({ status }) => status === "fulfilled");
}

/** Different ports, counted upwards from `first`. Asking the system for one at a time can give the same one twice. */
export async function freePorts(count: number, first = randomInt(LOWEST, HIGHEST)): Promise<number[]> {
  const ports: number[] = [];
  for (let port = first; ports.length < count; port++) {
    if (await isFree(port)) ports.push(port);
  }
  return ports;
}
