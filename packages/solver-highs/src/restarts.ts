// The last basis is not always the better start. A route that shares nothing with the last one takes a few steps from
// no basis at all, and many from that one. So the iterations of each are counted, for each kind of change.

/** Where cold starts are ahead, one solve in so many is still warm, to see whether they stay so. */
const RETRIED = 12;
/** The weight of the latest solve in a running mean. */
const LATEST = 0.3;

interface Warm {
  iterations: number;
  /** Cold solves since the last warm one. */
  passedOver: number;
}

/** Chooses between a warm and a cold start. It reads no clock, so the same solves get the same answers. */
export class Restarts {
  private cold: number | undefined;
  private readonly warm = new Map<string, Warm>();
  private changes = { cost: false, limits: false };
  /** That of the solve under way, unless it is cold. */
  private current: Warm | undefined;

  note(change: "cost" | "limits"): void {
    this.changes[change] = true;
  }

  /** Whether the next solve should drop the basis. */
  isDue(): boolean {
    const kind = `${this.changes.cost} ${this.changes.limits}`;
    this.changes = { cost: false, limits: false };
    if (this.cold === undefined) return false;
    const warm = this.warm.get(kind) ?? this.warm.set(kind, { iterations: 0, passedOver: 0 }).get(kind)!;
    const isDue = warm.iterations > this.cold && ++warm.passedOver % RETRIED !== 0;
    this.current = isDue ? undefined : warm;
    return isDue;
  }

  count(iterations: number): void {
    const mean = (before: number): number => before + LATEST * (iterations - before);
    if (this.current) this.current.iterations = mean(this.current.iterations);
    else this.cold = mean(this.cold ?? iterations);
  }
}
