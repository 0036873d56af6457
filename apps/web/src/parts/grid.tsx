import type { Signal } from "@preact/signals";
import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { amend } from "../state/kept.js";
import type { Cell, GridPage, GridQuery } from "../worker/grid.js";
import { Pager } from "./pager.js";
import { Scroller } from "./scroller.js";
import { SearchBox } from "./search-box.js";
import { Share } from "./share.js";

interface Props {
  readonly label: string;
  readonly page: GridPage;
  readonly query: Signal<GridQuery>;
  /** Makes each row's first cell a button. */
  readonly opening?: { readonly title: string; open(text: string): void };
}

function Filters({ page, query }: Props): JSX.Element {
  const { tags, sought, columnSought } = query.value;
  const { facets, hasLabels, rowCount, columnCount } = page;
  const chip = (facet: string, tag: string | undefined, count: number): JSX.Element => (
    <button
      type="button"
      key={tag}
      aria-pressed={tags[facet] === tag}
      onClick={() => amend(query, { tags: { ...tags, [facet]: tag }, from: 0 })}
    >
      {tag ?? "All"} <small>{numeral(count)}</small>
    </button>
  );
  return (
    <div class="filters">
      {facets.map(({ name, counts }) => (
        <fieldset key={name} class="chips" aria-label={name}>
          {chip(name, undefined, rowCount.all)}
          {counts.map(([tag, count]) => chip(name, tag, count))}
        </fieldset>
      ))}
      {hasLabels && rowCount.all > rowCount.pageSize && (
        <SearchBox
          label="Find rows by label"
          value={sought}
          onInput={(text) => amend(query, { sought: text, from: 0 })}
        />
      )}
      {columnCount.all > columnCount.pageSize && (
        <SearchBox
          label="Find columns by name"
          value={columnSought}
          onInput={(text) => amend(query, { columnSought: text, firstColumn: 0 })}
        />
      )}
    </div>
  );
}

function Content({ text, note, tag, share }: Cell): JSX.Element {
  return (
    <>
      <span class={share === undefined ? undefined : "measured"}>
        {tag && <span class="tag">{tag}</span>}
        {share !== undefined && <Share share={share} />}
        <bdi>{text}</bdi>
      </span>
      {note && <small>{note}</small>}
    </>
  );
}

function Table({ page: { headers, rows, order }, query, opening }: Props): JSX.Element {
  const sortBy = (column: number): void =>
    amend(query, { order: { column, descending: column === order.column && !order.descending }, from: 0 });
  const looks = headers.map(({ role, numeric }) => `${role} ${numeric ? "number" : ""}`);
  return (
    <table class="grid">
      <thead>
        <tr>
          {headers.map(({ name, column, sorts }, at) => (
            <th
              key={column}
              scope="col"
              class={looks[at]}
              aria-sort={column !== order.column ? undefined : order.descending ? "descending" : "ascending"}
            >
              {sorts ? (
                <button type="button" onClick={() => sortBy(column)}>
                  <bdi>{name}</bdi>
                </button>
              ) : (
                name
              )}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ position, cells }) => (
          <tr key={position}>
            {cells.map((cell, at) => (
              <td key={at} class={`${looks[at]} ${cell.tone ?? ""}`}>
                {opening && at === 0 ? (
                  <button type="button" class="link" title={opening.title} onClick={() => opening.open(cell.text)}>
                    {cell.text}
                  </button>
                ) : (
                  <Content {...cell} />
                )}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** One window of a long or wide table, with the means to sort it, filter it and move through it. */
export function Grid(props: Props): JSX.Element {
  const { label, page, query } = props;
  const { rowCount, columnCount } = page;
  return (
    <div class="grid-box">
      <Filters {...props} />
      <Pager
        of="Columns"
        from={query.value.firstColumn}
        size={columnCount.pageSize}
        total={columnCount.matching}
        onMove={(firstColumn) => amend(query, { firstColumn })}
      />
      <Scroller label={label}>
        <Table {...props} />
      </Scroller>
      {rowCount.matching === 0 && <p>No row passes these filters.</p>}
      <Pager
        of="Rows"
        from={query.value.from}
        size={rowCount.pageSize}
        total={rowCount.matching}
        onMove={(from) => amend(query, { from })}
      />
    </div>
  );
}
