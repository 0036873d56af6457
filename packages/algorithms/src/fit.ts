import { type Fit, InputError, type Model, type Observation } from "@quantile-io/core";
import { choiceTaskOf } from "./choice/applies.js";
import { withCategories } from "./choice/categories.js";
import { separationWarnings } from "./choice/separation.js";
import { fitShape } from "./choose-shape.js";
import { foundFit, noFit } from "./document/document.js";
import { measuringSeconds } from "./document/measure.js";
import { verifyFace } from "./document/verify.js";
import { searchFaces } from "./exact/large/search.js";
import { weighRows } from "./exact/search/recent-rows.js";
import { remedies } from "./exact/search/remedies.js";
import type { SearchOutcome } from "./exact/search/search.js";
import { judgedFaceFit } from "./face-fit.js";
import type { FitOptions } from "./problem/options.js";
import { prepare } from "./problem/prepare.js";
import type { Outcome, Run } from "./problem/run.js";
import { warnOfUnknownFitOptions } from "./problem/unknown-options.js";
import { unusedWeights } from "./rows/unused-weights.js";
import { columnsOutOfBounds } from "./verdict/bounds.js";

/** In seconds. Verification has this long in any case. */
const LEAST_RESERVE = 0.2;

/**
 * Infers the cost that a model's decisions were optimising. It resolves with the best verified fit when it has proved
 * it, at the time limit, or when the signal aborts.
 */
export async function fit(model: Model, observations: readonly Observation[], options: FitOptions): Promise<Fit> {
  const ignored: string[] = [];
  warnOfUnknownFitOptions("fit", options, (warning) => ignored.push(warning));
  const open = async (model: Model, settings: FitOptions): Promise<Run> => {
    const run = await prepare(model, ...withCategories(observations, settings));
    run.warnings.push(...ignored, ...unusedWeights(run.observations), ...columnsOutOfBounds(model, run.observations));
    run.warnings.push(...separationWarnings(model, run.observations, run.settings.terms));
    return run;
  };
  return fitShape(model, observations, options, { open, fitLinear });
}

async function fitLinear(run: Run): Promise<Fit> {
  const { method, tau, faces, loss } = run.settings;
  const { beyondFaces } = run;
  if (beyondFaces && method !== "search") {
    throw new InputError(`the ${method} method cannot fit ${beyondFaces}; use \`method: search\`, the default`);
  }
  if (beyondFaces && faces === "shared" && run.problem.varies) {
    throw new InputError(`\`faces: shared\` cannot fit ${beyondFaces}; use \`faces: own\`, the default`);
  }
  const task = choiceTaskOf(run);
  const chosen = task && (await (await import("./choice/fit-choice.js")).fitChoice(run, task));
  if (chosen) return chosen;
  const { isLearned } = run;
  if (!isLearned && loss === "quantile") {
    run.warnings.push(
      "`loss: quantile` has no effect here: the rows share one face, and a face method counts those within tau itself.",
    );
  }
  if (!isLearned) await weighRows(run);
  const given = typeof tau === "number" ? tau / run.problem.frame.unit : undefined;
  run.report({ phase: "search" });
  if (isLearned) {
    const { learnAndVerify, documentOf } = await import("./learned/fit.js");
    const { outcome, verified } = await learnAndVerify(run, given);
    return verified ? documentOf(run, outcome, verified, given) : finish(run, outcome, given);
  }
  return judgedFaceFit(
    run,
    () => fitFaces(run, given),
    (outcome) => finish(run, outcome, undefined),
  );
}

async function fitFaces(run: Run, given: number | undefined): Promise<Fit> {
  const { method } = run.settings;
  if (method === "search") {
    const search = (): Promise<Outcome> => searchFaces(run, given);
    // Without a tau the face is a vertex, whose distances take no time.
    const reserve = given === undefined ? 0 : Math.min(measuringSeconds(run.problem), run.clock.remaining / 2);
    return finish(run, await (reserve > LEAST_RESERVE ? run.withReserve(reserve, search) : search()), given);
  }

  const { checkPaperMethod, paperMethods } = await import("./paper/methods.js");
  checkPaperMethod(run);
  if (method === "classical") return finish(run, await paperMethods.classical(run, Infinity), undefined);
  if (given !== undefined) return finish(run, await paperMethods[method](run, given), given);

  const searched = await run.withShare(0.5, () => chooseRadius(run));
  if (searched.radius === undefined) return finish(run, searched, undefined);
  run.report({ phase: "search", best: 0, upperBound: undefined });
  const outcome = await paperMethods[method](run, searched.radius);
  if (!outcome.face && !outcome.cost && searched.face && run.stopped === "time-limit") {
    run.warnings.push(`The ${method} method found no fit in time, so this is the one with which the search chose tau.`);
    return finish(run, { ...searched, upperBound: outcome.upperBound, proved: false }, undefined);
  }
  const proved = outcome.proved && searched.proved;
  return finish(run, { ...outcome, proved, radiusLowerBound: searched.radiusLowerBound }, searched.radius);
}

/** The default method's outcome under `tau: auto`, with the radius that it chose. */
async function chooseRadius(run: Run): Promise<SearchOutcome> {
  if (!run.ownFaces) return searchFaces(run, undefined);
  const { outcome, verified } = await (await import("./learned/fit.js")).learnAndVerify(run, undefined);
  return { ...outcome, radius: verified?.evidence.radius };
}

/** Verifies what a method found and builds the fit. Without a radius, the quorum's distance becomes tau. */
export async function finish(run: Run, outcome: Outcome, radius: number | undefined): Promise<Fit> {
  const { failure } = run;
  if (failure && !outcome.face && !outcome.cost) throw failure;
  if (failure) run.warnings.push(`The run ended early, with the best fit so far: ${failure.message}.`);
  const { stopped } = run;

  run.report({ phase: "verify" });
  if (outcome.face || outcome.cost) {
    const evidence = outcome.face
      ? await verifyFace(run, outcome.face, radius, outcome)
      : await (await import("./learned/evidence.js")).verifyCost(run, outcome.cost!, radius);
    if (evidence) return foundFit(run, outcome, evidence, stopped);
    run.warnings.push(
      `No allowed cost has the face that ${run.settings.method} found as its optimum; try \`method: search\`.`,
    );
  }
  const wouldWork =
    outcome.upperBound === 0 && radius !== undefined ? (outcome.wouldWork ?? (await remedies(run, radius))) : undefined;
  return noFit(run, outcome, radius, wouldWork, wouldWork ? run.stopped : stopped);
}
