// The controls around the Check view's box.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Report } from "#core/dnssec_lens.js";
import { FileButton, TextField } from "../components/inputs";
import { Menu } from "../components/menu";
import type { Reading } from "../state/use-box";
import { EXAMPLES } from "./examples";

const KINDS = {
  "": "Recognise the format",
  zone: "A whole zone, strictly",
  snippet: "A snippet, not a whole zone",
  message: "A DNS message",
  detached: "An RFC 2540 archive",
  chain: "An RFC 9102 chain",
};

interface ToolbarProps {
  files: File[];
  onText(text: string): void;
  onAdd(files: File[]): void;
  onRemove(file: File): void;
  tools: ComponentChildren;
}

export function Toolbar({ files, onText, onAdd, onRemove, tools }: ToolbarProps): JSX.Element {
  return (
    <div class="row bar">
      <Menu label="Examples">
        {Object.entries(EXAMPLES).map(([title, text]) => (
          <button key={title} type="button" onClick={() => onText(text)}>
            {title}
          </button>
        ))}
      </Menu>
      <FileButton label="Open files" multiple onFiles={onAdd} />
      <button type="button" class="small" onClick={() => onText("")}>
        Clear
      </button>
      {files.map((file, index) => (
        <button
          key={index}
          type="button"
          class="small attached"
          aria-label={`Remove ${file.name}`}
          onClick={() => onRemove(file)}
        >
          {file.name} ✕
        </button>
      ))}
      {tools}
    </div>
  );
}

export function ReadingBar({
  report,
  reading,
  onChange,
}: {
  report?: Report;
  reading: Reading;
  onChange(changes: Partial<Reading>): void;
}): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  // What is set stays in view, since it changes the result.
  const showsAll = isOpen || Boolean(reading.from || reading.name);
  return (
    <div class="bar stack reading">
      <p class="row">
        <span class="grow muted">Read as: {report?.read_as ?? "…"}</span>
        <button type="button" class="link" aria-expanded={showsAll} onClick={() => setOpen(!isOpen)}>
          Change
        </button>
      </p>
      {showsAll && (
        <div class="row">
          <TextField
            class="grow"
            label="Origin"
            placeholder="example.com"
            description="For records with no name, and relative names."
            value={reading.origin}
            onChange={(origin) => onChange({ origin })}
          />
          <label class="field top">
            Read as
            <select value={reading.from} onChange={(event) => onChange({ from: event.currentTarget.value })}>
              {Object.entries(KINDS).map(([value, name]) => (
                <option key={value} value={value}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        </div>
      )}
      {showsAll && (
        <div class="row">
          <TextField
            class="grow"
            label="Validate the answer for"
            placeholder="a name in the input"
            value={reading.name}
            onChange={(name) => onChange({ name })}
          />
          <TextField
            class="narrow"
            label="Of type"
            placeholder="A"
            value={reading.type}
            onChange={(type) => onChange({ type })}
          />
        </div>
      )}
    </div>
  );
}
