// Stands on port 53 in front of a real server, to make the faults that no sound server can be configured to have.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, createServer, isIPv6, type Socket } from "node:net";

type Forward = (query: Buffer) => Promise<Buffer>;

export interface Fault {
  closed?: "udp" | "tcp";
  /** Gives the reply, or nothing for silence. */
  answer?: (query: Buffer, forward: Forward, isTcp: boolean) => Promise<Buffer | undefined> | Buffer | undefined;
}

function framed(message: Buffer): Buffer {
  return Buffer.concat([Buffer.from([message.length >> 8, message.length & 255]), message]);
}

function readFrame(socket: Socket): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  // A client that gives up resets its connection, which must not end the lab.
  socket.on("error", () => socket.destroy());
  return new Promise((resolve) =>
    socket.on("data", (more: Buffer) => {
      bytes = Buffer.concat([bytes, more]);
      if (bytes.length >= 2 && bytes.length >= 2 + bytes.readUInt16BE(0)) resolve(bytes.subarray(2));
    }),
  );
}

async function overUdp(server: string, query: Buffer): Promise<Buffer> {
  const socket = createSocket("udp4");
  socket.send(query, 53, server);
  const [reply] = await once(socket, "message");
  socket.close();
  return reply;
}

async function overTcp(server: string, query: Buffer): Promise<Buffer> {
  const socket = connect(53, server);
  socket.write(framed(query));
  const reply = await readFrame(socket);
  socket.destroy();
  return reply;
}

export async function startProxy(address: string, server: string, fault: Fault, onQuery: () => void): Promise<void> {
  const answer = async (query: Buffer, isTcp: boolean) => {
    onQuery();
    const forward: Forward = (message) => (isTcp ? overTcp : overUdp)(server, message);
    return fault.answer ? fault.answer(query, forward, isTcp) : forward(query);
  };
  if (fault.closed !== "udp") {
    const socket = createSocket(isIPv6(address) ? "udp6" : "udp4", async (query, from) => {
      const reply = await answer(query, false);
      if (reply) socket.send(reply, from.port, from.address);
    });
    await once(socket.bind(53, address), "listening");
  }
  if (fault.closed !== "tcp") {
    const listener = createServer(async (socket) => {
      const reply = await answer(await readFrame(socket), true);
      if (reply) socket.end(framed(reply));
    });
    await once(listener.listen(53, address), "listening");
  }
}
