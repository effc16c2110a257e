import type { JSX } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import type { Field } from "#core/dnssec_lens.js";
import { colourClass, type Path, scrollWithin } from "./field-paths";

interface Props {
  fields: Field[];
  coloured: Field[];
  path: Path;
  onPath(path: Path): void;
}

/** The bits of a type bitmap are shown as a grid instead. */
function hasBranches(field: Field): boolean {
  return field.children.some((child) => child.type_number === undefined);
}

/** The fields in view: the branch that is selected is open, and the others are closed. */
function visible(
  fields: Field[],
  open: Path | undefined,
  above: Path = [],
): { field: Field; path: Path; isOpen: boolean }[] {
  return fields.flatMap((field, index) => {
    const [path, isOpen] = [[...above, index], open?.[0] === index && hasBranches(field)];
    return [{ field, path, isOpen }, ...(isOpen ? visible(field.children, open?.slice(1), path) : [])];
  });
}

export function FieldTree({ fields, coloured, path, onPath }: Props): JSX.Element {
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  const lines = visible(fields, path);
  const idOf = (of: Path): string => `${id}-${of.join("-")}`;
  const activeId = idOf(path);
  const position = lines.findIndex((line) => idOf(line.path) === activeId);
  useEffect(() => scrollWithin(box.current, document.getElementById(activeId)), [activeId]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const moves: Record<string, Path | undefined> = {
      ArrowDown: lines[position + 1]?.path,
      ArrowUp: lines[position - 1]?.path,
      ArrowRight: lines[position]?.isOpen ? [...path, 0] : undefined,
      ArrowLeft: path.length > 1 ? path.slice(0, -1) : undefined,
      Home: [0],
      End: [fields.length - 1],
    };
    if (event.key in moves) event.preventDefault();
    const next = moves[event.key];
    if (next) onPath(next);
  };
  const onClick = (event: MouseEvent): void => {
    const clicked = (event.target as HTMLElement).closest("[role=treeitem]")?.id;
    const line = lines.find((candidate) => idOf(candidate.path) === clicked);
    if (line) onPath(line.path);
  };

  return (
    <div
      ref={box}
      class="field-tree"
      role="tree"
      aria-label="Fields"
      aria-activedescendant={position < 0 ? undefined : activeId}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onClick={onClick}
    >
      {lines.map(({ field, path: own, isOpen }, index) => (
        <div
          key={idOf(own)}
          id={idOf(own)}
          role="treeitem"
          tabIndex={-1}
          aria-level={own.length}
          aria-selected={index === position}
          aria-expanded={hasBranches(field) ? isOpen : undefined}
          style={{ paddingLeft: `${own.length * 0.9 - 0.6}rem` }}
        >
          <span class={`name ${colourClass(coloured, field)}`}>{field.label}</span>
          <span class="value">{field.value.slice(0, 120)}</span>
        </div>
      ))}
    </div>
  );
}
