import { type Conditions, entry, type Model } from "@quantile-io/core";
import { isMissing, readingsOf } from "@quantile-io/io/internal";
import type { GridColumn } from "./grid.js";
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
