import { batch, useSignal } from "@preact/signals";
import { counted, numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { ProblemNotice } from "../parts/notice.js";
import { Pager } from "../parts/pager.js";
import { ReportCard } from "../parts/report-card.js";
import { Scroller } from "../parts/scroller.js";
import { Share } from "../parts/share.js";
import { useCall } from "../state/latest.js";
import type { Result } from "../state/result.js";
import { show } from "../state/route.js";
import type { Cell, RowOrder, RowsPage } from "../worker/rows.js";

const PAGE = 20;
const [NUMBER, OUTLYINGNESS] = [0, 1];
const kinds = new Map([
  ["fits", "Fits"],
  ["near", "Nearly fits"],
  ["outlier", "Outlier"],
  ["unreachable", "No distance"],
]);
const kindName = (kind: string): string => kinds.get(kind) ?? kind;

function Outlyingness({ value, kind, oddest }: { value: Cell; kind: string; oddest: number }): JSX.Element {
  return (
    <span class={`outlyingness ${kind}`}>
      <span class="tag">{kindName(kind)}</span>
      <Share share={Number(value) / (oddest || 1)} />
      <span>{value === null ? "–" : numeral(Number(value), 3)}</span>
    </span>
  );
}

function RowTable({
  page,
  order,
  sortBy,
  onAsk,
}: {
  page: RowsPage;
  order: RowOrder;
  sortBy(column: number): void;
  onAsk(number: number): void;
}): JSX.Element {
  const look = (column: number): string | undefined =>
    column !== OUTLYINGNESS && page.headers[column]!.numeric ? "number" : undefined;
  const text = (cell: Cell): string => (typeof cell === "number" ? numeral(cell, 6) : String(cell ?? ""));
  return (
    <table class="grid">
      <thead>
        <tr>
          {page.headers.map(({ name }, column) => (
            <th
              key={column}
              scope="col"
              class={look(column)}
              aria-sort={column !== order.column ? undefined : order.descending ? "descending" : "ascending"}
            >
              <button type="button" onClick={() => sortBy(column)}>
                <bdi>{name}</bdi>
              </button>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {page.rows.map(({ position, kind, cells }) => (
          <tr key={position}>
            {cells.map((cell, column) => (
              <td key={column} class={look(column)}>
                {column === OUTLYINGNESS ? (
                  <Outlyingness value={cell} kind={kind} oddest={page.oddest} />
                ) : column === NUMBER ? (
                  <button
                    type="button"
                    class="link"
                    title="See what the fit expects in this row"
                    onClick={() => onAsk(Number(cell))}
                  >
                    {cell}
                  </button>
                ) : (
                  <bdi>{text(cell)}</bdi>
                )}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function RowsView({ result: { saved, sections, scenario } }: { readonly result: Result }): JSX.Element {
  const order = useSignal<RowOrder>({ column: OUTLYINGNESS, descending: true });
  const from = useSignal(0);
  const { value: page, problem } = useCall("rowsPage", {
    saved,
    order: order.value,
    from: from.value,
    to: from.value + PAGE,
  });
  const reorder = (change: Partial<RowOrder>): void =>
    batch(() => {
      order.value = { ...order.value, ...change };
      from.value = 0;
    });
  const sortBy = (column: number): void =>
    reorder({ column, descending: column === order.value.column ? !order.value.descending : column === OUTLYINGNESS });
  const ask = (start: number): void => {
    scenario.value = { start, changes: {} };
    show("what-if");
  };
  const filter = (kind: string | undefined, label: string, count: number): JSX.Element => (
    <button type="button" key={label} aria-pressed={order.value.kind === kind} onClick={() => reorder({ kind })}>
      {label} <small>{numeral(count)}</small>
    </button>
  );
  const counts = Object.entries(page?.countByKind ?? {}).sort(([a], [b]) => a.localeCompare(b));
  const section = sections.find(({ id }) => id === "rows");

  return (
    <div class="stack">
      <div class="heading">
        <div>
          <h1>The rows</h1>
          <p>
            An odd row may be a recording error, or a day with a different aim. Press a header to sort by it, or a row's
            number to see what the fit expects there.
          </p>
        </div>
      </div>
      {problem && <ProblemNotice problem={problem} />}
      {page && (
        <section class="card" aria-label="Every row">
          <div class="chips">
            {filter(
              undefined,
              "All",
              counts.reduce((sum, [, count]) => sum + count, 0),
            )}
            {counts.map(([kind, count]) => filter(kind, kindName(kind), count))}
          </div>
          <Scroller label="Rows">
            <RowTable page={page} order={order.value} sortBy={sortBy} onAsk={ask} />
          </Scroller>
          {page.hiddenVariables > 0 && (
            <small>The saved fit holds {counted(page.hiddenVariables, "more variable")}.</small>
          )}
          <Pager from={from} size={PAGE} total={page.total} />
        </section>
      )}
      {section && (page || problem) && <ReportCard section={{ ...section, after: "" }} />}
    </div>
  );
}
