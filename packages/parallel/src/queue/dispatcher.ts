import { setTimeout as sleep } from "node:timers/promises";
import type { JobsOptions, Queue } from "bullmq";
import { ExecutorError } from "../executor-error.js";
import type { Connection } from "./connection.js";
import { type JobRequest, Mailbox, type Reply, type StoredReply } from "./mailbox.js";
import { VERSION } from "./names.js";
import type { Timing } from "./timing.js";

/** How often a job is sent again after Redis has lost it, or BullMQ has given it up. */
const MOST_LOSSES = 3;
const JOB_OPTIONS: JobsOptions = { attempts: 3, removeOnComplete: true, removeOnFail: true };

/** A job that has no reply yet. It keeps its request, so that whatever Redis loses can be sent again. */
interface Pending {
  readonly request: JobRequest;
  readonly resolve: (reply: Reply) => void;
  readonly reject: (error: unknown) => void;
  /** New for each sending, so that nothing left of an earlier one can stand in its way. */
  id: string;
  state: "sending" | "sent" | "refused" | "aborted";
  losses: number;
}

export interface DispatchListener {
  onReply(): void;
  /** A command has failed. Whatever it was for is tried again by `audit`. */
  onError(error: unknown): void;
}

/** Gets each job to a worker, and its reply back. */
export class Dispatcher {
  private readonly queue: Queue;
  private readonly mailbox: Mailbox;
  private readonly pending = new Map<string, Pending>();
  private closed = false;

  constructor(
    private readonly connection: Connection,
    prefix: string,
    private readonly timing: Timing,
    private readonly listener: DispatchListener,
  ) {
    const { bullmq, redis } = connection;
    this.mailbox = new Mailbox(redis, prefix);
    // Nothing reads BullMQ's events, and its version check needs INFO.
    const streams = { events: { maxLen: 1 } };
    this.queue = new bullmq.Queue(VERSION, { connection: redis, prefix, streams, skipVersionCheck: true });
    this.queue.on("error", listener.onError);
    void this.collect();
  }

  get idle(): boolean {
    return this.pending.size === 0;
  }

  async dispatch(request: JobRequest, signal: AbortSignal | undefined): Promise<Reply> {
    let job!: Pending;
    const reply = new Promise<Reply>((resolve, reject) => {
      job = { request, resolve, reject, id: "", state: "sending", losses: 0 };
    });
    const abort = (): void => void this.abort(job, signal?.reason).catch(this.listener.onError);
    signal?.addEventListener("abort", abort);
    void this.send(job);
    try {
      return await reply;
    } finally {
      signal?.removeEventListener("abort", abort);
      this.pending.delete(job.id);
      if (job.state === "aborted") this.withdraw(job.id);
    }
  }

  /** Renews the mailbox, and sends again each job that Redis refused or no longer has. */
  async audit(): Promise<void> {
    if (this.idle) return;
    const sent = [...this.pending.values()].filter(({ state }) => state === "sent");
    const [queued, unanswered] = await Promise.all([
      this.queue.getRanges(["wait", "active"], 0, -1).then((ids) => new Set(ids)),
      this.mailbox.unanswered().then((ids) => new Set(ids)),
      this.mailbox.renew(this.timing.expiry),
    ]);
    const missing = sent.filter(({ id }) => !queued.has(id) || !unanswered.has(id));
    // A reply is written before its job leaves either place, so reading the replies last misses none.
    if (missing.length > 0) this.accept(await this.mailbox.storedReplies());
    const lost = new Set(missing);
    for (const job of [...this.pending.values()]) {
      const isLost = job.state === "sent" && lost.has(job);
      if (isLost && ++job.losses > MOST_LOSSES) {
        throw new ExecutorError(
          `Redis at ${this.connection.address} has lost a job ${job.losses} times; check that it evicts no keys, and that the workers do not crash`,
        );
      }
      if (!isLost && job.state !== "refused") continue;
      this.withdraw(job.id);
      void this.send(job);
    }
  }

  /** Rejects every job, and takes all that is left of them out of Redis. */
  async close(reason: Error): Promise<void> {
    this.closed = true;
    const jobs = [...this.pending.values()];
    this.pending.clear();
    for (const { reject } of jobs) reject(reason);
    await Promise.allSettled([this.mailbox.remove(), ...jobs.map(({ id }) => this.queue.remove(id))]);
    await this.queue.close();
  }

  private async send(job: Pending): Promise<void> {
    const id = this.mailbox.newId();
    Object.assign(job, { id, state: "sending" });
    this.pending.set(id, job);
    try {
      // Both go out at once, and in this order.
      await Promise.all([
        this.mailbox.post(id, job.request, this.timing.expiry),
        this.queue.add("fit", {}, { ...JOB_OPTIONS, jobId: id }),
      ]);
      if (job.state === "sending") job.state = "sent";
    } catch (error) {
      // The request is no JSON, which no second try would mend.
      if (error instanceof TypeError) return job.reject(error);
      if (job.state === "sending") job.state = "refused";
      this.listener.onError(error);
    }
  }

  private withdraw(id: string): void {
    this.pending.delete(id);
    Promise.all([this.mailbox.withdraw(id), this.queue.remove(id)]).catch(this.listener.onError);
  }

  private async abort(job: Pending, reason: unknown): Promise<void> {
    job.state = "aborted";
    setTimeout(() => job.reject(reason), this.timing.grace).unref();
    // BullMQ removes only a job that no worker has locked. That may be because it has just been answered.
    if (await this.queue.remove(job.id)) {
      this.accept(await this.mailbox.storedReplies());
      job.reject(reason);
    } else if (this.pending.has(job.id)) await this.mailbox.interrupt(job.id, this.timing.expiry);
  }

  private async collect(): Promise<void> {
    const reader = this.connection.duplicate();
    while (!this.closed) {
      try {
        const replies = await this.mailbox.awaitReplies(reader, this.timing.beat);
        this.accept(replies);
        this.mailbox.discard(reader, replies).catch(this.listener.onError);
      } catch (error) {
        this.listener.onError(error);
        await sleep(this.timing.beat, undefined, { ref: false });
      }
    }
  }

  private accept(replies: readonly StoredReply[]): void {
    for (const { id, reply } of replies) {
      this.pending.get(id)?.resolve(reply);
      if (this.pending.delete(id)) this.listener.onReply();
    }
  }
}
