import type { JSX } from "preact";
import type { Edit, Field } from "#core/dnssec_lens.js";

interface Props {
  hex: string;
  byte: number;
  /** The field whose bits are flags, if one is selected. */
  flags?: Field;
  onEdit(edit: Edit): void;
}

/** Changes to the selected byte or flag. Each goes into the text, where Undo takes it back. */
export function ByteEditor({ hex, byte, flags, onEdit }: Props): JSX.Element {
  const valueAt = (offset: number): number => Number.parseInt(hex.slice(2 * offset, 2 * offset + 2), 16);
  const flip = ({ start, bits: [bit] = [0, 1] }: Field): void => {
    const offset = start + (bit >> 3);
    onEdit({ kind: "byte", offset, value: valueAt(offset) ^ (0x80 >> (bit & 7)) });
  };
  return (
    <div class="row fine">
      {flags?.children.map(
        (flag) =>
          flag.bits?.[1] === 1 && (
            <label key={flag.label} class="tick">
              <input type="checkbox" checked={flag.value === "1"} onChange={() => flip(flag)} /> {flag.label}
            </label>
          ),
      )}
      <label class="tick">
        Set byte {byte} to
        <input
          key={byte}
          class="small hex-input"
          maxLength={2}
          defaultValue={hex.slice(2 * byte, 2 * byte + 2)}
          ref={(box) => {
            if (box && document.activeElement !== box) box.value = hex.slice(2 * byte, 2 * byte + 2);
          }}
          onFocus={(event) => event.currentTarget.select()}
          onInput={({ currentTarget: { value } }) =>
            /^[\da-f]{2}$/i.test(value) && onEdit({ kind: "byte", offset: byte, value: Number.parseInt(value, 16) })
          }
        />
      </label>
    </div>
  );
}
