import { type ComponentChildren, type JSX, render } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Chain, ChainNode, Link, Verdict } from "#core/dnssec_lens.js";
import { useWidth } from "../state/use-width";
import { foldable, isFailure, zoneState } from "./chain-folding";
import { layOut, NODE, type Point, route } from "./chain-layout";
import { SIGNS, VERDICT_TONES } from "./status";

const LINKS: Link[] = ["valid", "broken", "out-of-time", "unused", "alias"];
const STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "paint-order",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
];

/** A copy that stands alone: styles become attributes, and the serialiser keeps names as text. */
function standalone(svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const originals = [...svg.querySelectorAll("*")];
  copy.querySelectorAll("*").forEach((element, index) => {
    const style = getComputedStyle(originals[index] ?? element);
    for (const name of STYLES) element.setAttribute(name, style.getPropertyValue(name));
    for (const name of ["tabindex", "role", "class"]) element.removeAttribute(name);
  });
  copy.removeAttribute("style");
  return new XMLSerializer().serializeToString(copy);
}

const shorten = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const marked = (verdict: Verdict, text: string): string => `${SIGNS[VERDICT_TONES[verdict]][0]} ${text}`;

interface PartProps {
  name: string;
  className: string;
  record: number | undefined;
  onOpen(record: number): void;
  children: ComponentChildren;
}

/** A node or edge, which opens its record if it has one. */
function Part({ name, className, record, onOpen, children }: PartProps): JSX.Element {
  const open = (event: Event): void => {
    if (record === undefined || (event instanceof KeyboardEvent && event.key !== "Enter" && event.key !== " ")) return;
    event.preventDefault();
    onOpen(record);
  };
  const behaviour =
    record === undefined
      ? ({ role: "img" } as const)
      : ({ role: "button", tabindex: -1, onClick: open, onKeyDown: open } as const);
  return (
    <g class={className} aria-label={name} {...behaviour}>
      <title>{name}</title>
      {children}
    </g>
  );
}

function Node({ node, centre: { x, y } }: { node: ChainNode; centre: Point }): JSX.Element {
  const isKey = node.kind.endsWith("sk") || node.kind === "missing-key";
  return (
    <>
      <rect x={x - NODE.width / 2} y={y - NODE.height / 2} {...NODE} rx={isKey ? 22 : 6} />
      <text class="title" x={x} y={y - 3}>
        {shorten(node.kind === "missing-key" ? node.title : marked(node.verdict, node.title), 19)}
      </text>
      <text class="detail-text" x={x} y={y + 12}>
        {shorten(node.detail, 22)}
      </text>
    </>
  );
}

interface DrawingProps {
  chain: Chain;
  hidden: Set<number>;
  isNarrow: boolean;
  onOpen(record: number): void;
}

function Drawing({ chain, hidden, isNarrow, onOpen }: DrawingProps): JSX.Element {
  const id = useId();
  const layout = layOut(chain, hidden, isNarrow);
  const [width, height] = [layout.width + 8, layout.height + 8];
  const edges = chain.edges
    .filter(({ from, to }) => !hidden.has(from) && !hidden.has(to))
    .map((edge) => ({ ...edge, ...route(layout, edge), text: edge.label, isFailure: isFailure(edge) }));
  const title = (node: number): string => chain.nodes[node]?.title ?? "";
  return (
    <svg viewBox={`-4 -4 ${width} ${height}`} width={width} height={height}>
      <title>Chain of trust for {chain.question || "the input"}</title>
      <defs>
        {LINKS.map((link) => (
          <marker
            key={link}
            id={`${id}-${link}`}
            viewBox="0 0 10 10"
            refX="9"
            refY="5"
            markerWidth="9"
            markerHeight="9"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path class={`arrow ${link}`} d="M0 0L10 5L0 10z" />
          </marker>
        ))}
      </defs>
      <rect class="paper" x="-4" y="-4" width={width} height={height} />
      {layout.zones.map(({ zone, ...box }) => (
        <rect key={zone.name} class="zone" {...box} rx="10" />
      ))}
      {edges.map(({ from, to, link, text, path, record }) => (
        <Part
          key={`${from} ${to} ${link}`}
          name={`${title(from)} to ${title(to)}: ${text}`}
          className={`edge ${link}`}
          record={record}
          onOpen={onOpen}
        >
          <path class="grip" d={path} />
          <path class="line" d={path} marker-end={`url(#${id}-${link})`} />
        </Part>
      ))}
      {/* After the edges, so that none runs through a name. */}
      {layout.zones.map(({ zone, x, y }) => (
        <text key={zone.name} class={`zone-name ${zoneState(chain, zone).tone}`} x={x + 12} y={y + 18}>
          {zone.name === "." ? "root" : shorten(zone.name.slice(0, -1), isNarrow ? 19 : 32)}{" "}
          <tspan>{zoneState(chain, zone).words}</tspan>
        </text>
      ))}
      {chain.nodes.map(
        (node, index) =>
          !hidden.has(index) && (
            <Part
              key={index}
              name={`${node.title}, ${node.detail}: ${node.verdict}`}
              className={`node ${node.kind} ${VERDICT_TONES[node.verdict]} ${node.is_culprit ? "culprit" : ""}`}
              record={node.record}
              onOpen={onOpen}
            >
              <Node node={node} centre={layout.centres[index] ?? { x: 0, y: 0 }} />
            </Part>
          ),
      )}
      {edges.map(
        ({ from, to, link, text, label, isFailure }) =>
          isFailure && (
            <g key={`${from} ${to} ${link}`} class={`flag ${link}`}>
              <rect
                x={label.x - text.length * 3.6 - 15}
                y={label.y - 10}
                width={text.length * 7.2 + 30}
                height="20"
                rx="10"
              />
              <text x={label.x} y={label.y + 4}>
                ✕ {text}
              </text>
            </g>
          ),
      )}
    </svg>
  );
}

