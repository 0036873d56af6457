import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { VERSION } from "./names.js";

interface Heartbeat {
  readonly version: string;
  /** 0 for a worker that is only finishing the jobs in hand. */
  readonly threads: number;
}

export interface LiveWorkers {
  /** The live workers of this version. */
  readonly workers: number;
  readonly threads: number;
  /** Whether workers of another version are alive too. */
  readonly otherVersions: boolean;
}

/** The live workers of one solver. Each renews a key that expires, so Redis's clock alone says who is alive. */
export class Heartbeats {
  private readonly members: string;
  private readonly own: string;

  constructor(
    private readonly redis: Redis,
    private readonly prefix: string,
  ) {
    this.members = `${prefix}:workers`;
    this.own = `${prefix}:worker:${randomUUID()}`;
  }

  /** Counts this worker as alive for the next `lease` milliseconds. */
  async beat(threads: number, lease: number): Promise<void> {
    const { redis, members, own } = this;
    const heartbeat: Heartbeat = { version: VERSION, threads };
    await Promise.all([redis.set(own, JSON.stringify(heartbeat), "PX", lease), redis.sadd(members, own)]);
  }

  async leave(): Promise<void> {
    await Promise.all([this.redis.del(this.own), this.redis.srem(this.members, this.own)]);
  }

  async live(): Promise<LiveWorkers> {
    const { redis, members } = this;
    const keys = await redis.smembers(members);
    // The first release's workers have no heartbeat, but their BullMQ keeps setting this key.
    const [unversioned, ...values] = await redis.mget(`${this.prefix}:stalled-check`, ...keys);
    const dead = keys.filter((_, at) => values[at] === null);
    if (dead.length > 0) await redis.srem(members, ...dead);
    const live = values.flatMap((value): Heartbeat[] => (value === null ? [] : [JSON.parse(value)]));
    const ours = live.filter(({ version }) => version === VERSION);
    return {
      workers: ours.length,
      threads: ours.reduce((sum, { threads }) => sum + threads, 0),
      otherVersions: unversioned !== null || ours.length < live.length,
    };
  }
}
