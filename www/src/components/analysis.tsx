import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Report } from "#core/dnssec_lens.js";
import { ChainGraph } from "./chain-graph";
import { ChainSteps, Denials } from "./chain-story";
import { readableTime } from "./headline";
import { Rings } from "./rings";
import { Tabs } from "./tabs";
import { SignatureTimeline } from "./timeline";

interface Props {
  report: Report;
  isLive?: boolean;
  initialTab?: string;
  onOpen(record: number): void;
  onCheckAt?(at: string): void;
}

/** The pictures of a report: its chain of trust, denials, NSEC chains and signature times. */
export function Analysis({ report, isLive, initialTab, onOpen, onCheckAt }: Props): JSX.Element | null {
  const [tab, setTab] = useState(() => initialTab ?? (matchMedia("(max-width: 40rem)").matches ? "Step by step" : ""));
  const { chain, rings, timeline, retrieved_at } = report;
  const hasChain = chain && chain.zones.length > 0;
  const tabs = {
    "Chain of trust": hasChain && <ChainGraph chain={chain} onOpen={onOpen} />,
    "Step by step": hasChain && <ChainSteps chain={chain} onOpen={onOpen} />,
    "Proof of absence": hasChain && chain.proofs.length > 0 && <Denials chain={chain} onOpen={onOpen} />,
    "NSEC chain": rings.length > 0 && <Rings rings={rings} onOpen={onOpen} />,
    Timeline: timeline.periods.length > 0 && (
      <SignatureTimeline timeline={timeline} onOpen={onOpen} onCheckAt={onCheckAt} />
    ),
  };
  if (!Object.values(tabs).some(Boolean)) return null;
  return (
    <section class="card analysis stack" aria-label="Analysis">
      <Tabs label="Pictures" tabs={tabs} chosen={tab} onChoose={setTab} />
      {chain?.witness && (
        <p class="fine">
          <strong>Second opinion, which takes no part in the verdict.</strong> {chain.witness}
        </p>
      )}
      {retrieved_at && !isLive && (
        <p class="fine">
          <strong>Retrieved {readableTime(retrieved_at)}</strong>, by the input's own claim, which nothing signs.{" "}
          {timeline.valid_span &&
            `The valid signatures prove only the span in which they all hold: ${timeline.valid_span.map(readableTime).join(" to ")}.`}
        </p>
      )}
    </section>
  );
}
