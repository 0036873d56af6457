import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installAlone, qio } from "./qio.js";

test("bytecode is used again, unless it is stale, cut short or cannot be kept", async () => {
  const main = installAlone();
  const [chunk, cache] = [join(main, "../main.chunk.cjs"), join(main, "../../node_modules/.cache/qio")];
  const help = async () => (await qio(["fit", "--help"], { main })).stdout;
  const overview = async () => (await qio(["--help"], { main })).stdout;
  const files = () => readdirSync(cache).map((name) => join(cache, name));
  const stamps = () => files().map((file) => statSync(file).mtimeMs);

  const first = await help();
  expect(first).toContain("Usage: qio fit");
  const written = stamps();
  expect(written.length).toBeGreaterThan(1);
  expect([await help(), stamps()]).toEqual([first, written]);

  for (const file of files()) truncateSync(file, statSync(file).size - 100);
  expect(await help()).toBe(first);

  // V8 alone would not notice a change that keeps the length.
  writeFileSync(chunk, readFileSync(chunk, "utf8").replace("Start with:", "Begin with:"));
  expect(await overview()).toContain("Begin with:");

  rmSync(cache, { recursive: true });
  writeFileSync(cache, "");
  expect(await help()).toBe(first);
});
