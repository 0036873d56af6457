import { InputError } from "@quantile-io/core";
import type { Executor, Job } from "@quantile-io/solver";
import { ExecutorError } from "../executor-error.js";
import { resultOf } from "../outcome.js";
import { Connection, isDenial, isRefusal } from "./connection.js";
import { Dispatcher } from "./dispatcher.js";
import { Heartbeats, type LiveWorkers } from "./heartbeats.js";
import { prefixOf } from "./names.js";
import { type Timing, within } from "./timing.js";

export interface QueueOptions {
  /** `redis://` or `rediss://`. */
  readonly url: string;
  /** The `name` of the solver that the workers must have, such as "highs". */
  readonly solver: string;
  /** Seconds that the queue may go without a worker, or without Redis, before its jobs fail. Default 15. */
  readonly wait?: number;
  readonly onWarning?: (message: string) => void;
}

export interface QueueRunOptions {
  readonly signal?: AbortSignal;
  /** Seconds that a worker may spend on the job. It then ends the job's thread, and `run` rejects with a "TimeoutError". */
  readonly timeout?: number;
}

export interface QueueExecutor extends Executor {
  run(job: Job, options?: QueueRunOptions): Promise<unknown>;
}

const MOST_IN_FLIGHT = 256;

export async function openExecutor(options: QueueOptions, timing: Timing): Promise<QueueExecutor> {
  const submitter = new Submitter(await Connection.open(options.url, timing, options.onWarning), options, timing);
  await within(timing.grace, submitter.inspect());
  return submitter;
}

/** Hands jobs to a dispatcher, and watches for what that would wait out for ever: no Redis, no room in it, or no worker. */
class Submitter implements QueueExecutor {
  private readonly dispatcher: Dispatcher;
  private readonly heartbeats: Heartbeats;
  private readonly watch: NodeJS.Timeout;
  private live: LiveWorkers = { workers: 0, threads: 0, otherVersions: false };
  private sawOtherVersions = false;
  private inspecting = false;
  /** What Redis refused during the inspection under way, and during the one before. */
  private refusals: [now?: ExecutorError, before?: ExecutorError] = [];
  /** How many beats in a row have found trouble and no reply. Unlike a clock, this stands still in a paused process. */
  private troubled = 0;
  private failure: ExecutorError | undefined;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly options: QueueOptions,
    private readonly timing: Timing,
  ) {
    const prefix = prefixOf(options.solver);
    this.heartbeats = new Heartbeats(connection.redis, prefix);
    this.dispatcher = new Dispatcher(connection, prefix, timing, {
      onReply: () => {
        this.troubled = 0;
      },
      onError: (error) => this.notice(error),
    });
    this.watch = setInterval(() => this.check(), timing.beat);
  }

  /** Two jobs for each thread, so that none waits for the network. */
  get concurrency(): number {
    return Math.min(2 * Math.max(1, this.live.threads), MOST_IN_FLIGHT);
  }

  async run(job: Job, { signal, timeout }: QueueRunOptions = {}): Promise<unknown> {
    if (job.kind !== "fit") throw new InputError(`a queue runs only whole fits, not jobs of kind "${job.kind}"`);
    if (this.failure) throw this.failure;
    signal?.throwIfAborted();
    const reply = await this.dispatcher.dispatch({ input: job.input, timeout }, signal);
    if (reply.kind === "timeout") throw new DOMException(`the job ran for more than ${timeout} s`, "TimeoutError");
    return resultOf(reply);
  }

  close(): Promise<void> {
    return this.end(new ExecutorError("the executor is closed"));
  }

  /** Counts the workers, and looks for lost jobs. */
  async inspect(): Promise<void> {
    this.inspecting = true;
    try {
      this.live = await this.heartbeats.live();
      if (this.live.otherVersions && !this.sawOtherVersions) {
        this.sawOtherVersions = true;
        const where = `a worker at ${this.connection.address}`;
        this.options.onWarning?.(`${where} runs another version of qio, so it gets none of these jobs`);
      }
      await this.dispatcher.audit();
    } catch (error) {
      this.notice(error);
    }
    this.refusals = [undefined, this.refusals[0]];
    this.inspecting = false;
  }

  private check(): void {
    const { wait = 15, onWarning } = this.options;
    const { beat } = this.timing;
    this.connection.ping();
    const trouble = this.dispatcher.idle ? undefined : this.trouble();
    this.troubled = trouble ? this.troubled + 1 : 0;
    if (trouble && this.troubled * beat >= wait * 1000) return void this.end(new ExecutorError(trouble));
    // Trouble that lasts one beat is no news.
    if (this.troubled === 2) onWarning?.(`${trouble} (waiting ${wait} s)`);
    if (!this.inspecting) void this.inspect();
  }

  private trouble(): string | undefined {
    const { address, reachable } = this.connection;
    if (!reachable) return `the connection to Redis at ${address} is lost; check that it still runs`;
    const refusal = this.refusals[0] ?? this.refusals[1];
    if (refusal || this.live.workers > 0) return refusal?.message;
    const remedy = `start one with "qio worker --queue URL --solver ${this.options.solver}"`;
    return `no worker ${this.sawOtherVersions ? "of this version " : ""}serves the queue at ${address}; ${remedy}`;
  }

  /** Any other error comes from a lost connection, which the pings report. */
  private notice(error: unknown): void {
    if (error instanceof ExecutorError) void this.end(error);
    else if (isRefusal(error)) {
      this.refusals[0] = this.connection.refusal(error);
      if (isDenial(error)) void this.end(this.refusals[0]);
    }
  }

  private end(reason: ExecutorError): Promise<void> {
    const { connection, timing } = this;
    this.failure ??= reason;
    clearInterval(this.watch);
    // Tidying up must not wait for a Redis that has gone. What it keeps then expires.
    this.closing ??= within(connection.reachable ? timing.grace : 0, this.dispatcher.close(reason))
      .catch(() => {})
      .then(() => connection.close());
    return this.closing;
  }
}
