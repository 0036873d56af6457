import { solveModel } from "@quantile-io/algorithms";
import { applyLimits, type ByName, type Conditions, type Model, type Observation } from "@quantile-io/core";
import type { Solver } from "@quantile-io/solver";
import { normal, type Random, seededRandom } from "../../random.js";
import type { CaseSize } from "../cases.js";
import { mapValues } from "../family.js";
import { type AmountFamily, type AmountName, amountFamilies } from "./families.js";

/** A row that no fit sees, with its true decision. */
interface Unseen {
  readonly conditions: Conditions;
  readonly decision: ByName;
}

export interface AmountCase extends Pick<AmountFamily, "options"> {
  readonly model: Model;
  readonly observations: readonly Observation[];
  readonly inside: readonly Unseen[];
  readonly outside: readonly Unseen[];
}

/** The noise as a share of each value. In an outlier, each value is off by a factor of about e to this power. */
const NOISE = { usual: 0.02, outlier: 0.5 };
const OUTLIERS = 0.1;

export async function drawAmounts(name: AmountName, size: CaseSize, solver: Solver): Promise<AmountCase> {
  const { model, options, rows, drawTruth } = amountFamilies[name];
  const occasion = drawTruth(seededRandom(size.seed, 1));

  async function draw(count: number, random: Random, isOutside: boolean): Promise<Unseen[]> {
    const drawn: Unseen[] = [];
    while (drawn.length < count) {
      const { conditions, objective, squares, unknownLimits } = occasion(random, isOutside);
      const quadraticObjective =
        squares && Object.fromEntries(Object.entries(squares).map(([own, square]) => [own, { [own]: square }]));
      const limited = applyLimits(model, { ...conditions.limits, ...unknownLimits });
      const best = await solveModel({ ...limited, objective, quadraticObjective }, { solver });
      if (best.status !== "optimal") throw new Error(`the family ${name} drew an occasion that is ${best.status}`);
      const observed = Object.entries(best.decision).filter(([own]) => !options.unobserved?.includes(own));
      drawn.push({ conditions, decision: Object.fromEntries(observed) });
    }
    return drawn;
  }

  const recording = seededRandom(size.seed, 5);
  const seen = await draw(size.rows ?? rows, seededRandom(size.seed, 2), false);
  const observations = seen.map(({ conditions, decision }) => {
    const noise = recording() < OUTLIERS ? NOISE.outlier : NOISE.usual;
    const values = mapValues(decision, (value) => Number((value * Math.exp(noise * normal(recording))).toFixed(1)));
    return { ...conditions, values };
  });
  return {
    ...{ model, options, observations },
    inside: await draw(size.unseen, seededRandom(size.seed, 3), false),
    outside: await draw(size.unseen, seededRandom(size.seed, 4), true),
  };
}
