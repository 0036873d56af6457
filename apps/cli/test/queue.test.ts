import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { pathToFileURL } from "node:url";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { queueKey } from "../../../packages/parallel/test/fleet.js";
import {
  certificate,
  eventually,
  freePort,
  listen,
  relay,
  skipWithoutRedis,
  startRedis,
} from "../../../packages/parallel/test/redis.js";
import { withoutPasswords } from "../src/terminal/text.js";
import { byPerson, expected, parseLines, people } from "./people.js";
import { highsAdapter, qio, scratch, signalAfter, start } from "./qio.js";

const STUCK = {
  "stuck.mjs": `
    import { isMainThread } from "node:worker_threads";
    import highs from "${pathToFileURL(highsAdapter)}";
    export default () => (isMainThread ? highs() : new Promise(() => {}));`,
};
const through = (url: string) => [...byPerson, "--queue", url, "--queue-wait", "100"];

test("an unreachable Redis is named, without its password", async () => {
  const address = `127.0.0.1:${await freePort()}`;
  const { code, stderr } = await qio(through(`redis://:hunter2@${address}`), { cwd: scratch(people(3)) });
  expect(code).toBe(1);
  expect(stderr).toBe(
    `qio: cannot reach Redis at redis://${address} (ECONNREFUSED); check that it runs at that address\n`,
  );
});

test("a mistyped flag does not repeat the password either", async () => {
  const { code, stderr } = await qio([...byPerson, "--queu=redis://:hun ter/2@x@db.example:1"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("--queu=redis://db.example:1")]);
});

test.each([
  'at redis://db.example:1; run "npm install @quantile-io/solver-glpk"',
  '"file:///lib/@scope/adapter.js" failed for ada@example.org',
])("the password's mask leaves %s whole", (message) => {
  expect(withoutPasswords(message, ["redis://:pw@db.example:1", "file:///lib/@scope/adapter.js"])).toBe(message);
});

test("REDISS:// in capitals sends nothing in the clear", async () => {
  const heard: Buffer[] = [];
  const server = createServer((socket) => socket.once("data", (data) => heard.push(data) && socket.destroy()));
  onTestFinished(() => void server.close());
  const url = `REDISS://:hunter2@127.0.0.1:${await listen(server)}`;
  const { code, stderr } = await qio(through(url), { cwd: scratch(people(3)) });
  expect([code, stderr]).toEqual([1, expect.stringContaining("write redis:// if it has no TLS")]);
  const TLS_HANDSHAKE = 0x16;
  expect(new Set(heard.map((data) => data[0]))).toEqual(new Set([TLS_HANDSHAKE]));
});

