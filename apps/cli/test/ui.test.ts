import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { built, qio, start } from "./qio.js";

async function serve() {
  const { output, child, finished } = start(["ui"]);
  await vi.waitFor(() => expect(output.stdout).toMatch(/\n/), { timeout: 60_000 });
  return { address: new URL(output.stdout), child, finished };
}

/** Unlike `fetch`, this sends the path as it is written. */
const statusOf = ({ hostname, port }, path, method = "GET", headers = {}) =>
  new Promise((resolve, reject) =>
    request({ hostname, port, path, method, headers }, (response) => resolve(response.resume().statusCode))
      .on("error", reject)
      .end(),
  );

test("it serves each of the app's files on loopback, and nothing else", async () => {
  const { address, child, finished } = await serve();
  expect(address.hostname).toBe("127.0.0.1");
  expect(await (await fetch(`${address}?from=here`)).text()).toBe(readFileSync(join(built, "ui/index.html"), "utf8"));
  for (const name of readdirSync(join(built, "ui/assets"))) {
    const response = await fetch(`${address}assets/${name}`);
    expect(response.headers.get("content-type"), name).not.toBe("application/octet-stream");
    expect((await response.arrayBuffer()).byteLength).toBe(readFileSync(join(built, "ui/assets", name)).length);
  }
  for (const path of ["/../main.js", "/%2e%2e/main.js", "/assets/", "/main.js", "/package.json", "/%", "/__proto__"]) {
    expect(await statusOf(address, path), path).toBe(404);
  }
  expect(await statusOf(address, "/", "POST")).toBe(405);
  const hosts = { "localhost:9000": 200, "[::1]": 200, "site.example": 403, "localhost.site.example": 403 };
  for (const [host, status] of Object.entries(hosts))
    expect(await statusOf(address, "/", "GET", { host })).toBe(status);
  child.kill("SIGINT");
  expect((await finished).signal).toBe("SIGINT");
});

test("a port that is taken is refused, with the remedy", async () => {
  const { port } = (await serve()).address;
  expect(await qio(["ui", "--port", port])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: `qio: --port ${port} is in use; give another, or leave it out\n`,
  });
});

test("the app carries its libraries' licences, and nothing under the GPL", () => {
  const licences = readFileSync(join(built, "ui/licences.txt"), "utf8");
  for (const name of ["highs", "preact", "@observablehq/plot"])
    expect(licences).toMatch(new RegExp(`^${name} \\d`, "m"));
  expect(licences).not.toMatch(/glpk|GPL/);
});
