import type { JSX } from "preact";
import type { Working } from "#core/dnssec_lens.js";
import { Bytes } from "./bytes";
import { Sign } from "./status";

export function WorkingSteps({ working }: { working: Working }): JSX.Element {
  const { input } = working;
  // Only a field that just groups others has no source in an RFC.
  const holdsRecords = input?.fields.some(({ children, rfc }) => children.length > 0 && !rfc);
  return (
    <div class="stack working">
      <p class="row conclusion">
        {working.status && <Sign tone={working.status} />}
        <span class="grow">
          <strong>{working.conclusion}</strong> <span class="muted">{working.introduction}</span>
        </span>
      </p>
      {input && <Bytes dump={input} holdsRecords={holdsRecords} />}
      <table class="steps">
        <thead>
          <tr>
            {working.columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {working.steps.map((step, row) => (
            <tr key={row}>
              {step.map((cell, column) => (
                <td key={column}>{cell}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
