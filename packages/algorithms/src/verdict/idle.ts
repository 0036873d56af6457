import { type Clock, normal, seededRandom } from "@quantile-io/core/internal";
import type { Decision, Guess } from "@quantile-io/learner/internal";
import { affordable } from "./effort.js";
import type { OtherCosts } from "./other-costs.js";
import type { ModelRecords } from "./records.js";

/** If none of the first so many rows is cramped, such rows are too rare to look for. */
const FIRST_ROWS = { least: 6, most: 30, terms: 1e5 };
/** An amount, or the room to move in, is next to nothing below this share of the largest in the table. */
const NOTHING = 0.1;

/**
 * Finds rows that leave next to nothing to decide, such as hours with no demand or with demand for all that can be made.
 * Any fit predicts them, so they prove nothing.
 */
export class IdleRows {
  count = 0;
  private readonly keys: string[] = [];
  private readonly idleLimits = new Set<string>();
  /** By a row's limits: how far apart the decisions of a cost and of its opposite lie, in natural units. */
  private readonly rooms = new Map<string, number>();
  private widest = 0;
  /** Each variable's largest amount in any forecast. */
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
    const rows = forecasts.map(({ row }) => row);
    if (new Set(rows.map((row) => this.keyOf(row))).size < 2 && this.count === 0) return [...forecasts];
    for (const { columns, values } of forecasts.flatMap(({ decision }) => decision ?? [])) {
      for (const [t, j] of columns.entries()) largest[j] = Math.max(largest[j]!, Math.abs(values[t]!));
    }
    await this.measureRooms(rows.slice(0, affordable(records.model, FIRST_ROWS)), clock);
    if (rows.some((row) => this.isCramped(row))) await this.measureRooms(rows, clock);

    return forecasts.filter(({ row, decision }) => {
      const isIdle = this.isCramped(row) || (decision !== null && this.isNothing(decision, records.recordOf(row)));
      if (isIdle) this.idleLimits.add(this.keyOf(row));
      this.count += Number(isIdle);
      return !isIdle;
    });
  }

  /** Whether a row has the limits of one that was found to be idle. */
  includes(row: number): boolean {
    return this.count > 0 && this.idleLimits.has(this.keyOf(row));
  }

  private keyOf(row: number): string {
    this.keys[row] ??= JSON.stringify(this.records.rows[row]!.limits ?? null);
    return this.keys[row];
  }

  private isCramped(row: number): boolean {
    return (this.rooms.get(this.keyOf(row)) ?? Infinity) < NOTHING * this.widest;
  }

  /** Whether next to nothing was asked and done. A variable that no forecast uses is held to its natural unit. */
  private isNothing(...decisions: readonly Decision[]): boolean {
    const limitOf = (j: number): number => NOTHING * (this.largest[j] || this.others.units[j]!);
    return (
      this.largest.some(Boolean) &&
      decisions.every(({ columns, values }) => values.every((value, t) => !(Math.abs(value) > limitOf(columns[t]!))))
    );
  }

  private async measureRooms(rows: readonly number[], clock: Clock): Promise<void> {
    const { others, records, rooms, probe, largest } = this;
    const fresh = new Map(rows.filter((row) => !rooms.has(this.keyOf(row))).map((row) => [this.keyOf(row), row]));
    const relaxed = [...fresh.values()].map((row) => ({ ...others.under(records.rows[row]!.limits), integers: [] }));
    const solve = (cost: Float64Array) =>
      others.solve(
        relaxed.map((at) => ({ at, cost })),
        clock,
      );
    const [ones, opposites] = [await solve(probe), await solve(probe.map((value) => -value))];
    // Room beyond the largest decision counts for no more, so that a placeholder is the same as no limit.
    const ample = largest.reduce((most, amount, j) => Math.max(most, amount / others.units[j]!), 0);
    for (const [k, key] of [...fresh.keys()].entries()) {
      const [one, opposite] = [ones[k]!, opposites[k]!];
      let room = ample;
      if (one.status === "optimal" && opposite.status === "optimal") {
        const [from, to] = [others.pointOf(one.decision), others.pointOf(opposite.decision)];
        room = Math.min(
          ample,
          from.reduce((most, value, j) => Math.max(most, Math.abs(value - to[j]!)), 0),
        );
      }
      rooms.set(key, room);
      this.widest = Math.max(this.widest, room);
    }
  }
}
