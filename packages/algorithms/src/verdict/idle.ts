import { type Clock, denseOf, normal, seededRandom } from "@quantile-io/core/internal";
import type { Decision, Guess } from "@quantile-io/learner/internal";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";
import { slacksAt, TIGHT } from "./slacks.js";

/** If so many rows running leave a choice, and none before them was idle, idle rows are too rare to look for. */
const ENOUGH = 30;
/** A record is nothing where each of its values is below this share of the variable's largest. */
const NOTHING = 0.1;

/** Finds rows that leave nothing to decide, such as hours with no demand. Any fit predicts them, so they prove nothing. */
export class IdleRows {
  count = 0;
  private seen = 0;
  private readonly known = new Map<string, boolean>();
  private readonly idleLimits = new Set<string>();
  private readonly largest: Float64Array;
  private readonly probe: Float64Array;

  constructor(
    private readonly records: ModelRecords,
    private readonly others: OtherCosts,
  ) {
    const random = seededRandom(0);
    this.probe = others.reach.map((unit) => normal(random) / unit);
    this.largest = new Float64Array(records.size);
  }

  /** The forecasts for the other rows. */
  async without<G extends Guess>(forecasts: readonly G[], clock: Clock): Promise<G[]> {
    const { largest, records } = this;
    for (const { columns, values } of forecasts.flatMap(({ decision }) => decision ?? [])) {
      for (const [t, j] of columns.entries()) largest[j] = Math.max(largest[j]!, Math.abs(values[t]!));
    }
    const kept: G[] = [];
    for (const forecast of forecasts) {
      const { row, decision } = forecast;
      const looks = decision && records.rows[row]!.limits && (this.count > 0 || this.seen++ < ENOUGH);
      if (looks && (this.isNothing(row, decision) || (await this.isForced(row, decision, clock)))) {
        this.count++;
        this.idleLimits.add(this.keyOf(row));
      } else kept.push(forecast);
    }
    return kept;
  }

  /** Whether a row has the limits of one that was found to be idle. */
  includes(row: number): boolean {
    return this.count > 0 && this.idleLimits.has(this.keyOf(row));
  }

  private keyOf(row: number): string {
    return JSON.stringify(this.records.rows[row]!.limits);
  }

  /** Whether nothing was asked and nothing done, in a table where other rows do something. */
  private isNothing(row: number, decision: Decision): boolean {
    const { largest } = this;
    const { columns, values } = this.records.recordOf(row);
    const isSmall = (value: number, t: number): boolean =>
      !(Math.abs(value) > NOTHING * (largest[columns[t]!] || Infinity));
    return decision.columns.length === 0 && largest.some(Boolean) && values.every(isSmall);
  }

  /** Whether the row's limits allow only this decision: a cost and its opposite both give it. */
  private async isForced(row: number, decision: Decision, clock: Clock): Promise<boolean> {
    const { others, known, probe } = this;
    const { limits } = this.records.rows[row]!;
    const key = this.keyOf(row);
    if (known.has(key)) return known.get(key)!;
    const at = { ...others.under(limits), integers: [] };
    // A single point takes more half-spaces than there are variables, and an equality counts as two.
    let isOnly = slacksAt(at, others.pointOf(decision)).filter((slack) => !(slack > TIGHT)).length > others.size;
    const own = denseOf(decision, others.size);
    for (const cost of [probe, probe.map((value) => -value)]) {
      const answer = isOnly ? await others.answer({ at, cost }, clock) : undefined;
      isOnly =
        answer?.status === "optimal" &&
        denseOf(answer.decision, others.size).every(
          (value, j) => Math.abs(value - own[j]!) <= TIGHT * others.units[j]!,
        );
    }
    known.set(key, isOnly);
    return isOnly;
  }
}
