import { type Clock, denseOf } from "@quantile-io/core/internal";
import type { Instance } from "@quantile-io/geometry/internal";
import { type Decision, hasGaps, type NoisyRecord } from "@quantile-io/learner/internal";
import type { Backend } from "./backend.js";
import { around } from "./rounding.js";

/** A feasible decision that is near a record wherever that was observed. */
interface Completion {
  readonly x: Float64Array;
  /** How near, as a share of each variable's size. */
  readonly share: number;
}

const SHARES = [0.001, 0.005, 0.025, 0.1, 0.5, Infinity];

/** Fills the gaps of records, each within the narrowest of a few boxes that holds a decision. */
export class Completions {
  private readonly known = new WeakMap<Decision, Completion>();

  constructor(
    private readonly backend: Backend,
    private readonly sizes: Float64Array,
  ) {}

  /** `undefined` for a record that has no gap, or no feasible decision. */
  async of(asked: readonly NoisyRecord<Instance>[], clock: Clock): Promise<(Completion | undefined)[]> {
    const { known, sizes } = this;
    const cost = new Float64Array(sizes.length);
    const gapped = asked.filter(({ record }) => hasGaps(record));
    for (const share of SHARES) {
      const open = gapped.filter(({ record }) => !known.has(record));
      const questions = open.map(({ at, record }) => ({
        instance: around(at, denseOf(record, sizes.length), sizes, share),
        cost,
      }));
      for (const [k, { x }] of (await this.backend.ask(questions, clock)).entries())
        if (x) known.set(open[k]!.record, { x, share });
    }
    return asked.map(({ record }) => known.get(record));
  }
}
