// What a proxy can do wrong, with just enough of the wire format for that.
import { setTimeout } from "node:timers/promises";
import type { Fault } from "./proxy";

const [FORMERR, SERVFAIL, NXDOMAIN] = [1, 2, 3];
const [A, NS, SOA, MX, OPT, DS] = [1, 2, 6, 15, 41, 43];
const HEADER = 12;

function afterName(message: Buffer, start: number): number {
  const length = message[start];
  if (length >= 0xc0) return start + 2;
  return length === 0 ? start + 1 : afterName(message, start + 1 + length);
}

const afterQuestion = (message: Buffer) => afterName(message, HEADER) + 4;
const typeOf = (message: Buffer) => message.readUInt16BE(afterQuestion(message) - 4);
const firstLabel = (message: Buffer) => message.toString("latin1", HEADER + 1, HEADER + 1 + message[HEADER]);

/** Where the OPT record's type is. Its flags are 6 bytes on, and its options 10. */
function findOpt(message: Buffer): number | undefined {
  let offset = afterQuestion(message);
  while (offset < message.length) {
    offset = afterName(message, offset);
    if (message.readUInt16BE(offset) === OPT) return offset;
    offset += 10 + message.readUInt16BE(offset + 8);
  }
}

/** Looks only at the first option, which is where these clients and servers put a cookie. */
function findCookie(message: Buffer): number | undefined {
  const opt = findOpt(message);
  if (opt && message.readUInt16BE(opt + 8) > 0 && message.readUInt16BE(opt + 10) === 10) return opt + 14;
}

function errorFor(query: Buffer, rcode: number): Buffer {
  const reply = Buffer.from(query.subarray(0, afterQuestion(query)));
  reply.writeUInt16BE(0x8000 | rcode, 2);
  return reply.fill(0, 6, HEADER);
}

const failing = (rcode: number, applies: (query: Buffer) => unknown): Fault => ({
  answer: (query, forward) => (applies(query) ? errorFor(query, rcode) : forward(query)),
});

const editing = (edit: (reply: Buffer) => void): Fault => ({
  async answer(query, forward) {
    const reply = await forward(query);
    edit(reply);
    return reply;
  },
});

export const SILENT: Fault = { answer: () => undefined };
export const NO_TCP: Fault = { closed: "tcp" };
export const NO_UDP: Fault = { closed: "udp" };
export const FAILS_MX = failing(SERVFAIL, (query) => typeOf(query) === MX);
export const FAILS_SOA = failing(SERVFAIL, (query) => typeOf(query) === SOA);
export const DROPS_SOA: Fault = { answer: (query, forward) => (typeOf(query) === SOA ? undefined : forward(query)) };
export const DROPS_COOKIES: Fault = { answer: (query, forward) => (findCookie(query) ? undefined : forward(query)) };
export const NEEDS_DO = failing(SERVFAIL, (query) => {
  const opt = findOpt(query);
  return !opt || query[opt + 6] < 0x80;
});
export const REFUSES_EDNS = failing(FORMERR, findOpt);
export const REFUSES_COOKIES = failing(FORMERR, findCookie);

export const losesOver = (size: number): Fault => ({
  async answer(query, forward, isTcp) {
    const reply = await forward(query);
    return isTcp || reply.length <= size ? reply : undefined;
  },
});

export const WRONG_ID = editing((reply) => {
  reply[0] ^= 0xff;
});

export const CLEARS_DO = editing((reply) => {
  const opt = findOpt(reply);
  if (opt) reply[opt + 6] &= 0x7f;
});

export const WRONG_COOKIE = editing((reply) => {
  const cookie = findCookie(reply);
  if (cookie) reply[cookie] ^= 0xff;
});

export const LOWERS_CASE = editing((reply) => {
  reply.write(reply.toString("latin1", HEADER, afterName(reply, HEADER)).toLowerCase(), HEADER, "latin1");
});

export const DENIES_EMPTY_NAME = editing((reply) => {
  if (firstLabel(reply) === "empty") reply[3] |= NXDOMAIN;
});

export const IGNORES_VERSION: Fault = {
  answer(query, forward) {
    const opt = findOpt(query);
    if (opt) query[opt + 5] = 0;
    return forward(query);
  },
};

/** Gives the referral that a query for NS would get, as a server from before DNSSEC does. */
export const refersDsOf = (label: string): Fault => ({
  async answer(query, forward) {
    if (typeOf(query) !== DS || firstLabel(query) !== label) return forward(query);
    query.writeUInt16BE(NS, afterQuestion(query) - 4);
    const reply = await forward(query);
    reply.writeUInt16BE(DS, afterQuestion(reply) - 4);
    return reply;
  },
});

/** So slow that it seems to fail for its SOA, and silent about the address of the zone with this label. */
export const slowWithoutApex = (label: string): Fault => ({
  async answer(query, forward) {
    await setTimeout(typeOf(query) === SOA ? 1300 : 0);
    return typeOf(query) === A && firstLabel(query) === label ? undefined : forward(query);
  },
});
