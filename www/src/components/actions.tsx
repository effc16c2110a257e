import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { SharedState } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { download } from "../state/download";
import { useTask } from "../state/use-task";
import { Copy, Copyable } from "./copy";
import { type Compared, DifferenceView } from "./difference";
import { FileButton, Notice } from "./inputs";

const FORMATS = {
  "detached-text": ["RFC 2540 text", "txt"],
  detached: ["RFC 2540 binary", "bin"],
  chain: ["RFC 9102 chain", "chain"],
} as const;

interface Props {
  opened: Opened;
  /** What a link carries. Without text it gets the records as they were read. */
  state: Omit<SharedState, "text"> & { text?: string };
  /** More ways to compare, given the means to start one. */
  children?(compare: (work: () => Promise<Compared>) => void): ComponentChildren;
}

/** Ways to take a result along: as evidence, a link or Markdown; and to compare it with another. */
export function Actions({ opened, state, children }: Props): JSX.Element {
  const { slot, report } = opened;
  const core = coreOf(slot);
  const [link, share] = useTask<{ url?: string; text: string }>();
  const [comparison, compare] = useTask<Compared>();
  const [saving, startSaving] = useTask<string | undefined>();
  useEffect(() => {
    if (!opened) return;
    share();
    compare();
    startSaving();
  }, [opened, share, compare, startSaving]);

  const name = `${report.chain?.question || "records"} ${(report.retrieved_at ?? report.checked_at).replace(/[-:]/g, "")}`;
  const save = (format: keyof typeof FORMATS): void =>
    startSaving(async () => {
      const { bytes, warning } = await core.call("save", slot, format);
      download(`${name}.${FORMATS[format][1]}`, bytes);
      return warning;
    });
  const makeLink = async (): Promise<{ url?: string; text: string }> => {
    const text =
      state.text ??
      new TextDecoder().decode((await core.call("save", slot, report.retrieved_at ? "detached-text" : "text")).bytes);
    const packed = await core.call("packLink", { ...state, text });
    return { text, url: packed && `${location.href.split("#")[0]}#share=${packed}` };
  };
  const compareWith = (files: File[]): void =>
    compare(async () => {
      await core.call("open", "other", "", files, state.options);
      return { names: ["This one", files[0]?.name ?? ""], difference: await core.call("difference", slot, "other") };
    });
  const error = link.error ?? comparison.error ?? saving.error;
  const { url, text } = link.value ?? {};

  return (
    <>
      <div class="row">
        <button type="button" class="small" onClick={() => save("detached-text")}>
          Save evidence
        </button>
        <select
          class="small"
          aria-label="Save in another format"
          value=""
          onChange={({ currentTarget }) => {
            save(currentTarget.value as keyof typeof FORMATS);
            currentTarget.value = "";
          }}
        >
          <option value="">Save as…</option>
          {Object.entries(FORMATS).map(([format, [title]]) => (
            <option key={format} value={format}>
              {title}
            </option>
          ))}
        </select>
        <Copy label="Copy as Markdown" text={() => core.call("markdown", slot)} />
        <button type="button" class="small" onClick={() => share(makeLink)}>
          Share link
        </button>
        <FileButton label="Compare with a file" onFiles={compareWith} />
        {children?.(compare)}
        {comparison.busy && <progress aria-label="Comparing" />}
      </div>
      {error && <Notice tone="error">{error}</Notice>}
      {saving.value && <Notice tone="warning">{saving.value}</Notice>}
      {url && (
        <div class="card padded stack shared-link">
          <p class="fine muted">
            The link holds the input itself, after the #, so it reaches no server. Anyone who has it can read the
            records.
          </p>
          <Copyable text={url} what="the link" />
        </div>
      )}
      {text !== undefined && !url && (
        <Notice
          tone="info"
          action={[
            "Save as a file",
            () => startSaving(async () => void download(`${name}.txt`, await core.call("redact", text))),
          ]}
        >
          This input is too large for a link. Send it as a file instead.
        </Notice>
      )}
      {comparison.value && <DifferenceView {...comparison.value} onClose={() => compare()} />}
    </>
  );
}
