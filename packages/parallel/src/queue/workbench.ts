import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import type { FitInput } from "../fit-job.js";
import { outcomeOf } from "../outcome.js";
import type { ThreadExecutor } from "../threads.js";
import { Mailbox, type Order, type Reply } from "./mailbox.js";
import type { PauseClock } from "./pause-clock.js";

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** A fit that was paused for more than this share of its time is done again, since its time limit ran on meanwhile. */
const MOST_PAUSED = 0.1;

interface InHand {
  readonly mailbox: Mailbox;
  /** Asks the fit for what it has so far. */
  readonly interrupt: AbortController;
  /** Ends the fit's thread, which may be deaf to asking. */
  readonly terminate: AbortController;
}

export interface WorkbenchParts {
  readonly redis: Redis;
  readonly prefix: string;
  readonly threads: ThreadExecutor;
  readonly parseFitInput: (data: unknown) => FitInput;
  readonly pauses: PauseClock;
  readonly onJob: ((state: "started" | "finished") => void) | undefined;
}

/** The jobs that a worker has in hand. */
export class Workbench {
  private readonly inHand = new Map<string, InHand & { readonly done: Promise<void> }>();

  constructor(private readonly parts: WorkbenchParts) {}

  get idle(): boolean {
    return this.inHand.size === 0;
  }

  /** After an outage has cost a job its lock, BullMQ can hand it to this worker again. The two then share one run. */
  take(job: Job): Promise<void> {
    const id = job.id!;
    if (!this.inHand.has(id)) {
      const mailbox = Mailbox.of(id, this.parts.redis, this.parts.prefix);
      const held = { mailbox, interrupt: new AbortController(), terminate: new AbortController() };
      this.inHand.set(id, { ...held, done: this.serve(job, held).finally(() => this.inHand.delete(id)) });
    }
    return this.inHand.get(id)!.done;
  }

  /** Call once in each beat. */
  tick(): void {
    this.parts.pauses.tick();
  }

  /** Stops the fits that their submitters have interrupted, or no longer want. */
  async review(): Promise<void> {
    const reviews = [...this.inHand].map(async ([id, { mailbox, interrupt, terminate }]) => {
      const state = await mailbox.state(id);
      if (state !== "wanted") (state === "gone" ? terminate : interrupt).abort();
    });
    await Promise.all(reviews);
  }

  /** Ends every fit without a reply. */
  abandon(): void {
    for (const { terminate } of this.inHand.values()) terminate.abort();
  }

  private async serve({ id, attemptsMade, opts }: Job, held: InHand): Promise<void> {
    const order = await held.mailbox.order(id!);
    if (!order) return;
    this.parts.onJob?.("started");
    const reply = await this.runUnpaused(order, held);
    this.parts.onJob?.("finished");
    if (held.terminate.signal.aborted) return;
    // Throwing asks BullMQ to try again, which would not help bad input.
    const mayPass = reply.kind === "solver" || reply.kind === "other";
    if (mayPass && attemptsMade + 1 < (opts.attempts ?? 0)) throw new Error("the fit failed");
    await held.mailbox.answer(id!, reply);
  }

  private async runUnpaused(order: Order, held: InHand): Promise<Reply> {
    const { pauses } = this.parts;
    const [began, pausedBefore] = [performance.now(), pauses.tick()];
    const reply = await this.run(order, held);
    const wasPaused = pauses.tick() - pausedBefore > MOST_PAUSED * (performance.now() - began);
    return wasPaused && !held.terminate.signal.aborted ? this.run(order, held) : reply;
  }

  private async run({ input, timeout }: Order, { interrupt, terminate }: InHand): Promise<Reply> {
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
