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

/** The fields that get a colour each. In a message those are the parts of records, not whole records. */
export function colouredFields(fields: Field[]): Field[] {
  const isGroup = (field: Field): boolean =>
    field.children.some((child) => child.faulty || /^(Owner|Name|ID|Type covered)$/.test(child.label));
  return fields.flatMap((field) => (isGroup(field) ? colouredFields(field.children) : [field]));
}

export function colourClass(coloured: Field[], field: Field): string {
  const index = coloured.indexOf(field);
  if (index < 0) return "";
  return field.faulty ? "hue faulty" : `hue hue-${index % 6}`;
}

/** Scrolls a box, and nothing around it, so that one of its parts is in view. */
export function scrollWithin(box: HTMLElement | null, part: Element | null | undefined): void {
  if (!box || !part) return;
  const [outer, inner] = [box.getBoundingClientRect(), part.getBoundingClientRect()];
  if (inner.top < outer.top) box.scrollTop -= outer.top - inner.top + 8;
  else if (inner.bottom > outer.bottom) box.scrollTop += inner.bottom - outer.bottom + 8;
}
