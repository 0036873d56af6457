import { type Conditions, entry, type Model } from "@quantile-io/core";
import { isMissing, readingsOf } from "@quantile-io/io/internal";
import type { Facet, GridColumn } from "./grid.js";
import { varyingQuantities } from "./quantities.js";

/** A column for each label. It shows a label as it was written, and sorts those that are numbers by size. */
export function labelColumns(rows: readonly Pick<Conditions, "labels">[]): GridColumn[] {
  const names = new Set(rows.flatMap(({ labels = {} }) => Object.keys(labels)));
  return [...names].map((name) => {
    const textOf = (k: number): string => entry(rows[k]!.labels, name) ?? "";
    let values: (string | number | null)[] | undefined;
    return {
      name,
      role: "label",
      numeric: false,
      cell: (k) => ({ text: textOf(k) }),
      value(k) {
        values ??= sortable(rows.map((_, at) => textOf(at)));
        return values[k]!;
      },
    };
  });
}

/** One decimal mark holds for the whole column: the one under which more of it is numbers. */
function sortable(texts: readonly string[]): (string | number | null)[] {
  const readings = texts.map(readingsOf);
  const count = (mark: "point" | "comma"): number => readings.filter((one) => !Number.isNaN(one[mark])).length;
  const mark = count("comma") > count("point") ? "comma" : "point";
  return texts.map((text, k) =>
    Number.isNaN(readings[k]![mark]) ? (isMissing(text) ? null : text) : readings[k]![mark],
  );
}

/** A column for each limit, attribute and feature that differs between the rows. */
export function givenColumns(model: Model, rows: readonly Conditions[]): GridColumn[] {
  return varyingQuantities(model, rows).map(({ quantity, read }) => ({
    name: quantity.label,
    role: "given",
    numeric: true,
    value: (k) => read(rows[k]!) ?? null,
  }));
}

export function lineColumn(rows: readonly Pick<Conditions, "line">[]): GridColumn {
  const value = (k: number): number => rows[k]!.line ?? k + 1;
  return { name: "Line", role: "own", numeric: true, value, cell: (k) => ({ text: String(value(k)) }) };
}

interface Clustered {
  readonly clusters?: readonly unknown[];
  readonly observations: readonly { readonly cluster?: number | null }[];
}

/** Counted from 1. A row has none if it is an outlier to all, or if there is only one. */
function clusterOf({ clusters = [], observations }: Clustered, k: number): number | null {
  const { cluster } = observations[k]!;
  return clusters.length > 1 && typeof cluster === "number" ? cluster + 1 : null;
}

export function clusterColumns(fit: Clustered): GridColumn[] {
  const column: GridColumn = { name: "Cluster", role: "own", numeric: false, value: (k) => clusterOf(fit, k) };
  return (fit.clusters?.length ?? 0) > 1 ? [column] : [];
}

export function clusterFacet(fit: Clustered): Facet {
  const tags = (fit.clusters ?? []).map((_, position) => `Cluster ${position + 1}`);
  return { name: "Cluster", tags, tagOf: (k) => tags[(clusterOf(fit, k) ?? 0) - 1] };
}
