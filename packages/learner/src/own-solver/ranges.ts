// Ranges of the weights' ratios, from draws of the weights that the observations leave open. They need no backend.
import { type Clock, significant } from "@quantile-io/core/internal";
import { alone } from "../clusters/mixture.js";
import { drawAround } from "../fitting/draws.js";
import type { Learned } from "../learned.js";
import { tuning } from "../tuning.js";
import { confoundedOf } from "../uncertainty/cone.js";
import { likelyDraws } from "../uncertainty/likely-cone.js";
import { allowed } from "../weights/limits.js";
import type { WeightRange } from "./types.js";

const DRAWS = 200;
/** The share of the draws beyond each end of a range. */
const TAIL = 0.02;
/** An end is open where a weight can go this many times the others' size that way, and lose no more log-likelihood than this. */
const OPEN = { reach: 1000, loss: 2 };

export interface Ranged {
  /** A position among the weights. */
  readonly per: number;
  readonly ranges: readonly WeightRange[];
}

export async function rangesOf<Case>(learned: Learned<Case>, given: number | undefined, clock: Clock): Promise<Ranged> {
  const { workspace, loss, mixture } = learned;
  const { names } = workspace.pools.task.costs.map;
  const weights = mixture.weights[0]!;
  const isRanged = (loss.isCount || loss.hasChances) && names.length <= tuning.weights.mostWhitened;
  const drawn = isRanged ? await drawAround(workspace, DRAWS, { loss, weights, clock }) : [];
  const sample = workspace.sample();
  const { space } = sample;
  // Those draws have shown the pools what they lack. Where rows are missed, they are too sure.
  const likely = drawn.length === DRAWS && loss.isCount ? likelyDraws(sample, weights) : undefined;
  const draws = likely ?? (drawn.length === DRAWS ? drawn : []);
  const confounded = new Set(confoundedOf(space, names).flat());
  const sizes = weights.map((weight, j) => Math.abs(weight) * space.scales[j]!);
  const doubtOf = (j: number): number =>
    draws.filter((draw) => draw[j]! * weights[j]! <= 0).length / (draws.length || 1);
  const isUnit = (j: number): boolean => !confounded.has(names[j]!) && doubtOf(j) <= TAIL;
  const per =
    given ?? [...names.keys()].sort((a, b) => Number(isUnit(b)) - Number(isUnit(a)) || sizes[b]! - sizes[a]!)[0]!;

  const totalOf = (own: Float64Array): number => workspace.account(loss, alone(own)).total;
  const [best, largest] = [totalOf(weights), Math.max(...sizes)];
  const isOpen = (j: number, sign: number): boolean => {
    const far = weights.with(j, (sign * OPEN.reach * largest) / space.scales[j]!);
    return allowed(workspace.limits, far)[j] === far[j] && totalOf(far) <= best + OPEN.loss;
  };
  const ranges = names.map((name, j): WeightRange => {
    const fitted = significant(weights[j]! / Math.abs(weights[per]!) || 0);
    if (j === per) return { lowest: fitted, fitted, highest: fitted };
    if (draws.length === 0 || !isUnit(per) || confounded.has(name)) return { lowest: null, fitted, highest: null };
    const ratios = Float64Array.from(draws, (draw) => draw[j]! / Math.abs(draw[per]!)).sort();
    const skipped = Math.floor(TAIL * draws.length);
    return {
      lowest: isOpen(j, -1) ? null : significant(Math.min(fitted, ratios[skipped]!)),
      fitted,
      highest: isOpen(j, 1) ? null : significant(Math.max(fitted, ratios.at(-1 - skipped)!)),
    };
  });
  return { per, ranges };
}
