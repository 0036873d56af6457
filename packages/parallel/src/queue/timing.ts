/** The queue's intervals, in milliseconds. */
export interface Timing {
  /** Between heartbeats, and between a submitter's checks. */
  readonly beat: number;
  /** How long a heartbeat or a job's lock lasts unless it is renewed. Fits run on other threads, so it can be short. */
  readonly lease: number;
  /** How long an answer that is due may take: from Redis, or from an aborted job. */
  readonly grace: number;
  /** A connection that owes an answer for this long is replaced. A network can fail without closing it. */
  readonly silence: number;
  /** How long Redis keeps the inputs and results of a submitter that has stopped renewing them. */
  readonly expiry: number;
}

export const TIMING: Timing = { beat: 500, lease: 6000, grace: 3000, silence: 10_000, expiry: 300_000 };

/** Settles as `work` does, or gives `undefined` once the time is up. */
export async function within<T>(milliseconds: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), milliseconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
