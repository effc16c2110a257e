// A reload keeps text, but a page cannot open files again by itself. Without them the verdict may be another.
import { useEffect, useState } from "preact/hooks";
import { loadDraft, saveDraft } from "./storage";

export interface LostFiles {
  /** Of the files that were open before the reload, and are not now. */
  names: string[];
  dismiss(): void;
}

const DRAFT = "files";

/** `place` tells apart the boxes that take files. */
export function useLostFiles(place: string, files: File[]): LostFiles {
  const [names, setNames] = useState(() => (loadDraft(DRAFT, { [place]: "" })[place] ?? "").split("/").filter(Boolean));
  useEffect(() => {
    const open = files.map((file) => file.name);
    const stillLost = names.filter((name) => !open.includes(name));
    if (stillLost.length < names.length) setNames(stillLost);
    // No file's name has a slash.
    const all = [...stillLost, ...open].join("/");
    if (all || loadDraft(DRAFT, { [place]: "" })[place]) saveDraft(DRAFT, { [place]: all });
  }, [place, files, names]);
  return { names, dismiss: () => setNames([]) };
}
