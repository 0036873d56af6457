import type { LearnerState, Pattern, Side } from "@quantile-io/core";
import { type Clock, quorumOf } from "@quantile-io/core/internal";
import type { Solver } from "@quantile-io/solver";
import { largestBiclique } from "../paper/biclique.js";

// The online learner's matrix D-bar has a row for each batch. Equal rows are kept once, with their count.

/** One batch's row. */
export interface BatchRow {
  /** Absent for a zero row. */
  readonly pattern?: Pattern;
  readonly forced: readonly Side[];
}

/** This bounds both the state and the work of a late batch. */
export const MOST_PATTERNS = 200;

export const sideKey = ({ kind, name, side }: Side): string => `${kind} ${name} ${side}`;

const keyOf = (sides: readonly Side[]): string => JSON.stringify(sides.map(sideKey).sort());

/** A test of whether a side is among these. */
function among(sides: readonly Side[]): (side: Side) => boolean {
  const keys = new Set(sides.map(sideKey));
  return (side) => keys.has(sideKey(side));
}

/** Adds a row, and takes the new cone from the largest biclique. */
export async function withRow(state: LearnerState, row: BatchRow, solver: Solver, clock: Clock): Promise<LearnerState> {
  const batches = state.batches + 1;
  const forced = state.batches === 0 ? row.forced : state.forced.filter(among(row.forced));
  // A decision whose limits forced more than usual is a poor example of the choices that its pattern shows.
  const usual = row.forced.length === forced.length;
  const patterns = row.pattern ? bounded(withPattern(state.patterns, row.pattern, usual)) : state.patterns;

  const sides = new Map(patterns.flatMap(({ tight }) => tight.map((side) => [sideKey(side), side] as const)));
  for (const side of forced) sides.delete(sideKey(side));
  const keys = [...sides.keys()].sort();
  const columnOf = new Map(keys.map((key, column) => [key, column]));
  const matrix = {
    rows: patterns.map(({ tight }) => tight.flatMap((side) => columnOf.get(sideKey(side)) ?? [])),
    counts: patterns.map(({ count }) => count),
    quorum: quorumOf(state.theta, batches),
  };
  const columns = await largestBiclique(matrix, solver, clock);
  const tight = columns.toSorted((a, b) => a - b).map((column) => sides.get(keys[column]!)!);
  const support = supporting(patterns, tight).reduce((sum, { count }) => sum + count, 0);
  const changedAt = keyOf(tight) === keyOf(state.tight) ? state.changedAt : batches;
  return { ...state, tight, support, batches, changedAt, forced, patterns };
}

/** The patterns that hold all of a cone's sides; none where there is no cone. */
export function supporting(patterns: readonly Pattern[], cone: readonly Side[]): Pattern[] {
  return cone.length === 0 ? [] : patterns.filter(({ tight }) => cone.every(among(tight)));
}

function withPattern(patterns: readonly Pattern[], added: Pattern, newExample: boolean): Pattern[] {
  const key = keyOf(added.tight);
  const at = patterns.findIndex(({ tight }) => tight.length === added.tight.length && keyOf(tight) === key);
  const known = patterns[at];
  if (!known) return [...patterns, added];
  return patterns.with(at, {
    ...known,
    count: known.count + added.count,
    ...(newExample && { example: added.example }),
  });
}

/**
 * Where there are too many patterns, the rarest joins the one with which the fewest ones are lost, as their
 * intersection. No 0 becomes a 1, so every biclique that is found is one of the true matrix.
 */
function bounded(patterns: readonly Pattern[]): readonly Pattern[] {
  if (patterns.length <= MOST_PATTERNS) return patterns;
  const rarest = patterns.reduce((least, pattern) => (pattern.count < least.count ? pattern : least));
  const inRarest = among(rarest.tight);
  const merges = patterns
    .filter((other) => other !== rarest)
    .map((other) => {
      const tight = other.tight.filter(inRarest);
      const lost = [rarest, other].reduce((sum, each) => sum + each.count * (each.tight.length - tight.length), 0);
      return { other, tight, lost };
    });
  const { other, tight } = merges.reduce((least, merge) => (merge.lost < least.lost ? merge : least));
  const rest = patterns.filter((pattern) => pattern !== rarest && pattern !== other);
  return withPattern(rest, { tight, count: rarest.count + other.count, example: other.example }, false);
}
