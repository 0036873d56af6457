import { addDense } from "@quantile-io/core/internal";
import { addSquare, cholesky, inverseOf, submatrix } from "../linear/cholesky.js";
import { slopesOf } from "../logit/logit.js";
import type { Classes, ClassPanel } from "./classes.js";

/**
 * The covariance of each class's weights, by Louis's formula: the information that there would be if each person's class
 * were known, less the variance of their gradient over their possible classes. Nothing where that is not positive.
 */
export function classCovariances(
  panel: ClassPanel,
  classes: Classes,
  counts: Float64Array,
): Float64Array[] | undefined {
  const { list, posteriors } = classes;
  const { size } = panel.problem.sets;
  // After all the weights come the logs of the shares, each over the first's.
  const shareAt = (c: number): number => list.length * size + c - 1;
  const side = shareAt(list.length);
  const information = new Float64Array(side * side);
  const positions = list.map((_, c) => Array.from({ length: size }, (_, j) => c * size + j));
  for (const [c, { weights, chances, share }] of list.entries()) {
    const known = slopesOf(panel.problem, panel.countsIn(classes, c, counts), weights, chances).information;
    for (const [i, row] of positions[c]!.entries()) {
      information.set(known.subarray(i * size, (i + 1) * size), row * side + c * size);
    }
    for (let other = 1; c > 0 && other < list.length; other++) {
      information[shareAt(c) * side + shareAt(other)] =
        panel.peopleCount * share * (Number(c === other) - list[other]!.share);
    }
  }

  const gradients = list.map((one) => panel.gradientsIn(one, counts));
  const [own, mean] = [new Float64Array(side), new Float64Array(side)];
  for (let person = 0; person < panel.peopleCount; person++) {
    mean.fill(0);
    for (let c = 0; c < list.length; c++) {
      const posterior = posteriors[person * list.length + c]!;
      own.fill(0).set(gradients[c]![person]!, c * size);
      if (c > 0) own[shareAt(c)] = -1;
      addSquare(information, own, -posterior);
      addDense(mean, own, posterior);
    }
    addSquare(information, mean);
  }
  const factor = cholesky(information);
  if (mean.some((_, i) => factor[i * side + i] === 0)) return undefined;
  const covariance = inverseOf(factor);
  return positions.map((some) => submatrix(covariance, some));
}
