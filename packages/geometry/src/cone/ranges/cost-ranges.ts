import { allWeights, type ByName, entry, type FoundFit, InputError, SolverError, suggest } from "@quantile-io/core";
import {
  amountOf,
  Clock,
  checkTimeLimit,
  confidenceInterval,
  type Ends,
  type Quantity,
  reachOf,
  refuseUnknownOptions,
  varianceOf,
} from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { checkSolver, type Term } from "@quantile-io/solver/internal";
import { checkConeSource, OutOfTime } from "../source.js";
import { coneProgram, hasCone } from "./cone-program.js";
import { ConeSearch } from "./cone-search.js";
import { differencesAmong } from "./differences.js";
import { notesOn } from "./notes.js";
import { chooseUnit, MOST_BOXED, rangesOver, rankingsOver, signsOf } from "./over-cone.js";
import { type CostRange, type CostRanges, costRange } from "./result.js";

export interface CostRangeOptions {
  readonly solver: Solver;
  /** The variable or attribute in whose size the others are given. Default: one whose sign the data settles. */
  readonly per?: string | undefined;
  /** The only names to range and rank. Default: all, and in a large model those that weigh most first. */
  readonly names?: readonly string[] | undefined;
  /** In seconds, after which what is known so far is returned. Default 10. */
  readonly timeLimit?: number | undefined;
  /** Aborting ends the work as the time limit does. */
  readonly signal?: AbortSignal | undefined;
}

interface Found extends Pick<CostRanges, "per" | "basis" | "kind" | "rankings" | "stopped"> {
  /** In the order of the quantities, as far as the run reached. */
  readonly ranges: readonly CostRange[];
}

/** An attribute with such a word in its name is the unit that readers expect. */
const MONEY = /(^|[^a-z])(price|cost|fare|fee|toll|money|dollar|euro|franc|pound|usd|eur|chf|gbp)s?([^a-z]|$)/i;
/** In standard errors. A unit that is known less well would widen every range. */
const CLEARLY_SIGNED = 4;
/** As a share of the largest weight. */
const ROUNDING = 1e-12;

/** Each cost's or weight's lowest and highest value as a multiple of one of them, and the rankings that always hold. */
export async function costRanges(fit: FoundFit, options: CostRangeOptions): Promise<CostRanges> {
  refuseUnknownOptions("costRanges", options, ["solver", "per", "names", "timeLimit", "signal"]);
  checkConeSource(fit);
  checkSolver(options?.solver);
  checkTimeLimit(options.timeLimit);
  if (!fit.cost) throw new InputError("give a whole fit, with its cost");
  const weights = allWeights(fit);
  const { per, names = namesOf(fit, weights) } = options;
  if (!Array.isArray(names)) throw new InputError("`names` must be a list of names");
  for (const [option, name] of [
    ...names.map((name) => ["names", name]),
    ...(per === undefined ? [] : [["per", per]]),
  ]) {
    if (entry(weights, name) !== undefined) continue;
    const kind = fit.terms ? "weight of this fit" : "variable of the model";
    const remedy = suggest(String(name), Object.keys(weights)) || `; give one such as "${Object.keys(weights)[0]}"`;
    throw new InputError(`\`${option}\` names "${name}", which is no ${kind}${remedy}`);
  }

  const quantities: Quantity[] = [...names.map((name) => ({ name })), ...differencesAmong(fit, names)];
  const candidates = per === undefined ? candidatesFor(fit, weights, names) : [per];
  const { ranges, ...found } =
    hasCone(fit) && !fit.standardErrors
      ? await overCone(fit, quantities, candidates, options)
      : await fromStandardErrors(fit, quantities, candidates[0]!, options);
  const reached = ranges.map((range, at) => ({ ...quantities[at]!, range }));
  const stated = fit.model.constraints.filter(({ lower, upper }) => lower !== null && lower === upper);
  const result = {
    ...found,
    ranges: Object.fromEntries(reached.slice(0, names.length).map(({ name, range }) => [name, range])),
    differences: Object.fromEntries(
      reached.slice(names.length).map(({ name, from, range }) => [name, { from: from!, ...range }]),
    ),
    equalities: fit.terms ? [] : stated.map(({ name }) => name),
  };
  return { ...result, notes: notesOn(fit, result) };
}

/** There is no time to range all of a large model, so its leading names come first. */
function namesOf(fit: FoundFit, weights: ByName): string[] {
  const names = Object.keys(weights);
  return names.length > MOST_BOXED ? byPromise(fit, weights, names) : names;
}

/** Names that could be the unit. One that the fit has at 0 cannot, since nothing is a multiple of it. */
function candidatesFor(fit: FoundFit, weights: ByName, names: readonly string[]): string[] {
  const largest = Object.values(weights).reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  const nonzero = (among: readonly string[]): string[] =>
    among.filter((name) => Math.abs(weights[name]!) >= ROUNDING * largest);
  const given = nonzero(names);
  return byPromise(fit, weights, given.length > 0 ? given : nonzero(Object.keys(weights)));
}

