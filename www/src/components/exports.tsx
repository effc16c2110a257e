// Ways to take a result along: as evidence, a link, Markdown or a picture; and to compare it with another.
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { SharedState } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { download } from "../state/download";
import { useTask } from "../state/use-task";
import { chainAsSvg } from "./chain-graph";
import { Copy, Copyable } from "./copy";
import { DifferenceView } from "./difference";
import { FileButton, Notice } from "./inputs";
import { Menu } from "./menu";

const FORMATS = {
  "detached-text": ["Save evidence", "txt"],
  detached: ["Save as RFC 2540 binary", "bin"],
  chain: ["Save as an RFC 9102 chain", "chain"],
} as const;

/** Does something, and shows what it returns. */
export type Act = (work?: () => Promise<ComponentChildren>) => void;

/** What the last export had to say about this result, and the way to start another. */
export function useExport(opened: Opened | undefined): [ComponentChildren, Act] {
  const [{ value, error, busy }, act] = useTask<ComponentChildren>();
  useEffect(() => act(), [opened, act]);
  if (busy) return [<progress key="busy" aria-label="Working" />, act];
  return [error ? <Notice tone="error">{error}</Notice> : value, act];
}

interface Props {
  opened: Opened;
  /** What a link carries. Without text it gets the records as they were read. */
  state: Omit<SharedState, "text"> & { text?: string };
  act: Act;
  /** More items. */
  children?: ComponentChildren;
}

function SharedLink({ url, onClose }: { url: string; onClose(): void }): JSX.Element {
  return (
    <Notice tone="info" action={["Close", onClose]}>
      <div class="shared-link">
        <p class="fine muted">
          The link holds the input itself, after the #, so it reaches no server. Anyone who has it can read the records.
        </p>
        <Copyable text={url} what="the link" />
      </div>
    </Notice>
  );
}

export function Exports({ opened: { slot, report }, state, act, children }: Props): JSX.Element {
  const core = coreOf(slot);
  const { chain } = report;
  const subject = report.health?.domain ?? (chain?.question || "records");
  const name = `${subject} ${(report.retrieved_at ?? report.checked_at).replace(/[-:]/g, "")}`;
  const save = (format: string, extension: string): void =>
    act(async () => {
      const { bytes, warning } = await core.call("save", slot, format);
      download(`${name}.${extension}`, bytes);
      return warning && <Notice tone="warning">{warning}</Notice>;
    });
  const share = (): void =>
    act(async () => {
      const format = report.retrieved_at ? "detached-text" : "text";
      const text = state.text ?? new TextDecoder().decode((await core.call("save", slot, format)).bytes);
      const packed = await core.call("packLink", { ...state, text });
      if (packed) return <SharedLink url={`${location.href.split("#")[0]}#share=${packed}`} onClose={() => act()} />;
      const saveText = (): void => act(async () => void download(`${name}.txt`, await core.call("redact", text)));
      return (
        <Notice tone="info" action={["Save as a file", saveText]}>
          This input is too large for a link. Send it as a file instead.
        </Notice>
      );
    });
  const compare = (files: File[]): void =>
    act(async () => {
      await core.call("open", "other", "", files, state.options);
      const difference = await core.call("difference", slot, "other");
      return (
        <DifferenceView names={["This one", files[0]?.name ?? ""]} difference={difference} onClose={() => act()} />
      );
    });
  return (
    <Menu label="Export">
      <button type="button" onClick={share}>
        Share link
      </button>
      <Copy label="Copy as Markdown" text={() => core.call("markdown", slot)} />
      {Object.entries(FORMATS).map(([format, [title, extension]]) => (
        <button key={format} type="button" onClick={() => save(format, extension)}>
          {title}
        </button>
      ))}
      {chain && chain.zones.length > 0 && (
        <button type="button" onClick={() => download(`${subject}.svg`, chainAsSvg(chain), "image/svg+xml")}>
          Save the graph as SVG
        </button>
      )}
      <FileButton label="Compare with a file" onFiles={compare} />
      {children}
    </Menu>
  );
}
