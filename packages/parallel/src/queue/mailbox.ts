import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { Outcome } from "../outcome.js";
import { VERSION } from "./names.js";

/** What a submitter asks of a worker. */
export interface JobRequest {
  readonly input: unknown;
  /** Seconds that the job may run. */
  readonly timeout?: number | undefined;
}

export type Reply = Outcome | { readonly kind: "timeout" };

/** A reply, the job that it answers, and its place in the stream. */
export interface StoredReply {
  readonly entry: string;
  readonly id: string;
  readonly reply: Reply;
}

type StreamEntry = [entry: string, fields: string[]];

/** Sets a field, so that the hash never exists without an expiry. */
const POST = `
redis.call("HSET", KEYS[1], ARGV[1], ARGV[2])
redis.call("PEXPIRE", KEYS[1], ARGV[3])`;

/** Trades a request for its reply, so that only the first reply counts, and none for a request that was withdrawn. */
const ANSWER = `
local expiry = redis.call("PTTL", KEYS[1])
if redis.call("HDEL", KEYS[1], ARGV[1]) == 0 then return end
redis.call("XADD", KEYS[2], "*", ARGV[1], ARGV[2])
redis.call("PEXPIRE", KEYS[2], math.max(expiry, 1))`;

/**
 * One submitter's requests and replies, which are all that Redis holds of people's decisions. BullMQ carries only ids,
 * since its jobs never expire and its events are shared by all submitters. A job is a request until it is answered, and
 * then a reply until it is collected. Both expire unless the submitter renews them.
 */
export class Mailbox {
  private readonly requests: string;
  private readonly replies: string;
  private issued = 0;

  constructor(
    private readonly redis: Redis,
    prefix: string,
    private readonly submitter: string = randomUUID(),
  ) {
    this.requests = `${prefix}:${VERSION}:requests:${submitter}`;
    this.replies = `${prefix}:${VERSION}:replies:${submitter}`;
  }

  /** The mailbox that issued this id. */
  static of(id: string, redis: Redis, prefix: string): Mailbox {
    return new Mailbox(redis, prefix, id.split(".")[0]);
  }

  // The submitter's side.

  newId(): string {
    return `${this.submitter}.${++this.issued}`;
  }

  async post(id: string, request: JobRequest, expiry: number): Promise<void> {
    await this.redis.eval(POST, 1, this.requests, id, JSON.stringify(request), expiry);
  }

  /** Asks the worker for what it has so far. */
  async interrupt(id: string, expiry: number): Promise<void> {
    await this.redis.eval(POST, 1, this.requests, interruption(id), "", expiry);
  }

  async withdraw(id: string): Promise<void> {
    await this.redis.hdel(this.requests, id, interruption(id));
  }

  unanswered(): Promise<string[]> {
    return this.redis.hkeys(this.requests);
  }

  async storedReplies(): Promise<StoredReply[]> {
    return (await this.redis.xrange(this.replies, "-", "+")).map(storedReplyOf);
  }

  /** Blocks `reader` until there are replies, or the time is up. */
  async awaitReplies(reader: Redis, milliseconds: number): Promise<StoredReply[]> {
    const streams = await reader.xread("BLOCK", milliseconds, "STREAMS", this.replies, "0");
    return (streams?.[0]?.[1] ?? []).map(storedReplyOf);
  }

  /** Goes through `reader`, whose next read then cannot overtake it. */
  async discard(reader: Redis, replies: readonly StoredReply[]): Promise<void> {
    if (replies.length > 0) await reader.xdel(this.replies, ...replies.map(({ entry }) => entry));
  }

  async renew(expiry: number): Promise<void> {
    await Promise.all([this.requests, this.replies].map((key) => this.redis.pexpire(key, expiry)));
  }

  async remove(): Promise<void> {
    await this.redis.del(this.requests, this.replies);
  }

  // The worker's side.

  async request(id: string): Promise<JobRequest | undefined> {
    const text = await this.redis.hget(this.requests, id);
    return text === null ? undefined : JSON.parse(text);
  }

  /** A request is gone once it is answered, withdrawn or expired. */
  async state(id: string): Promise<"wanted" | "interrupted" | "gone"> {
    const [exists, interrupted] = await Promise.all(
      [id, interruption(id)].map((field) => this.redis.hexists(this.requests, field)),
    );
    return !exists ? "gone" : interrupted ? "interrupted" : "wanted";
  }

  async answer(id: string, reply: Reply): Promise<void> {
    await this.redis.eval(ANSWER, 2, this.requests, this.replies, id, JSON.stringify(reply));
  }
}

const interruption = (id: string): string => `${id}:interrupted`;

function storedReplyOf([entry, [id, reply]]: StreamEntry): StoredReply {
  return { entry, id: id!, reply: JSON.parse(reply!) };
}
