// The chain in words: step by step, and each denial as the intervals that prove it.
import type { JSX } from "preact";
import type { Chain, Interval } from "#core/dnssec_lens.js";
import { Sign, VERDICT_TONES } from "./status";

interface Props {
  chain: Chain;
  onOpen(record: number): void;
}

export function ChainSteps({ chain, onOpen }: Props): JSX.Element {
  return (
    <div class="stack">
      {chain.zones.map(({ name, verdict }) => (
        <div key={name}>
          <h3>
            {name === "." ? "The root" : name} <span class="badge">{verdict}</span>
          </h3>
          <ol class="story">
            {chain.steps
              .filter((step) => step.zone === name)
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

export function Denials({ chain, onOpen }: Props): JSX.Element {
  return (
    <div class="stack">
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
