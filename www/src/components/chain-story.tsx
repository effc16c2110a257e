// The chain in words: step by step, and each denial as the intervals that prove it.
import type { JSX } from "preact";
import type { Chain, Gap, Interval, Neighbour } from "#core/dnssec_lens.js";
import { zoneState } from "./chain-folding";
import { Sign, VERDICT_TONES } from "./status";

interface Props {
  chain: Chain;
  onOpen(record: number): void;
}

export function ChainSteps({ chain, onOpen }: Props): JSX.Element {
  return (
    <div class="stack">
      {chain.zones.map((zone) => (
        <div key={zone.name}>
          <h3>
            {zone.name === "." ? "The root" : zone.name} <span class="badge">{zoneState(chain, zone).words}</span>
          </h3>
          <ol class="story">
            {chain.steps
              .filter((step) => step.zone === zone.name)
              .map(({ status, text, record }) => (
                <li key={text}>
                  <Sign tone={status} />
                  {record === undefined ? (
                    <span>{text}</span>
                  ) : (
                    <button type="button" class="link quiet" onClick={() => onOpen(record)}>
                      {text}
                    </button>
                  )}
                </li>
              ))}
          </ol>
        </div>
      ))}
    </div>
  );
}

function Span({ interval, onOpen }: { interval: Interval; onOpen(record: number): void }): JSX.Element {
  const { role, name, hash, from, to, is_match, opt_out, types, record } = interval;
  return (
    <li class="stack">
      <p>
        <strong>The {role}</strong> <code>{name}</code>
        {hash && [" hashes to ", <code key={hash}>{hash}</code>, ", which"]}{" "}
        {is_match
          ? `has a record of its own, so it exists. Types: ${types || "none"}.`
          : "falls inside a span where nothing exists."}
        {!is_match && hash && to <= from && " This span runs past the last hash and round to the first."}
        {opt_out && !is_match && " The span is opt-out, so it may hide unsigned delegations."}
      </p>
      <button type="button" class={`interval ${is_match ? "at-start" : "inside"}`} onClick={() => onOpen(record)}>
        <span class="point">▼ {hash?.slice(0, 8) ?? name}</span>
        <span class="rail" />
        <span class="ends">
          <span>{from}</span>
          <span>{to}</span>
        </span>
      </button>
    </li>
  );
}

function Hole({ gap: { name, hash, before, after }, onOpen }: { gap: Gap; onOpen(record: number): void }): JSX.Element {
  const side = (span: Neighbour | undefined): JSX.Element | undefined =>
    span && (
      <button type="button" class="interval" onClick={() => onOpen(span.record)}>
        <span class="rail" />
        <span class="ends">
          <span>{span.from}</span>
          <span>{span.to}</span>
        </span>
      </button>
    );
  return (
    <figure class="stack">
      <figcaption class="row">
        <Sign tone="error" />
        <span class="grow">
          <strong>The gap.</strong> No record of the reply accounts for <code>{name}</code>
          {hash && [", which hashes to ", <code key={hash}>{hash}</code>]}
        </span>
      </figcaption>
      <div class="gap">
        {side(before)}
        <div class="interval hole">
          <span class="rail" />
          <span class="point">▲ {hash?.slice(0, 8) ?? name}</span>
        </div>
        {side(after)}
      </div>
    </figure>
  );
}

export function Denials({ chain, gaps, onOpen }: Props & { gaps: Gap[] }): JSX.Element {
  return (
    <div class="stack">
      {gaps.map((gap) => (
        <Hole key={gap.name} gap={gap} onOpen={onOpen} />
      ))}
      {chain.proofs.map(({ claim, verdict, intervals }) => (
        <div key={claim} class="stack">
          <h3 class="row">
            <Sign tone={VERDICT_TONES[verdict]} /> <span class="grow">{claim}</span>
          </h3>
          <ol class="intervals">
            {intervals.map((interval) => (
              <Span key={`${interval.role} ${interval.name}`} interval={interval} onOpen={onOpen} />
            ))}
          </ol>
        </div>
      ))}
    </div>
  );
}
