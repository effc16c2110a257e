// The files that scripts/make-gallery.ts writes.
const FILES = import.meta.glob<string>("../gallery/*.txt", { query: "?raw", import: "default", eager: true });

export function sample(name: string): string {
  const text = FILES[`../gallery/${name}.txt`];
  if (text === undefined) throw new Error(`The sample ${name} is missing: run make gallery.`);
  return text;
}

/** The anchor of the private root that the samples were made under. An archive never supplies its own. */
export const LAB_ANCHOR = sample("anchor");
