/** Adds up the time for which this process stood still, as when it was stopped or its machine suspended. */
export class PauseClock {
  private lastTick = performance.now();
  private paused = 0;

  /** A gap between ticks of more than `shortest` milliseconds is a pause. */
  constructor(private readonly shortest: number) {}

  /** Call often. Gives the milliseconds of all pauses so far. */
  tick(): number {
    const now = performance.now();
    if (now - this.lastTick > this.shortest) this.paused += now - this.lastTick;
    this.lastTick = now;
    return this.paused;
  }
}
