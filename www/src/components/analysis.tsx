import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Report } from "#core/dnssec_lens.js";
import type { Opened } from "../core/handlers";
import { ChainGraph } from "./chain-graph";
import { ChainSteps, Denials } from "./chain-story";
import { readableTime } from "./clock";
import { Findings, type ShowPlace } from "./findings";
import { Asked } from "./health";
import { Rings } from "./rings";
import { Servers } from "./servers";
import { Tabs } from "./tabs";
import { SignatureTimeline } from "./timeline";

interface Props {
  opened: Opened;
  /** The position of the finding that the verdict shows. */
  inVerdict?: number;
  initialTab?: string;
  tools: ComponentChildren;
  onShow: ShowPlace;
  onOpen(record: number): void;
  onOpenMessage(message: number): void;
  onCheckAt?(at: string): void;
}

function Provenance({ report: { chain, retrieved_at, is_live, timeline } }: { report: Report }): JSX.Element {
  return (
    <>
      {chain?.witness && (
        <p class="fine aside">
          <strong>Second opinion, which takes no part in the verdict.</strong> {chain.witness}
        </p>
      )}
      {retrieved_at && !is_live && (
        <p class="fine aside">
          <strong>Retrieved {readableTime(retrieved_at)}</strong>, by the input's own claim, which nothing signs.{" "}
          {timeline.valid_span &&
            `The valid signatures prove only the span in which they all hold: ${timeline.valid_span.map(readableTime).join(" to ")}.`}
        </p>
      )}
    </>
  );
}

/** A report's findings, and its pictures: the chain of trust, denials, NSEC chains and signature times. */
export function Analysis({
  opened,
  inVerdict,
  initialTab,
  tools,
  onShow,
  onOpen,
  onOpenMessage,
  onCheckAt,
}: Props): JSX.Element {
  const { report } = opened;
  const [tab, setTab] = useState(initialTab ?? "");
  const { chain, gaps, health, rings, timeline } = report;
  const hasChain = chain && chain.zones.length > 0;
  const tabs = {
    Findings: (
      <section aria-label="Findings">
        <Findings report={report} inVerdict={inVerdict} onShow={onShow} />
        <Provenance report={report} />
      </section>
    ),
    Servers: report.servers.length > 1 && <Servers opened={opened} onOpen={onOpenMessage} />,
    "Check-up": health && <Asked health={health} questions={report.questions} />,
    "Chain of trust": hasChain && <ChainGraph chain={chain} onOpen={onOpen} />,
    "Step by step": hasChain && <ChainSteps chain={chain} onOpen={onOpen} />,
    "Proof of absence": hasChain && chain.proofs.length + gaps.length > 0 && (
      <Denials chain={chain} gaps={gaps} onOpen={onOpen} />
    ),
    "NSEC chain": rings.length > 0 && <Rings rings={rings} onOpen={onOpen} />,
    Timeline: timeline.periods.length > 0 && (
      <SignatureTimeline
        timeline={timeline}
        isBroken={report.status === "error"}
        onOpen={onOpen}
        onCheckAt={onCheckAt}
      />
    ),
  };
  return <Tabs label="Views of the report" tabs={tabs} chosen={tab} onChoose={setTab} tools={tools} />;
}