/** The likeliest unit first: money, other attributes, then what weighs most over its variable's reach. */
function byPromise(fit: FoundFit, weights: ByName, names: readonly string[]): string[] {
  const reach = reachOf(fit.model, fit.observations);
  const reachBy = new Map(fit.model.variables.map(({ name }, j) => [name, reach[j]!]));
  const open = new Set(fit.confounded?.flat());
  const isAttribute = (name: string): boolean => entry(fit.weights, name) !== undefined;
  const strength = (name: string): number => {
    const error = entry(fit.standardErrors, name);
    if (error) return Math.abs(weights[name]!) / error;
    return isAttribute(name) ? 1 : Math.abs(weights[name]!) * (reachBy.get(name) ?? 0);
  };
  const isMoney = (name: string): boolean =>
    isAttribute(name) && MONEY.test(name) && (!fit.standardErrors || strength(name) > CLEARLY_SIGNED);
  const rank = (name: string): number =>
    8 * Number(weights[name] === 0) +
    4 * Number(open.has(name)) +
    2 * Number(!isAttribute(name)) +
    Number(!isMoney(name));
  return names.toSorted((a, b) => rank(a) - rank(b) || strength(b) - strength(a));
}

async function overCone(
  fit: FoundFit,
  quantities: readonly Quantity[],
  candidates: readonly string[],
  options: CostRangeOptions,
  // Weights have different units, so their order means nothing.
  { ranks = !fit.terms } = {},
): Promise<Found> {
  const clock = new Clock(options.timeLimit ?? 10, options.signal);
  const weights = allWeights(fit);
  const all = Object.keys(weights);
  const columnOf = new Map(all.map((name, j) => [name, j]));
  const columns = (of: readonly string[]): number[] => of.map((name) => columnOf.get(name)!);
  const fitted = Float64Array.from(Object.values(weights));
  const sums = quantities.map(({ name, from }) =>
    columns(from === undefined ? [name] : [name, from]).map((j, at): Term => [j, at === 0 ? 1 : -1]),
  );
  const ranges: CostRange[] = [];
  const rankings: { higher: string; lower: string }[] = [];
  let per = columnOf.get(candidates[0]!)!;
  let stopped: Found["stopped"];

  let search: ConeSearch | undefined;
  try {
    search = new ConeSearch(await coneProgram(fit, all, options.solver, clock), all.length, options.solver, clock);
    if (candidates.length > 1) per = await chooseUnit(search, fitted, columns(candidates));
    const signs = await signsOf(search, per);
    if (signs.length === 0)
      throw new InputError(`the cost of "${all[per]}" is 0 in every fit, so it is no unit; name another with \`per\``);
    for await (const [at, range] of rangesOver(search, sums, per, signs)) {
      ranges.push(costRange(amountOf(weights, quantities[at]!) / Math.abs(fitted[per]!), range));
    }
    const ranked = ranks ? columns(quantities.map(({ name }) => name)) : [];
    for await (const [higher, lower] of rankingsOver(search, fitted, ranked)) {
      rankings.unshift({ higher: all[higher]!, lower: all[lower]! });
    }
  } catch (error) {
    if (!(error instanceof OutOfTime || error instanceof SolverError)) throw error;
    stopped = clock.stopped ?? "solver-failure";
  } finally {
    search?.dispose();
  }
  return {
    per: all[per]!,
    basis: "cone",
    kind: fit.coneKind ?? "exact",
    ranges,
    rankings,
    ...(stopped && { stopped }),
  };
}

async function fromStandardErrors(
  fit: FoundFit,
  quantities: readonly Quantity[],
  per: string,
  options: CostRangeOptions,
): Promise<Found> {
  const weights = allWeights(fit);
  const size = Math.abs(weights[per]!);
  const open = new Set(fit.confounded?.flat());
  const isKnown = ({ name, from }: Quantity): boolean =>
    fit.standardErrors !== undefined && !open.has(per) && (from !== undefined || !open.has(name));
  const intervalOf = (quantity: Quantity): Ends =>
    isKnown(quantity) ? confidenceInterval(fit, fit.unshrunk ?? weights, quantity, per) : [-Infinity, Infinity];

  const [least, most] = intervalOf({ name: per });
  const signed = { ...fit, cone: least === most ? [{ [per]: least }] : [] };
  const isLimited = fit.standardErrors && fit.costLimits?.length && size > 0;
  const allowed = isLimited ? await overCone(signed, quantities, [per], options, { ranks: false }) : undefined;

  const ranges = quantities.slice(0, allowed?.ranges.length).map((quantity, at): CostRange => {
    const { lowest, highest } = allowed?.ranges[at] ?? {};
    const kept = (end: number): number => Math.min(highest ?? Infinity, Math.max(lowest ?? -Infinity, end));
    const [low, high] = intervalOf(quantity);
    const range = costRange(amountOf(weights, quantity) / size, [kept(low), kept(high)]);
    const error = Math.sqrt(varianceOf(fit, quantity)) / size;
    return isKnown(quantity) && Number.isFinite(error)
      ? { ...range, standardError: Number(error.toPrecision(4)) }
      : range;
  });
  const found = { ranges, rankings: [], ...(allowed?.stopped && { stopped: allowed.stopped }) };
  return fit.standardErrors
    ? { per, basis: "standard-errors", kind: "confidence", ...found }
    : { per, basis: "none", ...found };
}
