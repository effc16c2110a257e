import type { JSX } from "preact";

const MOST_BYTES = 1024;

function Side({ title, hex, other, from }: { title: string; hex: string; other: string; from: number }): JSX.Element {
  const pairs = hex.slice(2 * from, 2 * (from + MOST_BYTES)).match(/../g) ?? [];
  return (
    <div>
      <p class="caption">{title}</p>
      <p class="octets">
        {from > 0 && `(from byte ${from}) `}
        {pairs.map((pair, index) => [
          other.startsWith(pair, 2 * (from + index)) ? pair : <mark key={index}>{pair}</mark>,
          " ",
        ])}
        {hex.length > 2 * (from + MOST_BYTES) && "…"}
      </p>
    </div>
  );
}

/** Two byte strings side by side, with the bytes that differ marked. */
export function Comparison({
  titles,
  hex: [left, right],
}: {
  titles: [string, string];
  hex: [string, string];
}): JSX.Element {
  let same = 0;
  while (2 * same < left.length && right.startsWith(left.slice(2 * same, 2 * same + 2), 2 * same)) same++;
  const from = left !== right && same > MOST_BYTES / 2 ? same - 32 : 0;
  return (
    <div class="comparison">
      <Side title={titles[0]} hex={left} other={right} from={from} />
      <Side title={titles[1]} hex={right} other={left} from={from} />
    </div>
  );
}
