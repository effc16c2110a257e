import type { ComponentChildren, JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import type { Chain, ChainNode, Link, Verdict } from "#core/dnssec_lens.js";
import { download } from "../state/download";
import { layOut, NODE, type Point, route } from "./chain-layout";
import { SIGNS, VERDICT_TONES } from "./status";

const LINKS: Link[] = ["valid", "broken", "out-of-time", "unused", "alias"];
const STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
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
      : ({ role: "button", tabindex: 0, onClick: open, onKeyDown: open } as const);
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
        {shorten(node.kind === "missing-key" ? node.title : marked(node.verdict, node.title), 20)}
      </text>
      <text class="detail-text" x={x} y={y + 13}>
        {shorten(node.detail, 24)}
      </text>
    </>
  );
}

export function ChainGraph({ chain, onOpen }: { chain: Chain; onOpen(record: number): void }): JSX.Element {
  const id = useId();
  const svg = useRef<SVGSVGElement>(null);
  const layout = layOut(chain);
  const [width, height] = [layout.width + 8, layout.height + 8];
  const edges = chain.edges.map((edge) => ({
    ...edge,
    ...route(layout, edge),
    text: edge.label,
    isFailure: edge.link === "broken" || edge.link === "out-of-time",
  }));
  const title = (node: number): string => chain.nodes[node]?.title ?? "";
  return (
    <div class="stack">
      <div class="graph">
        <svg
          ref={svg}
          viewBox={`-4 -4 ${width} ${height}`}
          width={width}
          height={height}
          style={{ minWidth: `${width * 0.75}px` }}
        >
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
          {layout.zones.map(({ name, verdict, ...box }) => (
            <g key={name} class={`zone ${VERDICT_TONES[verdict]}`}>
              <rect {...box} rx="10" />
              <text x={box.x + 12} y={box.y + 19}>
                {name === "." ? "root" : shorten(name, 32)} <tspan>{verdict}</tspan>
              </text>
            </g>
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
          {chain.nodes.map((node, index) => (
            <Part
              key={index}
              name={`${node.title}, ${node.detail}: ${node.verdict}`}
              className={`node ${node.kind} ${VERDICT_TONES[node.verdict]} ${node.is_culprit ? "culprit" : ""}`}
              record={node.record}
              onOpen={onOpen}
            >
              <Node node={node} centre={layout.centres[index] ?? { x: 0, y: 0 }} />
            </Part>
          ))}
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
      </div>
      <p class="row fine muted">
        <span class="grow">
          Round shapes are keys. An arrow is a signature or a DS match; dashes mean that nothing depends on it. Select
          any part to see its bytes.
        </span>
        <button
          type="button"
          class="small"
          onClick={() =>
            svg.current && download(`${chain.question || "chain"}.svg`, standalone(svg.current), "image/svg+xml")
          }
        >
          Export SVG
        </button>
      </p>
    </div>
  );
}
