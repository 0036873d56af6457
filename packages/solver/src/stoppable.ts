import type { Clock } from "@quantile-io/core/internal";

/** Seconds past the time limit in which a backend may still hand in its best point. */
const OVERTIME_SECONDS = 0.5;
const POLL_MS = 20;

/** A worker that answers one request at a time. */
export interface Thread<Request, Reply> {
  /** Builds the request once the worker is ready, so that the time left which it states is still true. */
  call(request: () => Request): Promise<Reply>;
  stop(): void;
}

/** Runs a backend that cannot be trusted to stop. Its thread starts on demand, and is replaced once ended. */
export class Stoppable<Request, Reply> {
  private thread: Thread<Request, Reply> | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private disposals = 0;

  constructor(private readonly start: () => Thread<Request, Reply>) {}

  /** The reply, or nothing if the call was stopped. */
  async run(request: () => Request, clock: Clock): Promise<Reply | undefined> {
    const { disposals } = this;
    let timer: ReturnType<typeof setInterval> | undefined;
    let abandoned = false;
    // Polling also sees a signal that is only a shared flag, and keeps the process alive while the thread works.
    const stopped = new Promise<undefined>((resolve) => {
      timer = setInterval(() => {
        abandoned ||=
          clock.signal?.aborted || clock.seconds > clock.limit + OVERTIME_SECONDS || disposals !== this.disposals;
        if (abandoned) resolve(undefined);
      }, POLL_MS);
    });
    const turn = this.queue.then(async () => {
      if (abandoned || clock.stopped || disposals !== this.disposals) return undefined;
      this.thread ??= this.start();
      let reply: Reply | undefined;
      try {
        reply = await Promise.race([this.thread.call(request), stopped]);
        return reply;
      } finally {
        if (reply === undefined) this.endThread();
      }
    });
    this.queue = turn.catch(() => {});
    try {
      return await Promise.race([turn, stopped]);
    } finally {
      clearInterval(timer);
    }
  }

  /** Ends the thread, and with it every call under way. */
  dispose(): void {
    this.disposals++;
    this.endThread();
  }

  private endThread(): void {
    this.thread?.stop();
    this.thread = undefined;
  }
}
