import { type GroupSummary, groupColumns } from "@quantile-io/core";
import { writeCsv } from "@quantile-io/io";

/** One row for each group. Numbers keep every digit, under headers such as `bread.cost` and `minutes.weight`. */
export function* groupsCsv(groupBy: string, groups: readonly GroupSummary[]): Iterable<string> {
  const columns = groupColumns(groups);
  const facts = (["status", "verdict", "rows", "explained", "tau", "clusters"] as const).filter(
    (fact) => fact !== "clusters" || groups.some(({ clusters }) => clusters),
  );
  const headers = [...facts, ...columns.map(({ name, kind }) => `${name}.${kind}`), "remarks"];
  yield writeCsv([[headers.includes(groupBy) ? "group" : groupBy, ...headers]]);
  for (const [at, group] of groups.entries()) {
    const numbers = columns.map(({ values }) => values[at]);
    yield writeCsv([[group.group, ...facts.map((fact) => group[fact]), ...numbers, group.remarks.join(" ")]]);
  }
}
