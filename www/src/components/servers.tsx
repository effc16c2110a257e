// Servers against questions. Each cell leads to that reply's bytes, and two servers can be laid side by side.
import type { JSX } from "preact";
import { useCallback, useState } from "preact/hooks";
import type { AskedServer, ServerCell, ServerRow, ServerTable } from "#core/dnssec_lens.js";
import { coreOf } from "../core/cores";
import type { Opened } from "../core/handlers";
import { useResult } from "../state/use-result";
import { Sign } from "./status";

const versionName = (version: number): string => String.fromCharCode(65 + Math.min(version, 25));
const differs = ({ cells }: ServerRow): boolean => cells.some((cell) => cell && cell.version > 0);
const isOfInterest = (row: ServerRow): boolean =>
  differs(row) || row.cells.some((cell) => cell && cell.status !== "ok");

/** The server with the commonest reply, and one with another. */
function firstPair({ cells }: ServerRow): [number, number] {
  return [cells.findIndex((cell) => cell?.version === 0), cells.findIndex((cell) => cell && cell.version > 0)];
}

function SideBySide({ slot, row, addresses }: { slot: string; row: ServerRow; addresses: string[] }): JSX.Element {
  const [pair, setPair] = useState(() => firstPair(row));
  const { value: replies = [] } = useResult(
    useCallback(
      () => Promise.all(pair.map((column) => coreOf(slot).call("replyLines", slot, row.cells[column]?.message ?? 0))),
      [slot, row, pair],
    ),
  );
  return (
    <section class="side-by-side" aria-label={`Two replies to ${row.question}`}>
      {pair.map((column, side) => (
        <div key={side} class="stack">
          <select
            class="small"
            aria-label={side === 0 ? "First server" : "Second server"}
            value={column}
            onChange={({ currentTarget: { value } }) => setPair(side === 0 ? [+value, pair[1]] : [pair[0], +value])}
          >
            {addresses.map(
              (address, index) =>
                row.cells[index] && (
                  <option key={address} value={index}>
                    {address}
                  </option>
                ),
            )}
          </select>
          {replies[side]?.map((line) => (
            <code key={line}>{replies[1 - side]?.includes(line) ? line : <mark>{line}</mark>}</code>
          ))}
        </div>
      ))}
    </section>
  );
}

function Cell({ cell, row, onOpen }: { cell: ServerCell; row: ServerRow; onOpen(message: number): void }): JSX.Element {
  return (
    <button type="button" class="link whole" onClick={() => onOpen(cell.message)}>
      {cell.status !== "ok" && <Sign tone={cell.status} />} {cell.outcome}
      {differs(row) && <span class="badge">version {versionName(cell.version)}</span>}
    </button>
  );
}

interface TableProps {
  slot: string;
  table: ServerTable;
  servers: AskedServer[];
  isFirst: boolean;
  onOpen(message: number): void;
}

function ZoneTable({ slot, table: { zone, addresses, rows }, servers, isFirst, onOpen }: TableProps): JSX.Element {
  const [compared, setCompared] = useState<ServerRow>();
  const own = addresses.map((address) => servers.find((one) => one.zone === zone && one.address === address));
  const hasFault = own.some((server) => server?.status === "error" || server?.status === "warning");
  return (
    <details open={isFirst || hasFault}>
      <summary>Servers of {zone === "." ? "the root" : zone.replace(/\.$/, "")}</summary>
      <table class="steps servers">
        <thead>
          <tr>
            <th scope="col">Question</th>
            {addresses.map((address, column) => (
              <th key={address} scope="col">
                <Sign tone={own[column]?.status ?? "unknown"} /> {address}
                <small>{own[column]?.host}</small>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...rows.filter(isOfInterest), ...rows.filter((row) => !isOfInterest(row))].map((row) => [
            <tr key={row.question}>
              <th scope="row">
                {row.question}{" "}
                {differs(row) && (
                  <button
                    type="button"
                    class="small"
                    aria-expanded={compared === row}
                    onClick={() => setCompared(compared === row ? undefined : row)}
                  >
                    Compare<span class="unseen"> {row.question}</span>
                  </button>
                )}
              </th>
              {row.cells.map((cell, column) => (
                <td key={addresses[column]}>{cell ? <Cell {...{ cell, row, onOpen }} /> : "not asked"}</td>
              ))}
            </tr>,
            compared === row && (
              <tr key={`${row.question} compared`}>
                <td colSpan={addresses.length + 1}>
                  <SideBySide {...{ slot, row, addresses }} />
                </td>
              </tr>
            ),
          ])}
        </tbody>
      </table>
    </details>
  );
}

export function Servers({ opened, onOpen }: { opened: Opened; onOpen(message: number): void }): JSX.Element {
  const { slot, report } = opened;
  const { value: tables = [] } = useResult(useCallback(() => coreOf(slot).call("serverTables", slot), [slot, report]));
  return (
    <div class="stack">
      {tables.map((table, index) => (
        <ZoneTable key={table.zone} servers={report.servers} isFirst={index === 0} {...{ slot, table, onOpen }} />
      ))}
    </div>
  );
}
