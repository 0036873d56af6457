import type { Conditions, Model } from "@quantile-io/core";
import { lowest, median, type Random, shuffle, vectorOf } from "@quantile-io/core/internal";
import { conditionColumns, conditionsOf } from "./conditions.js";
import { effort } from "./constants.js";
import type { ErrorScale } from "./error-scale.js";
import { affordable } from "./forecasts.js";

/** Multiplications to spend on finding similar rows. */
const SEARCH_EFFORT = 2e7;

/** Finds the rows with the most similar conditions, with each condition counted in its own spread. */
export class NearestNeighbours {
  private readonly columns: Float64Array[];

  constructor(model: Model, rows: readonly Conditions[]) {
    this.columns = [...conditionColumns(model, rows).values()].flatMap((column) => {
      const finite = column.filter(Number.isFinite);
      const centre = finite.reduce((sum, value) => sum + value / finite.length, 0);
      const spread = Math.sqrt(finite.reduce((sum, value) => sum + (value - centre) ** 2 / finite.length, 0));
      if (column.every((value) => value === column[0])) return [];
      // A lifted limit counts as three spreads out.
      return [
        column.map((value) => (Number.isFinite(value) ? (value - centre) / (spread || 1) : 3 * Math.sign(value))),
      ];
    });
  }

  get varies(): boolean {
    return this.columns.length > 0;
  }

  /** The `count` others that are most like row k. */
  nearest(k: number, others: readonly number[], count: number): number[] {
    const gapTo = (other: number): number => {
      let gap = 0;
      for (const column of this.columns) gap += (column[k]! - column[other]!) ** 2;
      return gap;
    };
    return lowest(others, gapTo, count, (other) => other !== k);
  }
}

/** What someone without a model would predict for each sampled row, from the other rows with the most similar conditions. */
export function plainGuesses(scale: ErrorScale, isChoice: boolean, random: Random): Float64Array[] {
  const { model, observations } = scale.fit;
  const typical = isChoice ? commonest : medianVector;
  const sampled = new Set(scale.fitted.map(({ position }) => position));
  const conditions = conditionsOf(model, observations[scale.fitted[0]!.position]!).size;
  const room = Math.min(4 * affordable(model, effort.rows), SEARCH_EFFORT / (sampled.size * (conditions + 1)));
  const rest = shuffle(
    [...observations.keys()].filter((k) => !sampled.has(k)),
    random,
  );
  const pool = [
    ...scale.fitted.map(({ position }) => position),
    ...rest.slice(0, Math.max(0, room - sampled.size)),
  ].map((position) => observations[position]!);
  const neighbours = new NearestNeighbours(model, pool);
  if (!neighbours.varies || pool.length === 1) return new Array(scale.rows.length).fill(typical(scale.rows));

  const vectors = [...scale.rows];
  const vectorAt = (k: number): Float64Array => (vectors[k] ??= vectorOf(model, pool[k]!.values));
  // A vote needs more rows than a median does.
  const count = Math.min(isChoice ? 15 : 5, Math.ceil(Math.sqrt(pool.length)));
  const all = [...pool.keys()];
  return scale.rows.map((_, k) => typical(neighbours.nearest(k, all, count).map(vectorAt)));
}

export function medianVector(vectors: readonly Float64Array[]): Float64Array {
  const column = new Float64Array(vectors.length);
  return vectors[0]!.map((_, j) => {
    for (let k = 0; k < column.length; k++) column[k] = vectors[k]![j]!;
    return median(column) || 0;
  });
}

function commonest(vectors: readonly Float64Array[]): Float64Array {
  const keys = vectors.map((vector) => vector.map(Math.round).join());
  const votes = new Map<string, number>();
  for (const key of keys) votes.set(key, (votes.get(key) ?? 0) + 1);
  const most = Math.max(...votes.values());
  return vectors[keys.findIndex((key) => votes.get(key) === most)]!.map((value) => value || 0);
}
