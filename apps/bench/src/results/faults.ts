import type { Criterion } from "@quantile-io/core";
import { groupBy } from "../statistics.js";
import { describeContender } from "../trial/trial.js";
import { describeProblem, describeRow, type Row } from "./campaign.js";

/** Files give a reference's tau to a few digits, and backends have their tolerances. */
export function exceeds(tau: number, other: number): boolean {
  return tau > other * (1 + 1e-4) + 1e-6;
}

interface KnownFit {
  readonly size?: number | undefined;
  readonly count?: number | undefined;
  readonly tau?: number | null | undefined;
}

const measureOf = (criterion: Criterion | undefined): "size" | "count" => (criterion === "rank" ? "size" : "count");

/** The classical method answers another question, and a failure claims nothing. */
const comparable = (row: Row): boolean => row.method !== "classical" && row.upperBound !== undefined;

/** How a fit that exists refutes what a run claims to have proved. */
function contradiction(row: Row, known: KnownFit): string | undefined {
  const measure = measureOf(row.criterion);
  const limit = row.status === "infeasible" ? 0 : row.status === "optimal" ? row[measure]! : row.upperBound!;
  const [tau, fittedTau] = [known.tau ?? Infinity, row.fittedTau ?? Infinity];
  const value = known[measure] ?? 0;
  if (value > limit && (row.tau !== "auto" || tau <= fittedTau)) {
    return `proves a ${measure} of at most ${limit}, against a ${measure} of ${value}`;
  }
  const least = row.status === "optimal" ? fittedTau : (row.tauLowerBound ?? 0);
  if (row.tau === "auto" && (known.size ?? 0) >= row.size! && exceeds(least, tau)) {
    return `proves a tau of at least ${least}, against a tau of ${tau}`;
  }
  return undefined;
}

/** Why this run's answer is wrong, by the recheck or by the case's reference. */
export function faultOf(row: Row): string | undefined {
  const { recheck, reference } = row;
  if (recheck?.verdict === "wrong") return recheck.detail;
  if (!comparable(row)) return undefined;
  const measure = measureOf(row.criterion);
  if (row[measure]! > row.upperBound!) return `its ${measure} of ${row[measure]} is above its own bound`;
  if (!reference) return undefined;
  const refuted = contradiction(row, { ...reference, tau: reference.bestTau });
  if (refuted) return `it ${refuted} in the reference`;
  const { proved, size = Infinity, bestTau = 0 } = reference;
  const nearer = row.size! > 0 && row.size! >= size && exceeds(bestTau, row.fittedTau ?? Infinity);
  return proved && (row.size! > size || nearer) ? "it beats a reference that is marked as proved" : undefined;
}

/** Every case in which one run's fit refutes another's proof, whatever their methods and backends. */
export function disagreements(rows: readonly Row[]): string[] {
  const sound = rows.filter((row) => comparable(row) && row.recheck?.verdict !== "wrong");
  const found = groupBy(sound, describeProblem).flatMap((group) =>
    group.flatMap((row) =>
      group.flatMap((other) => {
        const refuted = other !== row && contradiction(row, { ...other, tau: other.fittedTau });
        return refuted ? [`${describeRow(row)} ${refuted} from ${describeContender(other)}`] : [];
      }),
    ),
  );
  return [...new Set(found)];
}

export function wrongAnswers(rows: readonly Row[]): string[] {
  const found = rows.flatMap((row) => {
    const fault = faultOf(row);
    return fault === undefined ? [] : [`${describeRow(row)}: ${fault}`];
  });
  return [...new Set(found)];
}
