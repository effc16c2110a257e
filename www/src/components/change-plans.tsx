import type { JSX } from "preact";
import type { Plan } from "#core/dnssec_lens.js";
import { readableSpan } from "./clock";
import { Copyable } from "./copy";
import { WithTerms } from "./terms";

/** The safe ways to make a change. The first is open. */
export function Plans({ plans }: { plans: Plan[] }): JSX.Element {
  return (
    <>
      {plans.map(({ title, steps }, index) => (
        <details key={title} class="card padded" open={index === 0}>
          <summary>
            <strong>The safe way:</strong> {title}
          </summary>
          <ol class="plan">
            {steps.map(({ actor, action, records, wait_seconds }) => (
              <li key={action}>
                <p>
                  <strong>{actor === "registrar" ? "At the registrar" : "At the DNS host"}:</strong>{" "}
                  <WithTerms text={action} />
                </p>
                {records.map((record) => (
                  <Copyable key={record} text={record} what="the record" />
                ))}
                {wait_seconds > 0 && <p class="muted">Then wait {readableSpan(wait_seconds)}.</p>}
              </li>
            ))}
          </ol>
        </details>
      ))}
    </>
  );
}
