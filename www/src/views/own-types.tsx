import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Definition, ReportedFinding } from "#core/dnssec_lens.js";
import { Editor, type EditorHandle } from "../components/editor";
import { Notice, TextField } from "../components/inputs";
import { Sign } from "../components/status";
import { coreOf } from "../core/cores";
import { useShared } from "../state/shared";
import { resolverName } from "../state/storage";
import { useTask } from "../state/use-task";

/** The user's stanzas, typed here or fetched from the DNS. They apply at once, everywhere. */
export function OwnTypes({ findings, wanted }: { findings?: ReportedFinding[]; wanted: string }): JSX.Element {
  const { settings, changeSettings, options } = useShared();
  const editor = useRef<EditorHandle | null>(null);
  const [search, setSearch] = useState({ wanted, suffix: "", language: "" });
  const [fetched, start] = useTask<Definition>();
  const submit = (event: Event): void => {
    event.preventDefault();
    start(() => coreOf("build").call("fetchType", search.wanted, { ...options, ...search, doh: settings.resolver }));
  };
  const add = (text: string): void => {
    const end = settings.types.length;
    editor.current?.replace(`${end ? "\n" : ""}${text}`, [end, end]);
    start();
  };
  const { value: definition } = fetched;
  return (
    <section class="card padded stack" aria-label="Your own types">
      <h2>Your own types</h2>
      <p class="muted">
        Define a type in the DNS extension language, and it can be built, read and checked like any other. Stanzas stay
        in this browser. <a href="#learn=types">How to write one</a>
      </p>
      <div class="card input-card">
        <Editor
          label="Stanzas"
          text={settings.types}
          hint={"TOY:65300:A A toy record\n    I1[RED=1,BLUE=2]:colour Its colour\n    N:maker Who made it"}
          handle={editor}
          findings={findings}
          source="types"
          onChange={(types) => changeSettings({ types })}
        />
      </div>
      <div class="stack" aria-live="polite">
        {findings?.map(({ severity, message, places }) => (
          <p key={message} class="row">
            <Sign tone={severity} />
            <span class="grow">
              Line {places[0]?.line}: {message}
            </span>
          </p>
        ))}
      </div>
      <form class="row fields" onSubmit={submit}>
        <TextField
          class="grow"
          label="Published type"
          placeholder="name, number, or empty to list"
          value={search.wanted}
          onChange={(next) => setSearch({ ...search, wanted: next })}
        />
        <TextField
          class="grow"
          label="Under"
          placeholder="arpa"
          value={search.suffix}
          onChange={(suffix) => setSearch({ ...search, suffix })}
        />
        <TextField
          class="narrow"
          label="Language"
          placeholder="any"
          value={search.language}
          onChange={(language) => setSearch({ ...search, language })}
        />
        <button type="submit">{fetched.busy ? "Fetching…" : `Fetch from ${resolverName(settings.resolver)}`}</button>
      </form>
      {fetched.error && <Notice tone="error">{fetched.error}</Notice>}
      {definition && (
        <Notice
          tone={definition.verdict === "secure" ? "ok" : "warning"}
          action={definition.source.startsWith("_LIST") ? undefined : ["Add to my types", () => add(definition.text)]}
        >
          <pre>{definition.text}</pre>
        </Notice>
      )}
    </section>
  );
}