/** The whole graph as a file, whether or not it is on the screen. */
export function chainAsSvg(chain: Chain): string {
  const stage = document.body.appendChild(Object.assign(document.createElement("div"), { className: "graph unseen" }));
  render(<Drawing chain={chain} hidden={new Set()} isNarrow={false} onOpen={() => {}} />, stage);
  const svg = stage.querySelector("svg");
  const text = svg ? standalone(svg) : "";
  render(null, stage);
  stage.remove();
  return text;
}

const STEPS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
const NARROW = 520;

/** The graph is one stop for Tab, which lands on the fault. The arrow keys go from part to part. */
export function ChainGraph({ chain, onOpen }: { chain: Chain; onOpen(record: number): void }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const isNarrow = useWidth(box) < NARROW;
  const [isFolded, setFolded] = useState(true);
  const healthy = foldable(chain);
  const parts = (): SVGElement[] =>
    [".node", ".edge"].flatMap((kind) => [
      ...(box.current?.querySelectorAll<SVGElement>(`${kind}[role=button]`) ?? []),
    ]);
  const makeStop = (stop: SVGElement | undefined): void => {
    for (const part of parts()) part.setAttribute("tabindex", part === stop ? "0" : "-1");
  };
  useLayoutEffect(() => {
    const fault = box.current?.querySelector(".flag") ?? box.current?.querySelector(".culprit");
    makeStop(
      parts().find((part) => part.matches(".culprit")) ??
        parts().find((part) => part.matches(".broken, .out-of-time")) ??
        parts()[0],
    );
    const panel = box.current?.closest(".tab-panel");
    if (!panel || !fault) return;
    const [outer, inner] = [panel.getBoundingClientRect(), fault.getBoundingClientRect()];
    panel.scrollTop += inner.top + inner.height / 2 - (outer.top + outer.height / 2);
  }, [chain, isFolded, isNarrow]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const all = parts();
    const next = all.at((all.indexOf(event.target as SVGElement) + step) % all.length);
    makeStop(next);
    next?.focus();
  };
  return (
    <div class="stack">
      <div ref={box} class="graph" role="toolbar" aria-label="Chain of trust" onKeyDown={onKeyDown}>
        <Drawing chain={chain} hidden={isFolded ? healthy : new Set()} isNarrow={isNarrow} onOpen={onOpen} />
      </div>
      <p class="row fine muted">
        <span class="grow">
          Round shapes are keys. An arrow is a signature or a DS match; dashes mean that nothing depends on it.
          {chain.nodes.some(({ record }) => record !== undefined) && " Select any part to see its bytes."}
        </span>
        {healthy.size > 0 && (
          <button type="button" class="small" aria-expanded={!isFolded} onClick={() => setFolded(!isFolded)}>
            {isFolded ? "Show" : "Fold"} the healthy zones above
          </button>
        )}
      </p>
    </div>
  );
}
