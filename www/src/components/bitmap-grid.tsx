import type { JSX } from "preact";
import type { Field } from "#core/dnssec_lens.js";

function windowsIn(field: Field): Field[] {
  return field.children[0]?.type_number === undefined ? field.children.flatMap(windowsIn) : [field];
}

function Window({ bits, onToggle }: { bits: Field[]; onToggle?(type: number): void }): JSX.Element {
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
                  onClick={() => onToggle?.(type_number)}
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

/** Each window of the record's type bitmap, as a grid of bytes and bits. */
export function BitmapGrid({ field, onToggle }: { field: Field; onToggle?(type: number): void }): JSX.Element | null {
  const windows = windowsIn(field);
  if (windows.length === 0) return null;
  return (
    <div class="stack">
      {windows.map((window) => (
        <Window key={window.start} bits={window.children} onToggle={onToggle} />
      ))}
    </div>
  );
}
