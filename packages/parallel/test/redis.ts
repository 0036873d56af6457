import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import { onTestFinished, type TestContext, vi } from "vitest";

const installed = spawnSync("redis-server", ["--version"]).status === 0;

export const eventually = (holds: () => unknown) => vi.waitUntil(holds, { timeout: 90_000, interval: 20 });

export function skipWithoutRedis({ skip, task }: TestContext): void {
  if (installed) return;
  process.stderr.write(`Skipped, since redis-server is not installed: ${task.name}\n`);
  skip("redis-server is not installed");
}

export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

export async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server);
  await new Promise((closed) => server.close(closed));
  return port;
}

function folder(): string {
  const path = mkdtempSync(join(tmpdir(), "qio-redis-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true, maxRetries: 5 }));
  return path;
}

/** The files of a new self-signed certificate for localhost. */
export function certificate() {
  const dir = folder();
  const [cert, key] = [join(dir, "cert.pem"), join(dir, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost";
  const names = ["-addext", "subjectAltName=DNS:localhost"];
  execFileSync("openssl", [...request.split(" "), ...names, "-out", cert, "-keyout", key], { stdio: "ignore" });
  return { cert, key };
}

/** A server of this test's own on loopback, which is stopped when the test ends. `settings` are as in redis.conf. */
export async function startRedis(settings: Record<string, string | number> = {}) {
  const cwd = folder();
  const password = `not-for-printing-${randomUUID()}`;
  let port: number;
  let server: ReturnType<typeof spawn>;
  /** Whether it started. Another process may have taken the port. */
  const launch = () => {
    const all = { bind: "127.0.0.1", port, save: "", requirepass: password, ...settings };
    const flags = Object.entries(all).flatMap(([name, value]) => [`--${name}`, `${value}`]);
    server = spawn("redis-server", flags, { cwd });
    let log = "";
    return new Promise<boolean>((settle) => {
      server.stdout!.on("data", (text) => {
        log += text;
        if (log.includes("Ready to accept")) settle(true);
      });
      server.on("exit", () => settle(false));
    });
  };
  const stop = async (signal: NodeJS.Signals = "SIGKILL") => {
    if (server.kill(signal)) await once(server, "exit");
  };
  onTestFinished(() => stop());
  for (let tries = 1; ; tries++) {
    port = await freePort();
    if (await launch()) break;
    if (tries === 3) throw new Error("redis-server did not start");
  }

  const url = `redis://:${password}@127.0.0.1:${port}`;
  const client = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => 50 }).on("error", () => {});
  onTestFinished(() => client.disconnect());
  return {
    url,
    port,
    client,
    stop,
    start: () => eventually(launch),
    freeze: () => void server.kill("SIGSTOP"),
    /** Adds a user with these rules, and gives its URL. */
    async user(rules: string, name = "guest") {
      await client.call("ACL", "SETUSER", name, "on", `>${password}`, ...rules.split(" "));
      return `redis://${name}:${password}@127.0.0.1:${port}`;
    },
    /** The keys that hold any row of a table, or any fit. */
    async keysWithDecisions() {
      const readers = {
        string: (key) => client.get(key),
        hash: (key) => client.hgetall(key),
        list: (key) => client.lrange(key, 0, -1),
        set: (key) => client.smembers(key),
        zset: (key) => client.zrange(key, "0", "-1"),
        stream: (key) => client.xrange(key, "-", "+"),
        none: () => "",
      };
      const keys = await client.keys("*");
      const contents = await Promise.all(keys.map(async (key) => readers[await client.type(key)](key)));
      return keys.filter((_, at) => /observations|values|decision/.test(JSON.stringify(contents[at])));
    },
  };
}

/** The rules that docs/groups.md gives for a restricted user. */
export function documentedRights(): string {
  const docs = readFileSync(new URL("../../../docs/groups.md", import.meta.url), "utf8");
  return /^ACL SETUSER qio on >PASSWORD (.*)$/m.exec(docs)![1];
}

/** Passes what `server` accepts on to a Redis of this test. `silence` makes some connections drop all, and stay open. */
export async function relay(redisPort: number, server: Server = createServer(), event = "connection") {
  const links = new Set<{ near: Socket; far: Socket; sent: string }>();
  server.on(event, (near: Socket) => {
    const link = { near, far: connect(redisPort, "127.0.0.1"), sent: "" };
    links.add(link);
    near.on("data", (data) => {
      link.sent += data;
    });
    near.pipe(link.far).pipe(near);
    for (const end of [near, link.far]) end.on("error", () => {});
    near.on("close", () => link.far.destroy());
  });
  onTestFinished(() => {
    server.close();
    for (const { near } of links) near.destroy();
  });
  return {
    port: await listen(server),
    /** Gives how many connections have sent something that matches. */
    silence(sent: RegExp) {
      const chosen = [...links].filter((link) => sent.test(link.sent));
      for (const { near, far } of chosen) [near.unpipe(far), far.unpipe(near)];
      return chosen.length;
    },
  };
}
