// A quorum of rows that do not count alike. Each row has a whole number of votes, so that sums of them are exact.
import { quorumOf, select, sumOf } from "@quantile-io/core/internal";

export interface Electorate {
  /** By observation. Absent where each has one. */
  readonly votes?: Float64Array | undefined;
  /** The votes that a face needs. */
  readonly quorum: number;
}

/** Counts that are not whole are scaled by a power of ten, to a total of about so many digits. */
const DIGITS = 12;
/** A share of the total that covers the rounding of such counts. */
const ROUNDING = 1e-9;

export function electorateOf(theta: number, rows: number, counts: Float64Array | undefined): Electorate {
  if (!counts || counts.every((count) => count === counts[0]))
    return { votes: undefined, quorum: quorumOf(theta, rows) };
  const total = sumOf(counts);
  if (total * ROUNDING < 1 && counts.every(Number.isInteger)) return { votes: counts, quorum: quorumOf(theta, total) };
  const votes = counts.map((count) => Math.round(count * 10 ** (DIGITS - Math.ceil(Math.log10(total)))));
  return { votes, quorum: quorumOf(theta * (1 - ROUNDING), sumOf(votes)) };
}

export function voteOf({ votes }: Electorate, k: number): number {
  return votes ? votes[k]! : 1;
}

export function votesOf({ votes }: Electorate, rows: readonly number[]): number {
  return votes ? rows.reduce((sum, k) => sum + votes[k]!, 0) : rows.length;
}

export function allVotes({ votes, regions }: Electorate & { readonly regions: readonly unknown[] }): number {
  return votes ? sumOf(votes) : regions.length;
}

/** How many of these rows, from the first, make a quorum. One more than there are, where all of them do not. */
export function quorumLength({ votes, quorum }: Electorate, rows: readonly number[]): number {
  if (!votes) return Math.min(quorum, rows.length + 1);
  let sum = 0;
  for (const [at, k] of rows.entries()) {
    sum += votes[k]!;
    if (sum >= quorum) return at + 1;
  }
  return rows.length + 1;
}

/** The electorate of some rows alone, in their order, with the same share for a quorum. */
export function amongRows(
  whole: Electorate & { readonly regions: readonly unknown[] },
  rows: readonly number[],
): Electorate {
  const { votes, quorum } = whole;
  const own = votesOf(whole, rows);
  if (own === 0) return { votes: undefined, quorum: Math.ceil((quorum / allVotes(whole)) * rows.length) };
  const share = own === allVotes(whole) ? quorum : Math.min(own, Math.ceil((own * quorum) / allVotes(whole)));
  return { votes: votes && Float64Array.from(rows, (k) => votes[k]!), quorum: share };
}

/** The least value that a quorum's values do not pass, and their sum by votes. It may reorder `values`. */
export function quorumValues({ votes, quorum }: Electorate, values: Float64Array): { largest: number; total: number } {
  let total = 0;
  if (!votes) {
    const largest = select(values, quorum - 1);
    for (let at = 0; at < quorum; at++) total += values[at]!;
    return { largest, total };
  }
  let wanted = quorum;
  for (const k of Int32Array.from(values.keys()).sort((a, b) => values[a]! - values[b]! || 0)) {
    if (votes[k] === 0) continue;
    total += Math.min(wanted, votes[k]!) * values[k]!;
    wanted -= votes[k]!;
    if (wanted <= 0) return { largest: values[k]!, total };
  }
  return { largest: Infinity, total: Infinity };
}

/** The quorum as a number of rows: the fewest that can make it. */
export function fewestRows(electorate: Electorate): number {
  const { votes, quorum } = electorate;
  if (!votes) return quorum;
  return quorumLength(
    electorate,
    [...votes.keys()].sort((a, b) => votes[b]! - votes[a]!),
  );
}