describe("on a real Redis", () => {
  beforeEach(skipWithoutRedis);

  test("Redis's own TLS works, with a certificate that is trusted and for its name", async () => {
    const { cert, key } = certificate();
    const port = await freePort();
    const tls = { "tls-port": port, "tls-cert-file": cert, "tls-key-file": key, "tls-auth-clients": "no" };
    const url = `REDISS://:${new URL((await startRedis(tls)).url).password}@localhost:${port}?family=4`;
    const [cwd, env] = [scratch(people(3)), { NODE_EXTRA_CA_CERTS: cert }];
    const worker = start(["worker", "--queue", url, "--threads", "1"], { cwd, env });
    expect(parseLines((await qio(through(url), { cwd, env })).stdout)).toMatchObject(expected(3));
    expect(worker.output.stderr).toContain(`Serving rediss://localhost:${port} `);
    expect((await qio(through(url), { cwd })).stderr).toContain("NODE_EXTRA_CA_CERTS");
    const byAddress = url.replace("localhost", "127.0.0.1");
    expect((await qio(through(byAddress), { cwd, env })).stderr).toContain("the host name that its certificate is for");
  });

  test("every connection tells a TLS proxy the server's name", async () => {
    const redis = await startRedis();
    const { cert, key } = certificate();
    const proxy = createTlsServer({ cert: readFileSync(cert), key: readFileSync(key) });
    const names = new Set();
    proxy.on("secureConnection", ({ servername }) => names.add(servername));
    const { port } = await relay(redis.port, proxy, "secureConnection");
    const url = `rediss://:${new URL(redis.url).password}@localhost:${port}?family=4&db=2`;
    const options = { cwd: scratch(people(3)), env: { NODE_EXTRA_CA_CERTS: cert } };
    start(["worker", "--queue", url, "--threads", "1"], options);
    expect(parseLines((await qio(through(url), options)).stdout)).toMatchObject(expected(3));
    expect(names).toEqual(new Set(["localhost"]));
    expect((await redis.client.info("keyspace")).match(/^db\d+/gm)).toEqual(["db2"]);
  });

  test("a queue with no worker says how to start one", async () => {
    const url = `${(await startRedis()).url}?tls=false`;
    const { code, stderr } = await qio([...byPerson, "--queue", url, "--queue-wait", "1"], { cwd: scratch(people(3)) });
    expect(code).toBe(1);
    expect(stderr).toMatch(/no worker serves .* "qio worker --queue URL --solver highs"/);
  });

  test.each(["~other:* +@all", "~* +@all -@blocking"])(
    "a worker whose user has %s ends, and says why",
    async (rights) => {
      const url = await (await startRedis()).user(rights);
      const { code, stderr } = await qio(["worker", "--queue", url]);
      expect([code, stderr]).toEqual([1, expect.stringMatching(/qio: Redis at .* \(NOPERM.*give its user the rights/)]);
    },
  );

  test("SIGTERM to the submitter takes its jobs out of Redis, and off the workers", async () => {
    const { url, client, keysWithDecisions } = await startRedis();
    const cwd = scratch({ ...people(9), ...STUCK });
    start(["worker", "--queue", url, "--threads", "1", "--solver", "./stuck.mjs"], { cwd });
    const submitter = start(through(url), { cwd });
    await eventually(() => client.llen(queueKey("active")));
    expect(await keysWithDecisions()).toHaveLength(1);
    submitter.child.kill("SIGTERM");
    expect(await submitter.finished).toMatchObject({ signal: "SIGTERM", stdout: "" });
    expect(await keysWithDecisions()).toEqual([]);
    await eventually(async () => (await client.exists(queueKey("wait"), queueKey("active"))) === 0);
  });

  test("every group appears once though the submitter and a worker are killed", async () => {
    const { url, client, keysWithDecisions } = await startRedis();
    const cwd = scratch({ ...people(120), ...STUCK });
    const out = join(cwd, "fits.jsonl");
    const submit = (env = {}) => start([...through(url), "--out", out], { cwd, env });
    const serve = (...flags: string[]) => start(["worker", "--queue", url, ...flags], { cwd });

    const [first, killed] = [serve("--threads", "1"), submit(signalAfter("appendFileSync", "SIGKILL"))];
    expect((await killed.finished).signal).toBe("SIGKILL");
    first.child.kill("SIGTERM");
    expect((await first.finished).code).toBe(0);

    // The killed submitter left at most two jobs, so the third that this worker holds is the new submitter's.
    const [stuck, restarted] = [serve("--threads", "3", "--solver", "./stuck.mjs"), submit()];
    await eventually(async () => (await client.llen(queueKey("active"))) === 3);
    stuck.child.kill("SIGKILL");
    const last = serve("--threads", "1");

    const { code, stderr } = await restarted.finished;
    expect([code, stderr]).toEqual([0, expect.stringMatching(/^Resuming.*120 groups: 120 optimal/s)]);
    expect(readFileSync(out, "utf8")).toBe((await qio(byPerson, { cwd })).stdout);
    // Only the killed submitter's can be left, to expire.
    for (const key of await keysWithDecisions()) expect(await client.ttl(key)).toBeGreaterThan(0);
    expect(stderr + last.output.stderr).not.toContain(new URL(url).password);
  });
});
