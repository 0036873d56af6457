import { InputError } from "@quantile-io/core";
import type { Redis } from "ioredis";
import { ExecutorError } from "../executor-error.js";
import { locate } from "../modules.js";
import { parseAddress } from "./address.js";
import { type Timing, within } from "./timing.js";

/** What `reconnectOnError` gives to have the command sent again on the new connection. */
const RESEND = 2;

type Warn = ((message: string) => void) | undefined;

/** A link to Redis that is restored whenever it is lost, until it is closed. */
export class Connection {
  /** How many pings have been sent since Redis last answered one. Unlike a clock, this stands still in a paused process. */
  private unanswered = 0;
  private readonly duplicates: Redis[] = [];

  private constructor(
    readonly bullmq: typeof import("bullmq"),
    readonly redis: Redis,
    /** The URL without its credentials. */
    readonly address: string,
    private readonly timing: Timing,
    private readonly closed: AbortController,
  ) {}

  /** Loads BullMQ and connects. The first attempt must succeed. */
  static async open(url: string, timing: Timing, onWarning: Warn): Promise<Connection> {
    const { shown, options } = parseAddress(url, onWarning);
    const [bullmq, { Redis }] = await Promise.all([
      loadPeer<typeof import("bullmq")>("bullmq"),
      loadPeer<typeof import("ioredis")>("ioredis"),
    ]);
    const closed = new AbortController();
    const redis = new Redis({
      ...options,
      maxRetriesPerRequest: null,
      retryStrategy: () => (closed.signal.aborted ? null : timing.beat),
      socketTimeout: timing.silence,
      disconnectTimeout: timing.beat,
      // The ready check needs INFO, which a restricted user lacks. A Redis that is still loading says so itself.
      enableReadyCheck: false,
      // After a failover, the address leads to the new primary.
      reconnectOnError: ({ message }) => (message.startsWith("LOADING") ? RESEND : message.startsWith("READONLY")),
    });
    // ioredis adds a listener for each command that it is to send again, and Node would take that for a leak.
    redis.on("connect", () => redis.stream.setMaxListeners(0));
    const connection = new Connection(bullmq, redis, shown, timing, closed);
    await connection.greet(onWarning).catch((error: NodeJS.ErrnoException) => {
      connection.close();
      if (isDenial(error)) throw connection.refusal(error);
      throw new ExecutorError(`cannot reach Redis at ${shown} (${causeOf(error)}); ${remedyFor(error, !!options.tls)}`);
    });
    return connection;
  }

  private async greet(onWarning: Warn): Promise<void> {
    const { redis } = this;
    // The listener stays, to absorb later errors.
    const failed = new Promise<never>((_, reject) => redis.on("error", reject));
    const answer = Promise.all([redis.info("memory").catch(() => ""), redis.ping()]);
    const [memory] = (await within(this.timing.silence, Promise.race([answer, failed]))) ?? [];
    if (memory === undefined) throw new Error("no answer");
    const policy = /^maxmemory_policy:(\S+)/m.exec(memory)?.[1] ?? "noeviction";
    if (policy === "noeviction") return;
    onWarning?.(
      `Redis at ${this.address} drops jobs when it is full, since its maxmemory-policy is ${policy}; set that to noeviction`,
    );
  }

  /** Call once in each beat. */
  ping(): void {
    this.unanswered++;
    const answered = (): void => {
      this.unanswered = 0;
    };
    if (this.redis.status === "ready") this.redis.ping().then(answered, (error) => isRefusal(error) && answered());
  }

  /** For how many milliseconds Redis has not answered a ping. */
  get silentFor(): number {
    return Math.max(0, this.unanswered - 1) * this.timing.beat;
  }

  get reachable(): boolean {
    return this.redis.status === "ready" && this.silentFor < this.timing.grace;
  }

  /** A second client, for commands that block. It closes with this one. */
  duplicate(): Redis {
    const client = this.redis.duplicate().on("error", () => {});
    this.duplicates.push(client);
    return client;
  }

  /** Says in words why Redis refused a command. */
  refusal(error: Error): ExecutorError {
    const remedy = isDenial(error)
      ? "; give its user the rights that docs/groups.md lists"
      : /\bOOM\b/.test(error.message)
        ? "; give it more memory"
        : "";
    const reason = error.message.replace(/\.? script: \w+, on @user_script.*/s, "");
    return new ExecutorError(`Redis at ${this.address} refused a command (${reason})${remedy}`);
  }

  close(): void {
    this.closed.abort();
    for (const client of [this.redis, ...this.duplicates]) if (client.status !== "end") client.disconnect();
  }
}

/** Redis was reached, and said no. */
export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.name === "ReplyError";
}

/** A refusal that waiting will not mend: the user lacks a right, or the server a command. */
export function isDenial(error: unknown): boolean {
  return (
    isRefusal(error) && /NOPERM|user executing the script|ACL failure|unknown (Redis )?command/i.test(error.message)
  );
}

function causeOf({ code, message }: NodeJS.ErrnoException): string {
  return code ?? (message.startsWith("Socket timeout") ? "no answer" : message);
}

function remedyFor(error: NodeJS.ErrnoException, tls: boolean): string {
  const cause = causeOf(error);
  if (/NOAUTH|WRONGPASS/.test(cause)) return "check the password";
  if (/DB index/.test(cause)) return "check the number of the database";
  if (/ALTNAME/.test(cause)) return "use the host name that its certificate is for";
  if (/CERT|SIGNATURE/.test(cause)) return "name the certificate of its authority in NODE_EXTRA_CA_CERTS";
  const check = "check that it runs at that address";
  if (!/no answer|ECONNRESET|EPIPE|ETIMEDOUT|SSL/.test(cause)) return check;
  return `${check}, and write ${tls ? "redis:// if it has no TLS" : "rediss:// if it has TLS"}`;
}

async function loadPeer<Module>(name: string): Promise<Module> {
  const url = await locate(name);
  if (url === undefined)
    throw new InputError(`a queue needs ${name}, which is not installed; run "npm install bullmq ioredis"`);
  return import(url);
}
