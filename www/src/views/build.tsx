import type { JSX } from "preact";
import { useCallback, useEffect, useState } from "preact/hooks";
import type { TypeForm } from "#core/dnssec_lens.js";
import { Bytes } from "../components/bytes";
import { Copyable } from "../components/copy";
import { Notice, TextField } from "../components/inputs";
import { Rfc } from "../components/rfc";
import { coreOf } from "../core/cores";
import { href, type Route } from "../state/route";
import { useShared } from "../state/shared";
import { loadDraft, saveDraft } from "../state/storage";
import { useResult } from "../state/use-result";
import { HashCalculator } from "./hash-calculator";
import { OwnTypes } from "./own-types";

const core = coreOf("build");
const START = {
  owner: "example.com.",
  ttl: "3600",
  values: { MX: ["10", "mail.example.com."] } as Record<string, string[]>,
};

function RecordForm({ form }: { form: TypeForm }): JSX.Element {
  const { options, inspect } = useShared();
  const [entry, setEntry] = useState(() => loadDraft("build", START));
  const change = (changes: Partial<typeof START>): void => {
    setEntry({ ...entry, ...changes });
    saveDraft("build", changes);
  };
  const values = form.prompts.map((_, index) => String(entry.values?.[form.name]?.[index] ?? ""));
  const { value: built, error } = useResult(
    useCallback(
      () =>
        core.call(
          "buildRecord",
          form.name,
          entry.owner,
          entry.ttl,
          (entry.values?.[form.name] ?? []).map(String),
          options,
        ),
      [form, entry, options],
    ),
  );
  const setValue = (index: number, value: string): void =>
    change({ values: { ...entry.values, [form.name]: values.with(index, value) } });
  const { line, generic, dump } = built ?? {};
  return (
    <>
      <div class="prompts">
        <TextField
          label="Owner"
          value={entry.owner}
          problem={built?.problems[0]}
          description="The name that the record belongs to"
          onChange={(owner) => change({ owner })}
        />
        <TextField
          label="TTL"
          value={entry.ttl}
          problem={built?.problems[1]}
          description="How long caches may keep it"
          onChange={(ttl) => change({ ttl })}
        />
        {form.prompts.map(({ label, description, hint, symbols }, index) => (
          <TextField
            key={`${form.name} ${index}`}
            label={label}
            placeholder={symbols.length > 0 ? `pick one, or ${hint}` : hint}
            description={description}
            // A field that is still empty is not yet a mistake.
            problem={values[index] ? built?.problems[index + 2] : undefined}
            choices={symbols.length > 0 ? symbols.map(([symbol, number]) => [symbol, `${number}`]) : undefined}
            value={values[index] ?? ""}
            onChange={(value) => setValue(index, value)}
          />
        ))}
      </div>
      {error && <Notice tone="error">{error}</Notice>}
      {line && generic && dump ? (
        <>
          <Copyable text={line} what="the zone line" />
          <Copyable text={generic} what="the generic line, for servers that do not know the type" />
          <button type="button" class="link" onClick={() => inspect(line)}>
            Inspect this record
          </button>
          <Bytes key={form.name} dump={dump} isRecord />
        </>
      ) : (
        <p class="muted">Fill in the fields to see the record's line and its bytes.</p>
      )}
    </>
  );
}

export function Build({ route }: { route: Route }): JSX.Element {
  const { options } = useShared();
  const { value: known, error } = useResult(useCallback(() => core.call("typeForms", options), [options]));
  const forms = (known?.forms ?? [])
    .filter(({ pseudo }) => !pseudo)
    .toSorted((a, b) => Number(b.user_defined) - Number(a.user_defined) || a.name.localeCompare(b.name));
  const wanted = route.argument.toUpperCase() || "MX";
  const form = forms.find(({ name, number }) => name === wanted || `${number}` === wanted);
  const [sought, setSought] = useState("");
  useEffect(() => {
    if (known && !form) setSought(wanted);
  }, [known, form, wanted]);
  return (
    <>
      {error && <Notice tone="error">{error}</Notice>}
      <section class="card padded stack" aria-label="Build a record">
        <div class="row fields">
          <label class="field">
            Record type
            <select
              value={form?.name ?? ""}
              onChange={(event) => location.assign(href("build", event.currentTarget.value))}
            >
              {!form && <option value="">Choose…</option>}
              {forms.map(({ name, number, user_defined }) => (
                <option key={name} value={name}>
                  {name} ({number}){user_defined && ", yours"}
                </option>
              ))}
            </select>
          </label>
          <h2 class="grow">
            {form?.description} {form && <Rfc reference={form.rfc} />}
            {known && !form && `Type ${wanted} has no definition yet. Write one below, or fetch it.`}
          </h2>
        </div>
        {form && <RecordForm form={form} />}
        {form && (
          <details>
            <summary class="fine">The stanza that this form is made from</summary>
            <pre>{form.stanza}</pre>
          </details>
        )}
      </section>
      <OwnTypes key={sought} findings={known?.findings} wanted={sought} />
      <HashCalculator />
    </>
  );
}
