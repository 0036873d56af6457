// Which rows a fit is judged on, and its forecasts for them.
import type { ByName, FoundFit } from "@quantile-io/core";
import { type Random, shuffle } from "@quantile-io/core/internal";
import { type Decision, type Fold, type Forecast, foldsOf, type HeldOut } from "@quantile-io/learner/internal";
import { affordable, effort } from "./effort.js";
import { conditionsVary, fittedForecasts, type Solving } from "./forecasts.js";
import { IdleRows } from "./idle.js";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";
import { statedCosts } from "./stated-costs.js";

export interface Sample {
  /** In a random order. */
  readonly forecasts: readonly Forecast<Decision>[];
  /** The rows that the baselines may see. */
  readonly folds: readonly Fold[];
  readonly unseen: boolean;
  /** Whether each row was predicted by its own cluster. The baselines then know the clusters too. */
  readonly byCluster: boolean;
  /** The rows that were passed over, since they leave nothing to decide. Absent where none was. */
  readonly idle?: IdleRows;
}

interface Sampling extends Solving {
  readonly random: Random;
  readonly heldOut: HeldOut<ByName> | undefined;
}

/** Idle rows are made up for by others, until so many times the rows that are wanted have been looked at. */
const MOST_BATCHES = 8;

/** Held-out rows where there are enough of them and it matters. `undefined` where time ran out. */
export async function sampleOf(
  fit: FoundFit,
  records: ModelRecords,
  others: OtherCosts,
  { heldOut, random, ...solving }: Sampling,
): Promise<Sample | undefined> {
  const { model, observations } = fit;
  const isPossible = (row: number): boolean => observations[row]!.distance !== null && records.design.counts[row]! > 0;
  const possible = [...observations.keys()].filter(isPossible);
  // A handful of rows can be mostly outliers by chance. Folds in time hold out fewer than half.
  const fewest = Math.max(1, Math.min(effort.rows.least, possible.length / (records.design.times ? 3 : 2)));
  const byCluster = isToldByDecision(fit, records);
  const varies = conditionsVary(fit);
  const given = varies && !byCluster ? (heldOut?.forecasts ?? []).filter(({ row }) => records.design.counts[row]) : [];
  const unseen = given.length >= fewest;

  const folds = unseen ? heldOut!.folds : byCluster ? clustersOf(fit, records) : ownFolds(records, varies, random);
  const asked = unseen
    ? [...given]
    : folds.flatMap((one, fold) => one.heldOut.filter(isPossible).map((row) => ({ row, fold, decision: null })));
  shuffle(asked, random);
  const solves = varies ? statedCosts(fit).length + Number(!unseen) : 0;
  const budget = solves === 0 ? effort.rows : fit.integer ? effort.integerRows : effort.solvedRows;
  const wanted = affordable(model, budget, solves || 1);

  const idle = new IdleRows(records, others);
  const kept: Forecast<Decision>[] = [];
  let first: Forecast<Decision>[] | undefined;
  for (let at = 0; kept.length < wanted && at < Math.min(asked.length, MOST_BATCHES * wanted); at += wanted) {
    const batch = asked.slice(at, at + wanted);
    const forecasts = unseen
      ? batch.map((forecast) => ({ ...forecast, decision: records.decisionOf(forecast.decision) }))
      : await fittedForecasts(fit, records, batch, { ...solving, byCluster });
    first ??= forecasts;
    kept.push(...(await idle.without(forecasts, solving.clock)));
    if (idle.count === 0) break;
  }
  if (!first || first.length < Math.min(fewest, asked.length)) return undefined;
  if (kept.length === 0 || idle.count === 0) return { forecasts: first, folds, unseen, byCluster };

  // Where idle rows are common, the typical row would be one of them. So the baselines see only the rows that were kept.
  const rows = new Set(kept.map(({ row }) => row));
  const busy = folds.map((fold) => {
    const counts = fold.counts.map((count, row) => (rows.has(row) ? count : 0));
    return 2 * idle.count > kept.length && counts.some(Boolean) ? { ...fold, counts } : fold;
  });
  return { forecasts: kept.slice(0, wanted), folds: busy, unseen, byCluster, idle };
}

/**
 * Whether a row may be judged by its own cluster, though only its decision tells which that is. Measured amounts do not
 * come near one of a few optima by chance. Choices and counts do, so they must be predicted blind.
 */
function isToldByDecision({ clusters, clusterBy }: FoundFit, { rows }: ModelRecords): boolean {
  const isWhole = ({ values }: ModelRecords["rows"][number]): boolean =>
    Object.values(values).every((value) => value === null || Number.isInteger(value));
  const isSmall = ({ values }: ModelRecords["rows"][number]): boolean =>
    Object.values(values).every((value) => Math.abs(value ?? 0) <= SMALL_COUNT);
  if (!clusters || clusters.length < 2 || clusterBy !== undefined) return false;
  return 2 * rows.filter((row) => isWhole(row) && isSmall(row)).length < rows.length;
}

const SMALL_COUNT = 5;

function clustersOf({ clusters, observations }: FoundFit, { design }: ModelRecords): Fold[] {
  const clusterOf = (row: number): number => observations[row]!.cluster ?? 0;
  return clusters!.map((_, c) => ({
    counts: design.counts.map((count, row) => (clusterOf(row) === c ? count : 0)),
    heldOut: [...observations.keys()].filter((row) => clusterOf(row) === c),
  }));
}

/** With one region the typical row is the median of them all, which no one row flatters. */
function ownFolds({ design }: ModelRecords, varies: boolean, random: Random): Fold[] {
  const folds = varies ? foldsOf(design, random) : [];
  return folds.length > 0 ? folds : [{ counts: design.counts, heldOut: [...design.counts.keys()] }];
}
