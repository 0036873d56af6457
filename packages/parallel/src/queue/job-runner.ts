import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import type { FitInput } from "../fit-job.js";
import { outcomeOf } from "../outcome.js";
import type { ThreadExecutor } from "../threads.js";
import { type JobRequest, Mailbox, type Reply } from "./mailbox.js";
import type { PauseClock } from "./pause-clock.js";

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A fit that was paused for more than this share of its time is done again, since its time limit ran on meanwhile. */
const MOST_PAUSED = 0.1;

interface ActiveJob {
  readonly mailbox: Mailbox;
  /** Asks the fit for what it has so far. */
  readonly interrupt: AbortController;
  /** Ends the fit's thread, which may be deaf to asking. */
  readonly terminate: AbortController;
}

export interface RunnerParts {
  readonly redis: Redis;
  readonly prefix: string;
  readonly threads: ThreadExecutor;
  readonly parseFitInput: (data: unknown) => FitInput;
  readonly pauses: PauseClock;
  readonly onJob: ((state: "started" | "finished") => void) | undefined;
}

/** The jobs that a worker has in hand. */
export class JobRunner {
  private readonly active = new Map<string, ActiveJob & { readonly done: Promise<void> }>();

  constructor(private readonly parts: RunnerParts) {}

  get idle(): boolean {
    return this.active.size === 0;
  }

  /** After an outage has cost a job its lock, BullMQ can hand it to this worker again. The two then share one run. */
  take(job: Job): Promise<void> {
    const id = job.id!;
    if (!this.active.has(id)) {
      const mailbox = Mailbox.of(id, this.parts.redis, this.parts.prefix);
      const active = { mailbox, interrupt: new AbortController(), terminate: new AbortController() };
      this.active.set(id, { ...active, done: this.serve(job, active).finally(() => this.active.delete(id)) });
    }
    return this.active.get(id)!.done;
  }

  /** Call once in each beat. */
  tick(): void {
    this.parts.pauses.tick();
  }

  /** Stops the fits that their submitters have interrupted, or no longer want. */
  async review(): Promise<void> {
    const reviews = [...this.active].map(async ([id, { mailbox, interrupt, terminate }]) => {
      const state = await mailbox.state(id);
      if (state !== "wanted") (state === "gone" ? terminate : interrupt).abort();
    });
    await Promise.all(reviews);
  }

  /** Ends every fit without a reply. */
  abandon(): void {
    for (const { terminate } of this.active.values()) terminate.abort();
  }

  private async serve({ id, attemptsMade, opts }: Job, active: ActiveJob): Promise<void> {
    const request = await active.mailbox.request(id!);
    if (!request) return;
    this.parts.onJob?.("started");
    const reply = await this.runUnpaused(request, active);
    this.parts.onJob?.("finished");
    if (active.terminate.signal.aborted) return;
    // Throwing asks BullMQ to try again, which would not help bad input.
    const mayPass = reply.kind === "solver" || reply.kind === "other";
    if (mayPass && attemptsMade + 1 < (opts.attempts ?? 0)) throw new Error("the fit failed");
    await active.mailbox.answer(id!, reply);
  }

  private async runUnpaused(request: JobRequest, active: ActiveJob): Promise<Reply> {
    const { pauses } = this.parts;
    const [began, pausedBefore] = [performance.now(), pauses.tick()];
    const reply = await this.run(request, active);
    const wasPaused = pauses.tick() - pausedBefore > MOST_PAUSED * (performance.now() - began);
    return wasPaused && !active.terminate.signal.aborted ? this.run(request, active) : reply;
  }

  private async run({ input, timeout }: JobRequest, { interrupt, terminate }: ActiveJob): Promise<Reply> {
    const { threads, parseFitInput } = this.parts;
    const ended = new AbortController();
    const end = (): void => ended.abort();
    if (terminate.signal.aborted) end();
    terminate.signal.addEventListener("abort", end);
    const timer = timeout ? setTimeout(end, Math.min(timeout * 1000, LONGEST_TIMER_MS)) : undefined;
    const signals = { signal: interrupt.signal, terminate: ended.signal };
    const outcome = await outcomeOf(async () => threads.run({ kind: "fit", input: parseFitInput(input) }, signals));
    clearTimeout(timer);
    return ended.signal.aborted ? { kind: "timeout" } : outcome;
  }
}
