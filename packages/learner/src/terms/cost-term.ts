import { addScaled, dot, type SparseVector } from "@quantile-io/core/internal";

/** What one row's cost depends on. */
export interface RowTerms {
  /** For each attribute that rows give, the variables' amounts. */
  readonly amounts: readonly SparseVector[];
  readonly features: Float64Array;
}

/** One block of weights. */
export interface CostTerm {
  readonly names: readonly string[];
  /** Adds what the block's own weights give to a row's cost. */
  addCost(row: RowTerms, weights: Float64Array, cost: Float64Array): void;
  /** Tells `add` what a step costs for each unit of each of the block's weights. It may leave zeros out. */
  gradient(row: RowTerms, step: SparseVector, add: (weight: number, amount: number) => void): void;
}

/** Attributes whose amounts each row gives, among so many variables. */
export function rowAttributes(names: readonly string[], size: number): CostTerm {
  const scratch = new Float64Array(size);
  return {
    names,
    addCost({ amounts }, weights, cost) {
      for (let a = 0; a < amounts.length; a++) addScaled(cost, amounts[a]!, weights[a]!);
    },
    gradient({ amounts }, step, add) {
      addScaled(scratch, step, 1);
      for (let a = 0; a < amounts.length; a++) add(a, dot(amounts[a]!, scratch));
      for (let t = 0; t < step.columns.length; t++) scratch[step.columns[t]!] = 0;
    },
  };
}

/** Attributes whose amounts, one for each variable, are the same in every row. */
export function fixedAttributes(names: readonly string[], amounts: readonly Float64Array[]): CostTerm {
  return {
    names,
    addCost(_, weights, cost) {
      for (const [a, own] of amounts.entries()) for (let j = 0; j < cost.length; j++) cost[j]! += weights[a]! * own[j]!;
    },
    gradient(_, step, add) {
      for (let a = 0; a < amounts.length; a++) add(a, dot(step, amounts[a]!));
    },
  };
}

/** A weight for each variable, times a number from the row: 1 for the constants, and a feature for its slopes. */
export function perVariable(names: readonly string[], factorIn: (row: RowTerms) => number): CostTerm {
  return {
    names,
    addCost(row, weights, cost) {
      const factor = factorIn(row);
      for (let j = 0; j < cost.length; j++) cost[j]! += factor * weights[j]!;
    },
    gradient(row, { columns, values }, add) {
      const factor = factorIn(row);
      for (let t = 0; t < columns.length && factor !== 0; t++) add(columns[t]!, factor * values[t]!);
    },
  };
}
