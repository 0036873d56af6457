// A record with fractions may be a noisy copy of a decision, and need not be feasible itself. Only the solver knows which
// decisions are, so it is asked for those that lie the record's way.
import { denseOf, normal, type Random } from "@quantile-io/core/internal";
import { combined } from "../decisions.js";
import type { Decision, Forward } from "../forward.js";
import { areWhole } from "./guarded.js";

/** Steps of the perceptron towards a cost under which the record is best. */
const STEPS = 8;

/** The solver with the variables' sizes, and a way to round records unless all are whole numbers. */
export function withRounding<Case>(solver: Forward<Case>, records: readonly Decision[], random: Random): Forward<Case> {
  const { size } = solver;
  const largest = new Float64Array(size);
  for (const { columns, values } of records)
    for (const [t, j] of columns.entries()) largest[j] = Math.max(largest[j]!, Math.abs(values[t]!));
  const sizes = largest.map((most) => most || 1);
  const plain: Forward<Case> = { size, sizes, solve: (asked, clock) => solver.solve(asked, clock) };
  if (records.every(areWhole)) return plain;

  return {
    ...plain,
    async near(asked, clock) {
      const costs = asked.map(({ record }) =>
        denseOf(record, size).map((value, j) => (normal(random) / 10 - value / sizes[j]!) / sizes[j]!),
      );
      const nearest: { decision: Decision; distance: number }[] = [];
      for (let step = 0; step < STEPS; step++) {
        const answers = await solver.solve(
          asked.map(({ at }, k) => ({ at, cost: costs[k]! })),
          clock,
        );
        for (const [k, answer] of answers.entries()) {
          if (answer.status !== "optimal") continue;
          let distance = 0;
          const { columns, values: gaps } = combined(answer.decision, asked[k]!.record, -1);
          for (const [t, j] of columns.entries()) {
            distance += (gaps[t]! / sizes[j]!) ** 2;
            costs[k]![j]! += gaps[t]! / sizes[j]! ** 2;
          }
          if (distance < (nearest[k]?.distance ?? Infinity)) nearest[k] = { decision: answer.decision, distance };
        }
      }
      return asked.map((_, k) => nearest[k] && { decision: nearest[k].decision, isVertex: true });
    },
  };
}
