import type { StopReason } from "./fit.js";

/** How long work may hold the thread before signals and messages get their turn. */
const SLICE_MS = 15;

/** A run's time limit and its signal. */
export class Clock {
  /** Whether this clock, or a share of it, has told some step that its time was up. */
  ranOut = false;
  private whole: Clock | undefined;
  private lastBreath = performance.now();

  /** `limit` is in seconds. */
  constructor(
    readonly limit: number = Infinity,
    readonly signal?: AbortSignal,
    private readonly began = performance.now(),
  ) {}

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get remaining(): number {
    return Math.max(0, this.limit - this.seconds);
  }

  /** Why work must end now, if it must. */
  get stopped(): Exclude<StopReason, "solver-failure"> | undefined {
    if (this.signal?.aborted) return "interrupted";
    if (this.limit === Infinity || this.seconds < this.limit) return undefined;
    for (let clock: Clock | undefined = this; clock; clock = clock.whole) clock.ranOut = true;
    return "time-limit";
  }

  /** A clock for one step, which ends after a share of the time that is left. */
  share(share: number): Clock {
    const part = new Clock(this.seconds + share * this.remaining, this.signal, this.began);
    part.whole = this;
    return part;
  }

  /** The same start and signal, with another time limit. */
  withLimit(limit: number): Clock {
    return new Clock(limit, this.signal, this.began);
  }

  /** The same time limit, with another signal. */
  withSignal(signal: AbortSignal | undefined): Clock {
    return new Clock(this.limit, signal, this.began);
  }

  /** A share of the time that is left, as the `timeLimit` of a call. That must be above 0, even where none is left. */
  timeLimitFor(share = 1): number {
    return share * this.remaining || Number.MIN_VALUE;
  }

  /** What a solver needs in order to stop in time. */
  get solveOptions(): { readonly timeLimit: number; readonly signal: AbortSignal | undefined } {
    return { timeLimit: this.remaining, signal: this.signal };
  }

  /** Lets the event loop run if it has waited long. Awaiting resolved promises alone would starve Ctrl-C. */
  async breathe(): Promise<void> {
    if (performance.now() - this.lastBreath < SLICE_MS) return;
    await new Promise<void>(afterWaitingTasks);
    this.lastBreath = performance.now();
  }
}

/** Browsers have no `setImmediate`, and hold a repeated `setTimeout` back for 4 ms, a quarter of each slice. */
function afterWaitingTasks(resume: () => void): void {
  const { setImmediate } = globalThis as { setImmediate?: (resume: () => void) => unknown };
  if (setImmediate) {
    setImmediate(resume);
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    resume();
  };
  port2.postMessage(undefined);
}
