import type { Edge } from "@quantile-io/solver";
import type { Highs, Model } from "highs";
import { type Data, SMALLEST_ENTRY } from "./model-data.js";

/** Smaller entries of the tableau are rounding error. */
const NOISE = 1e-12;

/** The columns of the simplex tableau at the model's basis, as directions. */
export function edgesOf(instance: Highs, model: Model, data: Data): Edge[] {
  const { basic, lower, upper } = instance.constants.basisStatus;
  const { colStatus, rowStatus } = model.getBasis();
  // With no entry in the matrix HiGHS keeps no factors to ask. Each column then moves alone, and no row can move.
  const hasMatrix = Array.prototype.some.call(data.matrix.values, (value: number) => Math.abs(value) > SMALLEST_ENTRY);
  const basics = hasMatrix ? model.getBasicVariables() : [];
  const signsAt = (status: number): number[] => (status === lower ? [1] : status === upper ? [-1] : [1, -1]);
  const edges: Edge[] = [];
  const add = (rates: Float64Array, factor: number, columns: number[], values: number[]): void => {
    for (let i = 0; i < basics.length; i++) {
      // A negative entry stands for a row, whose activity follows from the columns.
      if (basics[i]! < 0 || Math.abs(rates[i]!) <= NOISE) continue;
      columns.push(basics[i]!);
      values.push(factor * rates[i]!);
    }
    edges.push({ columns, values });
  };
  colStatus.forEach((status, j) => {
    if (status === basic || data.colLower[j] === data.colUpper[j]) return;
    const values = hasMatrix ? model.getReducedColumn(j).values : new Float64Array();
    for (const sign of signsAt(status)) add(values, -sign, [j], [sign]);
  });
  rowStatus.forEach((status, i) => {
    if (!hasMatrix || status === basic || data.rowLower[i] === data.rowUpper[i]) return;
    const { values } = model.getBasisInverseCol(i);
    for (const sign of signsAt(status)) add(values, sign, [], []);
  });
  return edges;
}
