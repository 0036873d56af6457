import type { Worker } from "bullmq";
import { ExecutorError } from "../executor-error.js";
import { loadSolver } from "../modules.js";
import { type ThreadExecutor, threadExecutor } from "../threads.js";
import { Connection, isDenial, isRefusal } from "./connection.js";
import { Heartbeats } from "./heartbeats.js";
import { JobRunner } from "./job-runner.js";
import { fitInputParser } from "./job-schema.js";
import { prefixOf, VERSION } from "./names.js";
import { PauseClock } from "./pause-clock.js";
import { type Timing, within } from "./timing.js";

export interface WorkerOptions {
  /** `redis://` or `rediss://`. */
  readonly url: string;
  /** The adapter: a package name, a path or a file URL. The worker serves the queue of this solver. */
  readonly solver: string;
  /** How many jobs run at once. Default: all cores. */
  readonly threads?: number;
  readonly onJob?: (state: "started" | "finished") => void;
  readonly onWarning?: (message: string) => void;
  /** Called once the worker has closed itself, because Redis denies it a right that it needs. Default: a warning. */
  readonly onFailure?: (error: ExecutorError) => void;
}

export interface QueueWorker {
  /** The queue's URL without its credentials. */
  readonly address: string;
  /** Finishes the jobs in hand and takes no more. */
  close(): Promise<void>;
}

/** How often a job may lose its lock before BullMQ gives it up. Its submitter then sends it again. */
const MOST_STALLS = 3;
/** An idle worker looks for jobs this often, in case the call that was meant for it went to a frozen one. */
const IDLE_SECONDS = 2;

export async function openWorker(options: WorkerOptions, timing: Timing): Promise<QueueWorker> {
  const threads = threadExecutor({ solver: options.solver, threads: options.threads });
  const solver = await loadSolver(options.solver);
  await solver.dispose?.();
  const parseFitInput = await fitInputParser();
  const connection = await Connection.open(options.url, timing, options.onWarning);
  const { redis } = connection;
  const prefix = prefixOf(solver.name);
  const pauses = new PauseClock(timing.grace);
  const runner = new JobRunner({ redis, prefix, threads, parseFitInput, pauses, onJob: options.onJob });
  const worker = new RedisWorker(connection, prefix, runner, threads, options, timing);
  await worker.start();
  return worker;
}

/** Feeds a job runner from BullMQ, and keeps up a heartbeat until the last job in hand is answered. */
class RedisWorker implements QueueWorker {
  readonly address: string;
  private readonly heartbeats: Heartbeats;
  private readonly consumer: Worker;
  private pulse: NodeJS.Timeout | undefined;
  /** Every retry fails in the same way, so each trouble is told once between outages. */
  private readonly told = new Set<string>();
  private closing: Promise<void> | undefined;
  /** Set while closing: stops waiting for the jobs in hand. */
  private giveUp: (() => void) | undefined;

  constructor(
    private readonly connection: Connection,
    prefix: string,
    private readonly runner: JobRunner,
    private readonly threads: ThreadExecutor,
    private readonly options: WorkerOptions,
    private readonly timing: Timing,
  ) {
    const { bullmq, redis } = connection;
    this.address = connection.address;
    this.heartbeats = new Heartbeats(redis, prefix);
    this.consumer = new bullmq.Worker(VERSION, (job) => runner.take(job), {
      connection: redis,
      prefix,
      autorun: false,
      concurrency: threads.concurrency,
      lockDuration: timing.lease,
      lockRenewTime: Math.ceil(timing.lease / 3),
      stalledInterval: Math.ceil(timing.lease / 3),
      maxStalledCount: MOST_STALLS,
      runRetryDelay: timing.beat,
      drainDelay: IDLE_SECONDS,
      skipVersionCheck: true,
      // Whatever a job asks for, nothing of it stays behind.
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    this.consumer.on("error", (error) => this.notice(error)).on("failed", (_job, error) => this.notice(error));
  }

  async start(): Promise<void> {
    const { connection, consumer, timing } = this;
    try {
      const ready = await within(timing.silence, Promise.all([consumer.waitUntilReady(), this.beat()]));
      if (!ready) throw new Error("no answer");
    } catch (error) {
      await this.release();
      if (isRefusal(error)) throw connection.refusal(error);
      throw new ExecutorError(`the connection to Redis at ${this.address} is lost; check that it still runs`);
    }
    this.pulse = setInterval(() => this.check(), timing.beat);
    consumer.run().catch((error) => this.notice(error));
  }

  close(): Promise<void> {
    this.closing ??= new Promise<void>((resolve) => {
      this.giveUp = resolve;
      this.consumer.close().then(resolve, () => resolve());
    }).then(() => this.release());
    return this.closing;
  }

  private beat(): Promise<void> {
    return this.heartbeats.beat(this.closing ? 0 : this.threads.concurrency, this.timing.lease);
  }

  private check(): void {
    const { connection, runner, timing } = this;
    connection.ping();
    runner.tick();
    const lost = `the connection to Redis at ${this.address} is lost; trying again`;
    if (connection.reachable) {
      if (this.told.has(lost)) this.told.clear();
      Promise.all([this.beat(), runner.review()]).catch((error) => this.notice(error));
      if (this.consumer.isPaused() && !this.closing) void this.consumer.resume();
    } else {
      this.tell(lost);
      // By then the locks have expired, and other workers will get the jobs.
      if (runner.idle || connection.silentFor >= timing.lease) this.giveUp?.();
    }
  }

  /** Other errors are a lost connection, which the pings report, or a lost lock, which costs no reply. */
  private notice(error: unknown): void {
    if (!isRefusal(error)) return;
    const refusal = this.connection.refusal(error);
    // Until the next beat. BullMQ would ask again at once, as fast as Redis can refuse.
    void this.consumer.pause(true);
    if (isDenial(error) && !this.closing) this.fail(refusal);
    else this.tell(refusal.message);
  }

  private fail(error: ExecutorError): void {
    const { onFailure = ({ message }) => this.tell(message) } = this.options;
    void this.close().then(() => onFailure(error));
    this.giveUp?.();
  }

  private tell(trouble: string): void {
    if (!this.told.has(trouble)) this.options.onWarning?.(trouble);
    this.told.add(trouble);
  }

  /** Lets go of everything that keeps the process alive, without waiting for a Redis that has gone. */
  private async release(): Promise<void> {
    const { connection, timing } = this;
    clearInterval(this.pulse);
    if (connection.reachable) await within(timing.grace, this.heartbeats.leave()).catch(() => {});
    // First the connection, so that an abandoned job is never marked as done.
    connection.close();
    this.runner.abandon();
    this.consumer.close(true).catch(() => {});
    await this.threads.close();
  }
}
