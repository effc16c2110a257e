import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Field } from "#core/dnssec_lens.js";

function windowsIn(field: Field): Field[] {
  return field.children[0]?.type_number === undefined ? field.children.flatMap(windowsIn) : [field];
}

function Window({ bits, onToggle }: { bits: Field[]; onToggle?(type: string): void }): JSX.Element {
  const number = (bits[0]?.type_number ?? 0) >> 8;
  const octets = Array.from({ length: bits.length / 8 }, (_, index) => bits.slice(8 * index, 8 * index + 8));
  return (
    <table class="bitmap">
      <caption>Window {number}</caption>
      <thead>
        <tr>
          <th scope="col">Byte</th>
          {[0, 1, 2, 3, 4, 5, 6, 7].map((bit) => (
            <th key={bit} scope="col">
              {bit}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {octets.map((octet, index) => (
          <tr key={index}>
            <th scope="row">{index}</th>
            {octet.map(({ label, value, type_number = 0 }) => (
              <td key={type_number}>
                <button
                  type="button"
                  aria-pressed={value === "1"}
                  disabled={!onToggle}
                  title={`${label}, type ${type_number}`}
                  onClick={() => onToggle?.(`${type_number}`)}
                >
                  {label.replace(/^TYPE/, "")}
                </button>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function AnotherType({ onToggle }: { onToggle(type: string): void }): JSX.Element {
  const [name, setName] = useState("");
  const submit = (event: Event): void => {
    event.preventDefault();
    onToggle(name);
    setName("");
  };
  return (
    <form class="tick" onSubmit={submit}>
      <input
        class="small"
        aria-label="Another type"
        placeholder="Another type"
        size={11}
        required
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
      />
      <button type="submit" class="small">
        Toggle
      </button>
    </form>
  );
}

/** Each window of the record's type bitmap, as a grid of bytes and bits. */
export function BitmapGrid({ field, onToggle }: { field: Field; onToggle?(type: string): void }): JSX.Element {
  return (
    <div class="stack">
      {windowsIn(field).map((window, index) => (
        <Window key={index} bits={window.children} onToggle={onToggle} />
      ))}
      {onToggle && <AnotherType onToggle={onToggle} />}
    </div>
  );
}
