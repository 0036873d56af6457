import { useSignal } from "@preact/signals";
import { numeral } from "@quantile-io/report";
import type { Cell, Part, Table } from "@quantile-io/view/internal";
import type { JSX } from "preact";
import { Sentence } from "./notice.js";
import { Pager } from "./pager.js";
import { Scroller } from "./scroller.js";

const PAGE = 15;

const textOf = (cell: Cell): string => (typeof cell === "number" ? numeral(cell) : (cell ?? "–"));

/** Its first column names the rows, and the others hold figures. */
function PagedTable({ label, header, rows }: Table & { readonly label: string }): JSX.Element {
  const from = useSignal(0);
  return (
    <>
      <Scroller label={`${label}, table`}>
        <table class="figures">
          <thead>
            <tr>
              {header.map((name, at) => (
                <th key={at} scope="col" class={at > 0 ? "number" : undefined}>
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(from.value, from.value + PAGE).map((cells, k) => (
              <tr key={k}>
                {cells.map((cell, at) => (
                  <td key={at} class={at > 0 ? "number" : undefined}>
                    {at > 0 ? textOf(cell) : <bdi>{textOf(cell)}</bdi>}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      <Pager of="Rows" from={from.value} size={PAGE} total={rows.length} onMove={(to) => (from.value = to)} />
    </>
  );
}

/** One of the view package's parts, with a table of any length. */
export function PartCard({ heading, sentences = [], table }: Part): JSX.Element {
  return (
    <section class="card stack" aria-label={heading}>
      <h2>{heading}</h2>
      <p>
        <Sentence text={sentences.join(" ")} />
      </p>
      {table && <PagedTable label={heading} {...table} />}
    </section>
  );
}
