// Places a chain: each zone is a box below its parent, with its keys in one row and what they sign in the next.
import type { Chain, ChainEdge, ChainZone, NodeKind } from "#core/dnssec_lens.js";

export const NODE = { width: 148, height: 38 };
const GAP = { x: 22, y: 26, zone: 8, padding: 8, title: 28 };
const ROWS: NodeKind[][] = [["anchor", "ksk", "missing-key", "zsk"], ["ds", "data", "denial"], ["absent"]];

export interface Point {
  x: number;
  y: number;
}

export interface ZoneBox extends Point {
  zone: ChainZone;
  width: number;
  height: number;
}

export interface Layout {
  width: number;
  height: number;
  zones: ZoneBox[];
  /** The centre of each node, by its position in the chain. A hidden one has none. */
  centres: (Point | undefined)[];
}

function rowsIn({ nodes, zones }: Chain, zone: string, hidden: Set<number>, perRow: number): number[][] {
  // DS records stand in the order of the zones they lead to, so that their arrows do not cross.
  const rank = (id: number): number =>
    nodes[id]?.kind === "ds" ? zones.findIndex(({ name }) => name === nodes[id]?.detail.toLowerCase()) : 0;
  return ROWS.flatMap((kinds) => {
    const row = kinds.flatMap((kind) =>
      nodes
        .flatMap((node, id) => (node.zone === zone && node.kind === kind && !hidden.has(id) ? [id] : []))
        .sort((a, b) => rank(a) - rank(b)),
    );
    return Array.from({ length: Math.ceil(row.length / perRow) }, (_, part) =>
      row.slice(part * perRow, (part + 1) * perRow),
    );
  });
}

const rowWidth = (count: number): number => count * (NODE.width + GAP.x) - GAP.x;

export const isBelow = (name: string, other: string): boolean =>
  other !== name && (other === "." || name.endsWith(`.${other}`));

/** Where it is narrow, zones stand in one column, with two nodes to a row. */
export function layOut(chain: Chain, hidden: Set<number>, isNarrow: boolean): Layout {
  const names = chain.zones.map((zone) => zone.name);
  const rowsOf = (zone: string): number[][] => rowsIn(chain, zone, hidden, isNarrow ? 2 : 4);
  const parentOf = (name: string): string | undefined =>
    isNarrow ? names[names.indexOf(name) - 1] : names.findLast((other) => isBelow(name, other));
  const childrenOf = (parent: string | undefined) => chain.zones.filter((zone) => parentOf(zone.name) === parent);
  const spread = (parent: string | undefined): number =>
    childrenOf(parent).reduce((sum, { name }) => sum + widthOf(name) + GAP.zone, -GAP.zone);
  const widthOf = (name: string): number =>
    Math.max(rowWidth(Math.max(2, ...rowsOf(name).map((row) => row.length))) + 2 * GAP.padding, spread(name));

  const layout: Layout = { width: spread(undefined), height: 0, zones: [], centres: [] };
  const place = (parent: string | undefined, left: number, y: number, room: number): void => {
    const children = childrenOf(parent);
    let x = left;
    for (const zone of children) {
      const { name } = zone;
      const width = widthOf(name) + (room - spread(parent)) / children.length;
      const rows = rowsOf(name);
      const height = GAP.title + Math.max(0, rows.length * (NODE.height + GAP.y) - GAP.y + GAP.padding);
      rows.forEach((row, level) => {
        row.forEach((id, column) => {
          const first = x + (width - rowWidth(row.length) + NODE.width) / 2;
          layout.centres[id] = {
            x: first + column * (NODE.width + GAP.x),
            y: y + GAP.title + NODE.height / 2 + level * (NODE.height + GAP.y),
          };
        });
      });
      layout.zones.push({ zone, x, y, width, height });
      layout.height = Math.max(layout.height, y + height);
      place(name, x, y + height + GAP.zone, width);
      x += width + GAP.zone;
    }
  };
  place(undefined, 0, 0, layout.width);
  return layout;
}

/** The path of an edge, and where its label goes. */
export function route({ centres }: Layout, edge: ChainEdge): { path: string; label: Point } {
  const [from = { x: 0, y: 0 }, to = from] = [centres[edge.from], centres[edge.to]];
  const [halfWidth, halfHeight] = [NODE.width / 2, NODE.height / 2];
  const side = Math.sign(to.x - from.x);
  if (from.y === to.y && side !== 0 && Math.abs(to.x - from.x) <= NODE.width + GAP.x + 1) {
    const path = `M${from.x + side * halfWidth} ${from.y}H${to.x - side * halfWidth}`;
    return { path, label: { x: (from.x + to.x) / 2, y: from.y + halfHeight + 8 } };
  }
  if (from.y === to.y) {
    // Over the top, so as not to cross the nodes between. A self-signature is a small loop.
    const [start, end, top] = [from.x + (side || 1) * 30, to.x + (side ? -side * 30 : 62), from.y - halfHeight];
    return {
      path: `M${start} ${top}C${start} ${top - 26} ${end} ${top - 26} ${end} ${top}`,
      label: { x: (start + end) / 2, y: top - 20 },
    };
  }
  const down = Math.sign(to.y - from.y);
  const [start, end] = [from.y + down * halfHeight, to.y - down * halfHeight];
  const [x1, x2, middle] = [from.x + side * 20, to.x - side * 20, (start + end) / 2];
  return {
    path: `M${x1} ${start}C${x1} ${middle} ${x2} ${middle} ${x2} ${end}`,
    // Near its start, where it covers no zone's name.
    label: { x: (3 * x1 + x2) / 4, y: start + down * 12 },
  };
}
