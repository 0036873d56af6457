import type { Constraint, Model, Range, Side } from "@quantile-io/core";
import type { SparseVector } from "@quantile-io/core/internal";
import { lengthOf } from "../linear/norms.js";
import { changedCoefficients } from "./distinct-limits.js";
import type { Frame } from "./frame.js";
import type { Region, RegionFamily } from "./region.js";

interface FramedRow extends SparseVector {
  /** What the frame takes from a limit, and then divides it by. */
  readonly shift: number;
  readonly length: number;
}

/** One region for each set of limits, where `variant(i)` is `model` under the i-th. */
export function compileRegions(
  model: Model,
  frame: Frame,
  count = 1,
  variant: (index: number) => Model = () => model,
): RegionFamily {
  const width = model.variables.length;
  const rowCount = model.constraints.length;
  const item = ({ constraints, variables }: Model, at: number): Range & { name: string } =>
    at < rowCount ? constraints[at]! : variables[at - rowCount]!;

  // A side is a row if any variant has it, and two sides are one equality only if they meet in every variant.
  const uses = Array.from({ length: rowCount + width }, () => ({ lower: false, upper: false, equal: true }));
  for (let index = 0; index < count; index++) {
    const changed = variant(index);
    uses.forEach((use, at) => {
      const { lower, upper } = item(changed, at);
      use.lower ||= lower !== null;
      use.upper ||= upper !== null;
      use.equal &&= lower !== null && lower === upper;
    });
  }
  const inequalities = uses.flatMap((use, at) =>
    (["lower", "upper"] as const).filter((side) => use[side] && !use.equal).map((side) => ({ at, side })),
  );
  const layout = [...inequalities, ...uses.flatMap((use, at) => (use.equal ? [{ at, side: "lower" as const }] : []))];

  const columnOf = new Map(model.variables.map(({ name }, j) => [name, j]));
  const termsOf = ({ coefficients }: Constraint): [number, number][] =>
    Object.entries(coefficients).map(([name, value]) => [columnOf.get(name)!, value]);
  const signed = (side: Side["side"]): number => (side === "lower" ? 1 : -1);
  const stated = layout.map(({ at, side }) =>
    frameRow(at < rowCount ? termsOf(model.constraints[at]!) : [[at - rowCount, 1]], signed(side), frame),
  );

  // Equal coefficients give one object, for a row and for a whole matrix, so that identity tells what is shared.
  const ownRows = new Map<string, FramedRow>();
  const matrices = new Map([["", stated]]);
  const matrixOf = ({ constraints }: Model): FramedRow[] => {
    const own = layout.flatMap(({ at, side }, row) => {
      const change = at < rowCount ? changedCoefficients(model.constraints[at]!, constraints[at]!) : "";
      if (change === "") return [];
      const key = `${row}${change}`;
      if (!ownRows.has(key)) ownRows.set(key, frameRow(termsOf(constraints[at]!), signed(side), frame));
      return { row, key };
    });
    const whole = own.map(({ key }) => key).join("");
    if (!matrices.has(whole)) {
      const normals = [...stated];
      for (const { row, key } of own) normals[row] = ownRows.get(key)!;
      matrices.set(whole, normals);
    }
    return matrices.get(whole)!;
  };

  const regions = Array.from({ length: count }, (_, index): Region => {
    const changed = variant(index);
    const normals = matrixOf(changed);
    const limits = Float64Array.from(layout, ({ at, side }, row) => {
      const limit = item(changed, at)[side];
      const { columns, shift, length } = normals[row]!;
      if (limit === null) return -Infinity;
      // A row with no terms that holds limits nothing, so it must never count as tight.
      if (columns.length === 0 && row < inequalities.length && signed(side) * limit <= 0) return -Infinity;
      return (signed(side) * limit - shift) / length;
    });
    return { width, inequalities: inequalities.length, normals, limits };
  });
  const sides = layout.map(
    ({ at, side }): Side => ({ kind: at < rowCount ? "row" : "bound", name: item(model, at).name, side }),
  );
  return { sides, regions };
}

function frameRow(terms: readonly [number, number][], sign: number, { origin, scale }: Frame): FramedRow {
  const used = terms.filter(([, value]) => value !== 0).sort(([a], [b]) => a - b);
  const values = Float64Array.from(used, ([j, value]) => sign * value * scale[j]!);
  const length = lengthOf(values) || 1;
  return {
    columns: Int32Array.from(used, ([j]) => j),
    values: values.map((value) => value / length),
    shift: used.reduce((sum, [j, value]) => sum + sign * value * origin[j]!, 0),
    length,
  };
}
