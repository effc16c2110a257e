import type { JSX } from "preact";
import type { Report } from "#core/dnssec_lens.js";
import { Copyable } from "../components/copy";
import { resolverName } from "../components/resolver-picker";
import { coreOf } from "../core/cores";
import { href } from "../state/route";
import { useShared } from "../state/shared";
import { useTask } from "../state/use-task";

interface Props {
  report: Report;
  onFetched(text: string): void;
}

/** What the input does not show, and ways to get it. Each button names the resolver before anything is sent. */
export function NextStep({ report: { next_step: step, missing }, onFetched }: Props): JSX.Element | null {
  const { resolver } = useShared().settings;
  const [fetching, start] = useTask<void>();
  if (!step && missing.length === 0) return null;
  const names = missing.slice(0, 3).map((question) => question.join(" "));
  const lacking = `Not in the input: ${names.join(", ")}${missing.length > 3 ? ` and ${missing.length - 3} more` : ""}.`;
  const fetchAll = (): void =>
    start(async () => onFetched(await coreOf("inspect").call("fetchRecords", missing, resolver)));
  const lookUp = (name: string, type: string): void => {
    location.hash = href("lookup", `${name}/${type}`);
  };
  return (
    <section class="next-step stack" aria-label="Next step">
      <div class="row">
        <p class="grow wide">
          <strong>Next.</strong> {step?.reason ?? lacking}
        </p>
        {missing.length > 0 && (
          <button type="button" class="small" title={lacking} onClick={fetchAll}>
            {fetching.busy ? "Fetching…" : `Fetch from ${resolverName(resolver)}`}
          </button>
        )}
        {step && (
          <button type="button" class="small" onClick={() => lookUp(step.name, step.type)}>
            Validate {step.name} through {resolverName(resolver)}
          </button>
        )}
      </div>
      {fetching.error && <p role="alert">{fetching.error}</p>}
      {step && <Copyable text={step.dig} what="the command that fetches it" />}
    </section>
  );
}
