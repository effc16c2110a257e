import type { ComponentChildren, JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import { Sign, type Tone } from "./status";

interface TextProps {
  label: string;
  value: string;
  onChange(value: string): void;
  placeholder?: string;
  description?: string;
  problem?: string;
  /** Values to pick from, each with its name. Others can still be typed. */
  choices?: [value: string, name: string][];
  required?: boolean;
  rows?: number;
  class?: string;
}

export function TextField({
  label,
  value,
  onChange,
  description,
  problem,
  choices,
  rows,
  ...rest
}: TextProps): JSX.Element {
  const id = useId();
  const shared = {
    id,
    value,
    placeholder: rest.placeholder,
    required: rest.required,
    spellcheck: false,
    autocomplete: "off",
    autocapitalize: "off",
    "aria-invalid": Boolean(problem),
    "aria-describedby": description || problem ? `${id}-about` : undefined,
    onInput: (event: Event) => onChange((event.currentTarget as HTMLInputElement).value),
  } as const;
  return (
    <div class={`field ${rest.class ?? ""}`}>
      <label for={id}>{label}</label>
      {rows ? (
        <textarea rows={rows} {...shared} />
      ) : choices ? (
        <input list={`${id}-choices`} {...shared} />
      ) : (
        <input {...shared} />
      )}
      {choices && (
        <datalist id={`${id}-choices`}>
          {choices.map(([choice, name]) => (
            <option key={choice} value={choice} label={name} />
          ))}
        </datalist>
      )}
      {(description || problem) && (
        <small id={`${id}-about`}>
          {problem && <strong>{problem} </strong>}
          {description}
        </small>
      )}
    </div>
  );
}

export function FileButton({
  label,
  multiple,
  onFiles,
}: {
  label: string;
  multiple?: boolean;
  onFiles(files: File[]): void;
}): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const onChange = (): void => {
    const files = [...(picker.current?.files ?? [])];
    // So that picking the same file again counts as a change.
    if (picker.current) picker.current.value = "";
    if (files.length > 0) onFiles(files);
  };
  return (
    <>
      <button type="button" class="small" onClick={() => picker.current?.click()}>
        {label}
      </button>
      <input ref={picker} type="file" multiple={multiple} hidden onChange={onChange} />
    </>
  );
}

export function Notice({
  tone,
  children,
  action,
}: {
  tone: Tone;
  children: ComponentChildren;
  action?: [label: string, act: () => void];
}): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === "error" ? "alert" : "note"}>
      <Sign tone={tone} />
      <div class="grow">{children}</div>
      {action && (
        <button type="button" class="small" onClick={action[1]}>
          {action[0]}
        </button>
      )}
    </div>
  );
}
