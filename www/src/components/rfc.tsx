import type { JSX } from "preact";

/** A reference such as "RFC 4034 2.1.1", linked to its section. */
export function Rfc({ reference }: { reference: string }): JSX.Element {
  const [, number, section] = /^RFC (\d+)(?: ([\w.]+))?$/.exec(reference) ?? [];
  if (!number) return <span class="reference">{reference}</span>;
  const anchor = section ? `#${/^\d/.test(section) ? "section" : "appendix"}-${section}` : "";
  return (
    <a class="reference" href={`https://www.rfc-editor.org/rfc/rfc${number}${anchor}`} target="_blank" rel="noreferrer">
      RFC {number}
      {section && ` §${section}`}
    </a>
  );
}
