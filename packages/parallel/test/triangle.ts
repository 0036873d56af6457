import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineModel, type Observation } from "@quantile-io/core";
import { onTestFinished } from "vitest";

export const model = defineModel({
  variables: { x: {}, y: {} },
  constraints: { total: { coefficients: { x: 1, y: 1 }, upper: 4 } },
});

export function near(x: number, y: number, person = "ada"): Observation[] {
  return [0.1, -0.1, 0.2].map((noise) => ({ values: { x: x + noise, y: y - noise }, labels: { person } }));
}

export function fitJob(options: object = {}, more: object = {}) {
  return { kind: "fit", input: { model, observations: near(4, 0), options: { tau: 0.5, ...options }, ...more } };
}

/** Threads run built code, so they load the built adapter. */
export const highsModule = new URL("../../solver-highs/dist/index.js", import.meta.url).href;

/** An adapter for HiGHS that first runs some code on each worker thread. That code may use `fs` and `marker`. */
export function adapterWith(code: string) {
  const folder = mkdtempSync(join(tmpdir(), "qio-"));
  onTestFinished(() => rmSync(folder, { recursive: true, maxRetries: 5 }));
  const [solver, marker] = [join(folder, "adapter.mjs"), join(folder, "marker")];
  writeFileSync(
    solver,
    `import fs from "node:fs";
    import { isMainThread } from "node:worker_threads";
    import highs from "${highsModule}";
    const marker = ${JSON.stringify(marker)};
    export default async () => {
      const solver = await highs();
      if (!isMainThread) { ${code} }
      return solver;
    };`,
  );
  return { solver, marker };
}

/** For `adapterWith`: holds the thread, deaf to messages, from making the marker until the test removes it. */
export const HOLD = `fs.writeFileSync(marker, "");
  while (fs.existsSync(marker)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);`;
