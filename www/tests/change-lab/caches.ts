// Makes every change for real, under eight caches that each hold another mix of old records.
import { freePorts } from "../lab/ports";
import { ask, type Reply, type Servers, stop } from "./servers";
import { STEPS } from "./steps";

const PARTS = ["ds", "keys", "data"] as const;
const AGES = ["old", "new"] as const;

type Part = (typeof PARTS)[number];
type Age = (typeof AGES)[number];
type Replies = Map<string, Reply>;
export type Mix = Record<Part, Age>;

const MIXES: Mix[] = AGES.flatMap((ds) => AGES.flatMap((keys) => AGES.map((data) => ({ ds, keys, data }))));

export interface Observations {
  /** What BIND served. */
  served: Record<Age, Replies>;
  resolvers: { mix: Mix; cached: Replies; validated: Replies }[];
}

/** The data is an answer and a denial. */
export function questions(zone: string, part: Part): string[] {
  return { ds: [`${zone} DS`], keys: [`${zone} DNSKEY`], data: [`www.${zone} A`, `absent.${zone} A`] }[part];
}

const everywhere = (parts: readonly Part[]) =>
  STEPS.flatMap(({ zone }) => parts.flatMap((part) => questions(zone, part)));

export async function observe(servers: Servers, anchor: string): Promise<Observations> {
  const [authority = 0, ...ports] = await freePorts(1 + 2 * MIXES.length);
  const pairs = MIXES.map((mix, index) => ({ mix, cache: ports[2 * index] ?? 0, port: ports[2 * index + 1] ?? 0 }));
  const [before] = await Promise.all([
    servers.authority(authority, "before"),
    ...pairs.flatMap(({ cache, port }) => [servers.cache(cache, authority), servers.validator(port, cache, anchor)]),
  ]);
  const old = await ask(authority, everywhere(PARTS));
  await Promise.all(pairs.map(({ mix, cache }) => ask(cache, everywhere(PARTS.filter((part) => mix[part] === "old")))));

  await stop(before);
  await servers.authority(authority, "after");
  const resolvers = pairs.map(async ({ mix, cache, port }) => {
    const validated = await ask(port, everywhere(["data"]));
    return { mix, validated, cached: await ask(cache, everywhere(PARTS)) };
  });
  return { resolvers: await Promise.all(resolvers), served: { old, new: await ask(authority, everywhere(PARTS)) } };
}
