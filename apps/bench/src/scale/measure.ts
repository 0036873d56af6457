import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type ByName, type Fit, InputError, type Model, type Observation } from "@quantile-io/core";
import { solve } from "@quantile-io/geometry";
import { readFit } from "@quantile-io/io";
import type { Solver } from "@quantile-io/solver";
import { writeCase } from "../cases.js";
import { builtFile, inRepository } from "../machine.js";
import { network, noisyCopies } from "./network.js";

export interface ScaleOptions {
  readonly rows: number;
  readonly seed: number;
  readonly timeLimit: number;
}

/** Of a whole process, with its reading and writing. */
export interface Usage {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

export interface SizeResult {
  readonly variables: number;
  readonly solve: Usage;
  readonly fit: Usage;
  readonly status: Fit["status"];
  readonly stopped: Fit["stopped"];
  /** The quorum's distance from the fitted cost's optimum, over its distance from the true one. */
  readonly distanceRatio: number | null;
}

const THETA = 0.75;
/** The exit codes of a command that has an answer to give: a result, or that there is none. */
const ANSWERED = [0, 3];

/** Times `qio solve` and `qio fit` on one generated network. */
export async function measureSize(variables: number, options: ScaleOptions, solver: Solver): Promise<SizeResult> {
  const model = network(variables, options.seed);
  const truth = await optimumOf(model, solver);
  const observations = noisyCopies(truth, options.rows, options.seed);
  const folder = mkdtempSync(join(tmpdir(), "qio-scale-"));
  try {
    await writeCase(folder, { model, observations });
    const flags = ["--theta", String(THETA), "--time-limit", String(options.timeLimit), "--out", "fit.json"];
    const usages = {
      solve: usageOf(["solve", "model.lp"], folder),
      fit: usageOf(["fit", "model.lp", "observations.csv", ...flags], folder),
    };
    const fit = await readFit(readFileSync(join(folder, "fit.json")));
    const fitted = "cost" in fit && (await optimumOf({ ...model, objective: fit.cost }, solver));
    const distanceRatio = fitted ? quorumDistance(observations, fitted) / quorumDistance(observations, truth) : null;
    return { variables, ...usages, status: fit.status, stopped: fit.stopped, distanceRatio };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function optimumOf(model: Model, solver: Solver): Promise<ByName> {
  const best = await solve(model, { solver });
  if (best.status !== "optimal") throw new Error(`a generated network is ${best.status}`);
  return best.decision;
}

function quorumDistance(observations: readonly Observation[], decision: ByName): number {
  const names = Object.keys(decision);
  const distances = Float64Array.from(observations, ({ values }) =>
    names.reduce((most, name) => Math.max(most, Math.abs(values[name]! - decision[name]!)), 0),
  );
  return distances.sort()[Math.ceil(THETA * observations.length) - 1]!;
}

export function usageOf(command: readonly string[], cwd: string): Usage {
  const words = ["--import", pathToFileURL(builtFile("scale/usage.js")).href, inRepository("apps/cli/bin/qio.js")];
  const began = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, [...words, ...command], {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  if (!ANSWERED.includes(status!)) throw new InputError(`qio ${command[0]} failed: ${stderr.slice(-300)}`);
  return { seconds: (performance.now() - began) / 1000, ...JSON.parse(output[3]!) };
}
