import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { GLOSSARY, type Term } from "../learn/glossary";

const ALL = Object.keys(GLOSSARY) as Term[];
/** Not inside a domain name or a longer word. */
const PATTERN = new RegExp(`(?<![\\w.-])(${ALL.toSorted((a, b) => b.length - a.length).join("|")})(?![\\w-]|\\.\\w)`);

function Explained({ term }: { term: Term }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class="term" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
        {term}
      </button>
      {isOpen && <span class="definition"> ({GLOSSARY[term]})</span>}
    </>
  );
}

/** Text in which each term of art explains itself when it is tapped, where it first stands. */
export function WithTerms({ text }: { text: string }): JSX.Element {
  const parts = text.split(PATTERN);
  const isFirstUse = (part: string, index: number): part is Term => index % 2 === 1 && parts.indexOf(part) === index;
  return <>{parts.map((part, index) => (isFirstUse(part, index) ? <Explained key={part} term={part} /> : part))}</>;
}
