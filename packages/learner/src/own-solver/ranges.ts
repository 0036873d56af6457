// Ranges of the weights' ratios: confidence intervals, or the spread of the weights that the observations leave open.
// They need no backend.
import { type Clock, confidenceInterval, type Ends, significant } from "@quantile-io/core/internal";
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

/** The ends of one weight as a multiple of the size of another, by their positions. Those of `per` itself show its sign. */
type EndsOf = (j: number, per: number) => Ends;

const NO_ENDS: Ends = [-Infinity, Infinity];

export async function rangesOf<Case>(learned: Learned<Case>, given: number | undefined, clock: Clock): Promise<Ranged> {
  const { workspace, loss, mixture } = learned;
  const { names } = workspace.pools.task.costs.map;
  const weights = mixture.weights[0]!;
  const endsOf = loss.hasChances ? byErrors(learned) : await byDraws(learned, clock);
  const { space } = workspace.sample();
  const confounded = new Set(confoundedOf(space, names).flat());
  const sizes = weights.map((weight, j) => Math.abs(weight) * space.scales[j]!);
  const units = names.map(
    (name, j) => !confounded.has(name) && endsOf(j, j).every((end) => end === Math.sign(weights[j]!)),
  );
  const per =
    given ?? [...names.keys()].sort((a, b) => Number(units[b]) - Number(units[a]) || sizes[b]! - sizes[a]!)[0]!;

  const finite = (end: number): number | null => (Number.isFinite(end) ? significant(end) : null);
  const ranges = names.map((name, j): WeightRange => {
    const fitted = significant(weights[j]! / Math.abs(weights[per]!) || 0);
    if (j === per) return { lowest: fitted, fitted, highest: fitted };
    const [low, high] = units[per] && !confounded.has(name) ? endsOf(j, per) : NO_ENDS;
    // The only limits here keep every weight at 0 or more.
    const least = workspace.limits.isLimited && units[per] ? 0 : -Infinity;
    return { lowest: finite(Math.min(fitted, Math.max(least, low))), fitted, highest: finite(Math.max(fitted, high)) };
  });
  return { per, ranges };
}

function byErrors<Case>(learned: Learned<Case>): EndsOf {
  const { names } = learned.workspace.pools.task.costs.map;
  const errors = learned.uncertainty(0, 1);
  const { unshrunk } = errors;
  return (j, per) => (unshrunk ? confidenceInterval(errors, unshrunk, { name: names[j]! }, names[per]!) : NO_ENDS);
}

async function byDraws<Case>({ workspace, loss, mixture }: Learned<Case>, clock: Clock): Promise<EndsOf> {
  const weights = mixture.weights[0]!;
  const isRanged = loss.isCount && weights.length <= tuning.weights.mostWhitened;
  const drawn = isRanged ? await drawAround(workspace, DRAWS, { loss, weights, clock }) : [];
  if (drawn.length < DRAWS) return () => NO_ENDS;
  const sample = workspace.sample();
  // Those draws have shown the pools what they lack. Where rows are missed, they are too sure.
  const draws = likelyDraws(sample, weights) ?? drawn;

  const { scales } = sample.space;
  const totalOf = (own: Float64Array): number => workspace.account(loss, alone(own)).total;
  const [best, largest] = [totalOf(weights), Math.max(...weights.map((weight, j) => Math.abs(weight) * scales[j]!))];
  const isOpen = (j: number, sign: number): boolean => {
    const far = weights.with(j, (sign * OPEN.reach * largest) / scales[j]!);
    return allowed(workspace.limits, far)[j] === far[j] && totalOf(far) <= best + OPEN.loss;
  };
  const skipped = Math.floor(TAIL * draws.length);
  return (j, per) => {
    const ratios = Float64Array.from(draws, (draw) => draw[j]! / Math.abs(draw[per]!) || 0).sort();
    const [low, high] = [ratios[skipped]!, ratios.at(-1 - skipped)!];
    return j === per ? [low, high] : [isOpen(j, -1) ? -Infinity : low, isOpen(j, 1) ? Infinity : high];
  };
}
