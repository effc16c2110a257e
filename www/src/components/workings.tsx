import type { JSX } from "preact";
import type { Working } from "#core/dnssec_lens.js";
import { Bytes } from "./bytes";
import { Sign } from "./status";

export function WorkingSteps({ working }: { working: Working }): JSX.Element {
  return (
    <div class="stack working">
      <h3>{working.title}</h3>
      <p class="muted">{working.introduction}</p>
      <p class="row conclusion">
        {working.status && <Sign tone={working.status} />}
        <strong class="grow">{working.conclusion}</strong>
      </p>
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
      {working.input && <Bytes dump={working.input} />}
    </div>
  );
}
