import { InputError, type Model, type Observation } from "@quantile-io/core";
import { Clock, checkModel, checkObservations, entry, suggest } from "@quantile-io/core/internal";
import { LEARNER_SECONDS } from "@quantile-io/core/internal/options";
import { CostSpace, Hull, type Region, tolerances } from "@quantile-io/geometry/internal";
import { meter } from "@quantile-io/solver/internal";
import { withRowFields } from "../rows/row-fields.js";
import { checkClusters } from "./clusters.js";
import { type InternalFitOptions, type Settings, settle, weightModel } from "./options.js";
import { buildProblem, type Problem } from "./problem.js";
import { Run } from "./run.js";
import { checkFeaturesVary, checkTermValues } from "./terms.js";

/** Checks a fit's inputs and puts them in one frame. The run's clock starts here. */
export async function prepare(model: Model, given: readonly Observation[], options: InternalFitOptions): Promise<Run> {
  checkModel(model);
  const settings = settle(model, options);
  const { terms, relax } = settings;
  // Where the learner may make the fit, these steps have a share of its longer time.
  const longest = options.timeLimit ?? LEARNER_SECONDS;
  const mayBeLearned = terms || (!relax && model.variables.some(({ integer }) => integer)) || given?.[0]?.limits;
  const clock = new Clock(mayBeLearned ? longest : settings.timeLimit, settings.signal);
  checkObservations(model, given);
  if (terms) checkTermValues(model, terms, given);
  if (settings.costLimits.length > 0)
    await CostSpace.check(weightModel(model, terms), settings.costLimits, settings.solver);
  const doubts: string[] = [];
  const { rows, dated } = withRowFields(given, settings, (doubt) => doubts.push(doubt));
  const { kept, rowNumbers } = observed(model, rows, settings.unobserved ?? []);
  const observations = withOwnTaus(kept, settings);
  if (terms) checkFeaturesVary(terms, observations);
  checkClusters(settings, observations, rowNumbers);
  const own = observations.reduce((largest, { tau }) => Math.max(largest, tau ?? -1), -1);
  const tau = own >= 0 ? own : (settings.tau ?? "auto");
  settings.onProgress?.({
    phase: "prepare",
    seconds: clock.seconds,
    best: 0,
    solverCalls: 0,
    solverSeconds: 0,
    facesTested: 0,
    work: 0,
  });
  const solver = meter(settings.solver);
  const problem = await buildProblem(model, observations, {
    ...settings,
    ...(terms && { costLimits: [] }),
    solver,
    clock,
  });
  checkColumns(problem, observations, settings.unobserved ?? []);
  checkChoice(problem, settings);

  const run = new Run(model, observations, problem, { ...settings, tau }, clock, solver);
  run.clock = clock.withLimit(run.isLearned ? longest : settings.timeLimit);
  run.warnings.push(...doubts);
  if (observations[0]!.time !== undefined) run.recency = { dated, chosen: false };
  if (problem.unanalysed) {
    run.cutShort = true;
    run.warnings.push(
      "There was no time to look for limits that every decision meets exactly, so any such count as tight. Allow more with `timeLimit`.",
    );
  }
  const weightless = rows.filter(({ weight }) => weight === 0).length;
  if (weightless > 0) run.warnings.push(`Skipped ${weightless} of the rows, whose weight is 0.`);
  const skipped = given.length - observations.length - weightless;
  if (skipped > 0) run.warnings.push(`Skipped ${skipped} of the rows, in which nothing was observed.`);
  const empty = observations.flatMap(({ line }, k) =>
    problem.regions[k] ? [] : [line === undefined ? `row ${rowNumbers[k]}` : `line ${line}`],
  );
  if (empty.length > 0) {
    const places = [...empty.slice(0, 10), ...(empty.length > 10 ? [`${empty.length - 10} more`] : [])].join(", ");
    run.warnings.push(`No decision meets the limits of ${places}. Such rows count as unsupported.`);
  }
  if (settings.method === "classical" && typeof settings.tau === "number") {
    run.warnings.push("The classical method ignores the tau given, and reports the distance that covers a quorum.");
  }
  if (options.criterion === "rank" && settings.criterion !== "rank") {
    run.warnings.push(
      `The ${settings.method} method counts tight constraints; only the search can maximise their rank.`,
    );
  }
  return run;
}

