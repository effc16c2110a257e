import type { JSX } from "preact";
import type { Ring } from "#core/dnssec_lens.js";

export function Rings({ rings, onOpen }: { rings: Ring[]; onOpen(record: number): void }): JSX.Element {
  return (
    <div class="stack">
      {rings.map(({ zone, kind, length, breaks, links }, index) => (
        <div key={index} class="stack">
          <p>
            The {kind} chain of <strong>{zone}</strong> has {length.toLocaleString("en")} links,{" "}
            {breaks ? `of which ${breaks} broken` : "all sound"}. Each names the next
            {kind === "NSEC3" ? " in the order of their hashes" : " in canonical order"}, and the last names the first.
          </p>
          <ol class="ring">
            {links.map(({ name, hash, types, problem, skipped, record }, position) => [
              skipped > 0 && (
                <li key={`before ${position}`} class="muted fine">
                  {skipped.toLocaleString("en")} more
                </li>
              ),
              <li key={position} class={problem ? "error" : undefined}>
                <button
                  type="button"
                  disabled={record === undefined}
                  onClick={() => record !== undefined && onOpen(record)}
                >
                  {hash && <span class="muted">{hash.slice(0, 10)}…</span>}
                  <strong>{name}</strong>
                  <span class={problem ? undefined : "muted"}>{problem ? `✕ ${problem}` : types || "no types"}</span>
                </button>
              </li>,
            ])}
            <li class="muted fine">back to the first</li>
          </ol>
        </div>
      ))}
    </div>
  );
}
