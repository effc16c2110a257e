// Finding one's way in a field tree. A path is the index of a field at each level.
import type { Field } from "#core/dnssec_lens.js";

export type Path = number[];

export function fieldsAlong(fields: Field[], path: Path): Field[] {
  const [index, ...rest] = path;
  const field = index === undefined ? undefined : fields[index];
  return field ? [field, ...fieldsAlong(field.children, rest)] : [];
}

/** The path to the innermost field that holds the whole of a byte. */
export function pathToByte(fields: Field[], byte: number): Path {
  const index = fields.findIndex((field) => !field.bits && field.start <= byte && byte < field.end);
  const field = fields[index];
  return field ? [index, ...pathToByte(field.children, byte)] : [];
}

export const HUES = 6;

/** The fields that get a colour each. Where the bytes hold whole records, those are the records' parts. */
export function colouredFields(fields: Field[], holdsRecords: boolean): Field[] {
  const isGroup = ({ children }: Field): boolean =>
    children.some((child) => child.faulty) || (holdsRecords && children.some((child) => !child.bits));
  return fields.flatMap((field) => (isGroup(field) ? colouredFields(field.children, false) : [field]));
}

/** A bitmap is made of windows, each of which ends with its bits. */
export function isBitmap(field: Field): boolean {
  return field.children[0]?.children.some((part) => part.children[0]?.type_number !== undefined) === true;
}

export function extent({ start, end, bits }: Field): string {
  if (bits) return bits[1] === 1 ? `bit ${bits[0]}` : `bits ${bits[0]} to ${bits[0] + bits[1] - 1}`;
  if (start === end) return "no bytes";
  return end - start === 1 ? `byte ${start}` : `bytes ${start} to ${end - 1}`;
}

export function spacedHex(hex: string): string {
  return hex.toLowerCase().replace(/..(?!$)/g, "$& ");
}

export function colourClass(coloured: Field[], field: Field): string {
  const index = coloured.indexOf(field);
  if (index < 0) return "";
  return field.faulty ? "hue faulty" : `hue hue-${index % HUES}`;
}

/** Scrolls a box, and nothing around it, so that one of its parts is in view. */
export function scrollWithin(box: HTMLElement | null, part: Element | null | undefined): void {
  if (!box || !part) return;
  const [outer, inner] = [box.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top) box.scrollTop -= outer.top - inner.top + 8;
  else if (inner.bottom > outer.bottom) box.scrollTop += inner.bottom - outer.bottom + 8;
}
