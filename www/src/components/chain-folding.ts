// Which parts of a chain are worth a look.
import type { Chain, ChainEdge, ChainZone } from "#core/dnssec_lens.js";
import { isBelow } from "./chain-layout";
import { type Tone, VERDICT_TONES } from "./status";

export const isFailure = ({ link }: ChainEdge): boolean => link === "broken" || link === "out-of-time";

const hasFailure = (chain: Chain, zone: string): boolean =>
  chain.steps.some((step) => step.zone === zone && step.status === "error");

/** A zone's own verdict is that of its keys, which says nothing for what they have signed. */
export function zoneState(chain: Chain, { name, verdict }: ChainZone): { tone: Tone; words: string } {
  const isBrokenInside = verdict === "secure" && hasFailure(chain, name);
  return isBrokenInside ? { tone: "error", words: "broken answer" } : { tone: VERDICT_TONES[verdict], words: verdict };
}

/** The nodes of sound zones that only lead on to others. The last link, into a zone that is shown, stays. */
export function foldable(chain: Chain): Set<number> {
  const { zones, nodes, edges } = chain;
  const isHealthyAncestor = ({ name, verdict }: ChainZone): boolean =>
    verdict === "secure" &&
    !hasFailure(chain, name) &&
    zones.some((other) => isBelow(other.name, name)) &&
    !nodes.some(({ zone, kind }) => zone === name && (kind === "data" || kind === "absent"));
  const folded = zones.filter(isHealthyAncestor).map(({ name }) => name);
  const isFolded = (id: number): boolean => folded.includes(nodes[id]?.zone ?? "");
  const leadsOut = (id: number): boolean => edges.some(({ from, to }) => from === id && !isFolded(to));
  return new Set([...nodes.keys()].filter((id) => isFolded(id) && !leadsOut(id)));
}
