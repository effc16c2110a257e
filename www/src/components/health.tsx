// What a check-up found: each service's condition, and the questions that were asked.
import type { JSX } from "preact";
import type { Condition, Health, JudgedQuestion } from "#core/dnssec_lens.js";
import { Sign, type Tone, VERDICT_TONES } from "./status";

const CONDITIONS: Record<Condition, [Tone, string]> = {
  fine: ["ok", "fine"],
  unknown: ["unknown", "not known"],
  "at-risk": ["warning", "at risk"],
  broken: ["error", "broken"],
};

export function Services({ health, withReasons }: { health: Health; withReasons?: boolean }): JSX.Element {
  return (
    <ul class={`services ${withReasons ? "stack" : "row"}`}>
      {health.services.map(({ name, condition, reason }) => (
        <li key={name}>
          <Sign tone={CONDITIONS[condition][0]} />
          <span>
            <strong>{name}</strong> {CONDITIONS[condition][1]}
            {withReasons && `. ${reason}`}
          </span>
        </li>
      ))}
    </ul>
  );
}

export function Asked({ health, questions }: { health: Health; questions: JudgedQuestion[] }): JSX.Element {
  const rows = [...Map.groupBy(questions, ({ name, verdict }) => `${name} ${verdict}`)];
  return (
    <div class="stack">
      <Services health={health} withReasons />
      <table class="steps">
        <thead>
          <tr>
            <th scope="col">Verdict</th>
            <th scope="col">Name</th>
            <th scope="col">Types asked</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(
            ([key, [first, ...others]]) =>
              first && (
                <tr key={key}>
                  <td class="whole">
                    <Sign tone={first.verdict === "insecure" ? "info" : VERDICT_TONES[first.verdict]} /> {first.verdict}
                  </td>
                  <td>{first.name}</td>
                  <td>{[first, ...others].map(({ type }) => type).join(" ")}</td>
                </tr>
              ),
          )}
        </tbody>
      </table>
    </div>
  );
}
