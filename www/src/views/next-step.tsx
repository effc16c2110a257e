import type { JSX } from "preact";
import type { Report } from "#core/dnssec_lens.js";
import { Copyable } from "../components/copy";
import { TextField } from "../components/inputs";
import { coreOf } from "../core/cores";
import { useShared } from "../state/shared";
import { resolverName } from "../state/storage";
import { type Box, SLOT } from "../state/use-box";
import type { Question } from "../state/use-lookup";
import { useTask } from "../state/use-task";

interface Props {
  report: Report;
  box: Box;
  onLookUp(question: Question): void;
  onTryDs(zone: string): void;
}

/** What the input does not show, and ways to get it. Each button names the resolver before anything is sent. */
export function NextStep({ report, box, onLookUp, onTryDs }: Props): JSX.Element | null {
  const { next_step: step, missing, offers } = report;
  const { resolver } = useShared().settings;
  const [fetching, start] = useTask<void>();
  const { needs_name: needsName, lacks_key: lacksKey } = offers;
  const zoneOfDs = box.files.length === 0 ? offers.ds_zone : undefined;
  if (!step && missing.length === 0 && !needsName && !box.origin && !zoneOfDs) return null;

  const via = resolverName(resolver);
  const fetchAll = (): void =>
    start(async () =>
      box.edit({
        text: `${box.text.trimEnd()}\n\n${await coreOf(SLOT).call("fetchRecords", missing, resolver)}`.trimStart(),
      }),
    );
  return (
    <section class="next-step stack" aria-label="Next step">
      {(needsName || box.origin) && (
        <TextField
          class="inline"
          label="Which domain is this for?"
          placeholder="example.com"
          value={box.origin}
          onChange={(origin) => box.edit({ origin })}
        />
      )}
      <div class="row">
        {step && !report.proved && (
          <p>
            <strong>Next:</strong> {step.reason}
          </p>
        )}
        {offers.is_worth_fetching && (
          <button
            type="button"
            class={`small ${lacksKey ? "primary" : ""}`}
            title={missing.map((question) => question.join(" ")).join(", ")}
            onClick={fetchAll}
          >
            {fetching.busy ? "Fetching…" : `Fetch ${lacksKey ? "the key" : "what is missing"} from ${via}`}
          </button>
        )}
        {step && !zoneOfDs && (
          <button type="button" class="small" onClick={() => onLookUp(step)}>
            Validate {step.name.replace(/\b\.$/, "")} through {via}
          </button>
        )}
        {zoneOfDs && (
          <button type="button" class="small" onClick={() => onTryDs(zoneOfDs)}>
            Is this DS safe to publish? Ask {via}
          </button>
        )}
        {step && !report.proved && <Copyable text={step.dig} what="the command that fetches it" />}
      </div>
      {fetching.error && <p role="alert">{fetching.error}</p>}
    </section>
  );
}
