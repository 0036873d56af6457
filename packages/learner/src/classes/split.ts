// One more class. Where the people of a class are alike, their gradients vary as much as its information says. So a
// class is split along the direction in which they vary most beyond that.
import { type Clock, inner, lowest, unitOf } from "@quantile-io/core/internal";
import { addSquare, cholesky, solveLower, solveUpper } from "../linear/cholesky.js";
import { slopesOf } from "../logit/logit.js";
import type { Classes, ClassPanel, LogitClass } from "./classes.js";

/** So many of the classes are tried, those whose people differ most clearly. */
const TRIED = 3;
const POWER_STEPS = 30;
/** Gains in log-likelihood at which a round is the last: for a trial, and for the split that is kept. */
const TOLERANCE = { trial: 1, kept: 0.1 };
/** Even a class of people who seem alike is split by as much as this excess of variance would give. */
const LEAST_EXCESS = 0.25;

interface Split {
  readonly list: readonly LogitClass[];
  /** The excess of variance, in about its own standard errors. */
  readonly evidence: number;
}

export async function withOneMore(
  panel: ClassPanel,
  classes: Classes,
  counts: Float64Array,
  clock: Clock,
): Promise<Classes> {
  const splits = classes.list.map((_, c) => splitOf(panel, classes, c, counts));
  const trials: Classes[] = [];
  for (const { list } of lowest(splits, ({ evidence }) => -evidence, TRIED)) {
    trials.push(await panel.fit(list, counts, TOLERANCE.trial, clock));
  }
  return panel.fit(lowest(trials, ({ loss }) => loss, 1)[0]!.list, counts, TOLERANCE.kept, clock);
}

function splitOf(panel: ClassPanel, classes: Classes, c: number, counts: Float64Array): Split {
  const { list, posteriors } = classes;
  const { weights, chances, share } = list[c]!;
  const root = cholesky(slopesOf(panel.problem, panel.countsIn(classes, c, counts), weights, chances).information);
  const scatter = new Float64Array(root.length);
  for (const [person, gradient] of panel.gradientsIn(list[c]!, counts).entries()) {
    addSquare(scatter, solveLower(root, gradient), posteriors[person * list.length + c]!);
  }
  const { vector, value } = largestEigenpair(scatter, weights.length);
  const members = share * panel.peopleCount;
  const [direction, length] = [solveUpper(root, vector), Math.sqrt(members * Math.max(LEAST_EXCESS, value - 1))];
  const halves = [length, -length].map((offset) =>
    panel.classAt(
      weights.map((weight, j) => weight + offset * direction[j]!),
      share / 2,
    ),
  );
  return { list: list.toSpliced(c, 1, ...halves), evidence: (value - 1) * Math.sqrt(members) };
}

/** By the power method. */
function largestEigenpair(matrix: Float64Array, side: number): { vector: Float64Array; value: number } {
  const times = (x: Float64Array): Float64Array => x.map((_, i) => inner(matrix.subarray(i * side), x, side));
  let vector = unitOf(Float64Array.from({ length: side }, (_, i) => 1 / (1 + i)));
  for (let step = 0; step < POWER_STEPS; step++) vector = unitOf(times(vector));
  return { vector, value: inner(vector, times(vector)) };
}
