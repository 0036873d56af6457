import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { choices, InputError, type Model, type Norm, type Observation } from "@quantile-io/core";
import { type GeneratorOptions, generate, shapeName } from "./generator.js";
import { digest } from "./machine.js";
import { refuseToReplace } from "./streams.js";

export interface Setting {
  readonly tau: number | "auto";
  readonly theta: number;
  readonly norm: Norm;
}

/** What expected.json knows of one setting: the optimum where it is `proved`, or else the best known. */
export interface Reference extends Setting {
  readonly proved?: boolean;
  readonly size?: number;
  readonly count?: number;
  readonly bestTau?: number;
}

export type CaseSource = GeneratorOptions | { readonly modelFile: string; readonly observationsFile: string };

export interface Case {
  readonly name: string;
  readonly source: CaseSource;
  /** Changes with the data, so that a saved run is never taken for a case that has changed. */
  readonly digest: string;
  readonly references: readonly Reference[];
}

export interface Instance {
  readonly model: Model;
  readonly observations: readonly Observation[];
}

const OBSERVATIONS = "observations.csv";

export function generatedCase(source: GeneratorOptions): Case {
  const name = shapeName(source) + (source.seed ? `-s${source.seed}` : "");
  // The first rows stand for the rest, which may be many.
  const sample = generate({ ...source, observations: Math.min(source.observations, 10) });
  return { name, source, digest: digest([name, JSON.stringify(sample)]), references: [] };
}

/** Every folder, at any depth, that holds an observations.csv. */
export function findCases(folder: string): Case[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError("this is no folder; give one that holds cases", { file: folder });
  }
  const cases = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => basename(path) === OBSERVATIONS)
    .map((path) => join(folder, dirname(path)))
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .map((found) => readCase(found, relative(folder, found) || basename(resolve(folder))));
  if (cases.length > 0) return cases;
  throw new InputError(`there is no case here; a case is a folder with a model and ${OBSERVATIONS}`, { file: folder });
}

function readCase(folder: string, name: string): Case {
  const expected = readExpected(join(folder, "expected.json"));
  const model = expected.model ?? readdirSync(folder).find((file) => /^model\.(lp|mps|json)(\.gz)?$/.test(file));
  if (model === undefined || !existsSync(resolve(folder, model))) {
    const remedy = 'add model.lp, model.mps or model.json, or give its path as "model" in expected.json';
    throw new InputError(`the case's model was not found; ${remedy}`, { file: folder });
  }
  const source = { modelFile: resolve(folder, model), observationsFile: resolve(folder, OBSERVATIONS) };
  const files = Object.values(source).map((file) => readFileSync(file));
  return { name, source, digest: digest(files), references: expected.runs };
}

function readExpected(file: string): { readonly model?: string; readonly runs: Reference[] } {
  if (!existsSync(file)) return { runs: [] };
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file });
  };
  let expected: { model?: string; runs?: Partial<Reference>[] } | null = null;
  try {
    expected = JSON.parse(readFileSync(file, "utf8"));
  } catch (error) {
    refuse(`this is not JSON (${(error as Error).message})`);
  }
  const { model, runs = [] } = expected ?? {};
  if (model !== undefined && typeof model !== "string") refuse('"model" must be the path of a file');
  if (!Array.isArray(runs)) refuse('"runs" must be a list');
  const checked = runs.map((run, at): Reference => {
    const { tau = "auto", theta = 0.75, norm = "inf", proved, size, count, bestTau } = run ?? {};
    const numbers = { tau: tau === "auto" ? 0 : tau, theta, size, count, bestTau };
    for (const [key, value] of Object.entries(numbers)) {
      const valid = value === undefined || (typeof value === "number" && value >= 0);
      if (!valid) refuse(`in run ${at + 1}, "${key}" is ${JSON.stringify(value)}; give a number, 0 or more`);
    }
    if (!choices.norm.includes(norm)) refuse(`in run ${at + 1}, "norm" must be "inf", "1" or "2"`);
    return { tau, theta, norm, proved: proved === true, size, count, bestTau };
  });
  return { model, runs: checked };
}

export function referenceFor({ references }: Case, { tau, theta, norm }: Setting): Reference | undefined {
  return references.find((run) => run.tau === tau && run.theta === theta && run.norm === norm);
}

export async function loadCase(source: CaseSource): Promise<Instance> {
  if (!("modelFile" in source)) return generate(source);
  const { readModel, readObservations } = await import("@quantile-io/io");
  const { modelFile, observationsFile } = source;
  const model = await readModel(readFileSync(modelFile), { file: modelFile });
  const observations = await readObservations(readFileSync(observationsFile), model, { file: observationsFile });
  return { model, observations };
}

export async function writeCase(folder: string, { model, observations }: Instance): Promise<void> {
  const { writeCsv, writeModel } = await import("@quantile-io/io");
  refuseToReplace(folder, ["model.lp", OBSERVATIONS]);
  const names = model.variables.map(({ name }) => name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "model.lp"), writeModel(model, { format: "lp" }));
  const rows = observations.map(({ values }) => names.map((name) => values[name]));
  writeFileSync(join(folder, OBSERVATIONS), writeCsv([names, ...rows]));
}