/** The observations without the unobserved variables, and without rows that then hold nothing or weigh nothing. Each keeps its number. */
function observed(
  model: Model,
  observations: readonly Observation[],
  unobserved: readonly string[],
): { kept: Observation[]; rowNumbers: number[] } {
  if (!Array.isArray(unobserved)) throw new InputError("`unobserved` must be a list of variables' names");
  const names = model.variables.map(({ name }) => name);
  const known = new Set(names);
  for (const name of unobserved) {
    if (!known.has(name))
      throw new InputError(`\`unobserved\` names "${name}", which is no variable${suggest(name, names)}`);
  }
  const hidden = new Set(unobserved);
  const hide = (observation: Observation): Observation =>
    unobserved.some((name) => Object.hasOwn(observation.values, name))
      ? {
          ...observation,
          values: Object.fromEntries(Object.entries(observation.values).filter(([name]) => !hidden.has(name))),
        }
      : observation;
  const rows = observations.map(hide);
  const rowNumbers = rows.flatMap(({ values, weight }, k) =>
    weight !== 0 && names.some((name) => (entry(values, name) ?? null) !== null) ? k + 1 : [],
  );
  if (rowNumbers.length === 0) throw new InputError("no row holds a value of any variable", { input: "observations" });
  return { kept: rowNumbers.map((number) => rows[number - 1]!), rowNumbers };
}

/** Where any row has its own tau, every row gets one. */
function withOwnTaus(observations: Observation[], { tau }: Settings): Observation[] {
  if (observations.every((observation) => observation.tau === undefined)) return observations;
  if (tau === "auto")
    throw new InputError("`tau: auto` cannot be used where rows have their own tau; drop one of the two");
  return observations.map((observation) => {
    if (observation.tau !== undefined) return observation;
    if (tau !== undefined) return { ...observation, tau };
    throw new InputError("a row has no tau, while others do; fill it in, or give `tau` for such rows", {
      input: "observations",
      line: observation.line,
    });
  });
}

/** A variable may lack a column only if the caller says so, or the equalities fix it given the others. */
function checkColumns(
  { frame, reference }: Problem,
  observations: readonly Observation[],
  unobserved: readonly string[],
): void {
  const absent = frame.names.map((name) => !observations.some(({ values }) => Object.hasOwn(values, name)));
  const columns = [...absent.keys()].filter((j) => absent[j]);
  const hidden = new Set(unobserved);
  if (columns.every((j) => hidden.has(frame.names[j]!))) return;

  const position = new Map(columns.map((j, t) => [j, t]));
  const equalities = reference.normals.slice(reference.inequalities).map(({ columns, values }) => ({
    columns: columns.filter((j) => absent[j]).map((j) => position.get(j)!),
    values: values.filter((_, t) => absent[columns[t]!]),
  }));
  const flat = Hull.ofAll(columns.length, equalities);
  const missing = columns
    .filter((_, t) => flat.residual({ columns: Int32Array.of(t), values: Float64Array.of(1) }) > tolerances.slack)
    .map((j) => frame.names[j]!)
    .filter((name) => !hidden.has(name));
  if (missing.length === 0) return;

  const headers = Object.keys(observations[0]!.labels ?? {});
  // A misspelt column also leaves the range variables that depend on it undetermined, so name the likely cause first.
  const name = missing.slice(0, 1000).find((candidate) => suggest(candidate, headers)) ?? missing[0]!;
  const others = missing.filter((other) => other !== name).map((other) => `"${other}"`);
  const more =
    others.length === 0
      ? ""
      : ` (nor for ${others.slice(0, 5).join(", ")}${others.length > 5 ? ` and ${others.length - 5} more` : ""})`;
  throw new InputError(
    `there is no column for the variable "${name}"${more}${suggest(name, headers) || "."} Add it, or name it in \`unobserved\``,
    { input: "observations" },
  );
}

function checkChoice({ dimension, regions }: Problem, { shape, learnLimits }: Settings): void {
  const refuse = (reason: string): never => {
    throw new InputError(`${reason}, so decisions say nothing about a cost`, { input: "model" });
  };
  if (dimension === 0) refuse("the limits allow only one decision");
  if (shape === "curved" || learnLimits?.length) return;
  const canBind = (region: Region): boolean => {
    const hull = Hull.ofEqualities(region);
    return region.normals.some((normal, row) => row < region.inequalities && hull.residual(normal) > tolerances.rank);
  };
  if (![...new Set(regions)].some((region) => region && canBind(region)))
    refuse("the model has no inequality or bound that can bind");
}
