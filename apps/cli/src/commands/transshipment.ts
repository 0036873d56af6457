import { type Fit, InputError, type LearnerState } from "@quantile-io/core";
import type { Solver } from "@quantile-io/solver";
import * as transshipment from "@quantile-io/transshipment";
import { type Command, Option } from "commander";
import { openSolver, withThreads } from "../backends.js";
import { exitWithNoResult } from "../failure.js";
import { readInput } from "../files/bytes.js";
import { tableOptions } from "../files/inputs.js";
import { openState, type StateFile } from "../files/learner-state.js";
import { openOutput } from "../files/output.js";
import { openResults } from "../files/results.js";
import { addTableOptions, type TableFlags } from "../flags/reading.js";
import { addResultOptions, type ResultFlags } from "../flags/results.js";
import { seedOption, solverOption, threadsOption, timeLimitOption } from "../flags/run.js";
import { facesOption, tauOption, thetaOption } from "../flags/settings.js";
import { ifGiven, nonnegativeNumber, numberWhere, wholeNumber } from "../flags/values.js";
import { interruptSignal } from "../interrupt.js";
import { summariseNoFit } from "../summaries/no-fit.js";
import { EXAMPLE_NOTE, NOTHING_LEARNED, summariseNetwork } from "../summaries/transshipment.js";
import { showFitProgress } from "../terminal/progress.js";
import { showProgress, warn } from "../terminal/streams.js";
import { wrap } from "../terminal/text.js";

type Network = transshipment.Network;
type Shipment = transshipment.Shipment;

interface Flags extends TableFlags, ResultFlags, Omit<transshipment.SimulationOptions, "solver" | "periods"> {
  readonly nodes?: string;
  readonly arcs?: string;
  readonly predict?: string;
  readonly plans?: string;
  readonly routes: number;
  readonly samples?: number;
  readonly online?: boolean;
  readonly state?: string;
  readonly simulate?: number;
  readonly theta: number;
  readonly tau?: number | "auto";
  readonly faces: Fit["faces"];
  readonly solver: string;
  readonly timeLimit: number;
  readonly threads: number;
}

/** The built-in stream. */
const EXAMPLE = { periods: 30, perPeriod: 4, outliers: 0.1, seed: 0 };
const SAMPLES = 20;
/** Beyond this, drawing costs takes about as long as the fit. */
const MANY_ARCS = 100;
const SIMULATION_FLAGS = ["perPeriod", "noise", "spread", "outliers"] as const;

export function register(program: Command): void {
  const share = numberWhere((value) => value >= 0 && value <= 1, "a share from 0 to 1");
  const command = program
    .command("transshipment")
    .summary("learn which routes a planner prefers, and predict flows")
    .description(
      "Learn the costs that a planner perceives from the flows through a network, and predict flows for new demand. " +
        "With no files it runs on a built-in example.",
    )
    .argument("[flows]", 'a row for each shipment with columns "FROM->TO" and "demand NODE", or period, from, to, flow')
    .option("--nodes <file>", "a table: node, supply, demand")
    .option("--arcs <file>", "a table: from, to, capacity")
    .option("--predict <file>", "a table of demands to predict flows for (default: the usual demands)")
    .option("--plans <file>", 'save the predicted flows as CSV, or print them with "-"')
    .option("--routes <count>", "how many routes to compare for each destination", wholeNumber(1, 26), 3)
    .option(
      "--samples <count>",
      `how many other fitting costs to try on each plan (default: ${SAMPLES}, or 0 above ${MANY_ARCS} arcs)`,
      wholeNumber(0, 10_000),
    );
  addResultOptions(command)
    .optionsGroup("Learning:")
    .addOption(new Option("--online", "learn period by period, and give the running measures").conflicts("faces"))
    .addOption(
      new Option("--state <file>", "learn online, going on from this file and updating it").implies({ online: true }),
    );
  const tau = tauOption("error allowed on any arc (default: auto, from the data)");
  const limit = timeLimitOption(20, "stop the fit, or each period online, after this long; and likewise the proofs");
  for (const option of [thetaOption(), tau, facesOption(), solverOption(), limit, threadsOption(), seedOption()]) {
    command.addOption(option);
  }
  const learning = ["predict", "plans", "online", "state", "json", "saveFit", "tau"];
  command
    .optionsGroup("Simulating flows, from a cost column in both tables:")
    .addOption(
      new Option("--simulate <periods>", "print a table of flows, or save it with --out")
        .argParser(wholeNumber(1))
        .conflicts(learning),
    )
    .option("--per-period <count>", "shipments in each period (default: 1)", wholeNumber(1))
    .option("--noise <amount>", "the errors' standard deviation (default: 5% of the mean demand)", nonnegativeNumber)
    .option("--spread <share>", "how far demands stray from the usual, either way (default: 1)", share)
    .option("--outliers <share>", "the share of shipments that follow random costs (default: 0)", share);
  addTableOptions(command).action(run);
}

async function run(flowsPath: string | undefined, flags: Flags, command: Command): Promise<void> {
  const network = await loadNetwork(flags);
  const solver = await openSolver(flags.solver);
  if (flags.simulate !== undefined) {
    if (flowsPath !== undefined) throw new InputError("`simulate` makes flows and reads none; save them with `out`");
    const out = openOutput(flags.out ?? "-");
    const { simulate: periods, perPeriod, noise, spread, outliers, seed } = flags;
    const options = { solver, periods, perPeriod, noise, spread, outliers, seed };
    const shipments = await transshipment.simulateShipments(network, options);
    return out.write(transshipment.writeShipments(network, shipments));
  }
  const stray = SIMULATION_FLAGS.find((name) => flags[name] !== undefined);
  if (stray) throw new InputError(`\`${stray}\` applies only with \`simulate\``);

  const shipments = await loadShipments(flowsPath, network, flags, solver);
  const demands = await loadDemands(network, flags);
  const theta = ifGiven(command, flags, "theta");
  const stateFile = flags.state === undefined ? undefined : await openState(flags.state);
  const deliver = openResults(flags);
  const plans = flags.plans === undefined ? undefined : openOutput(flags.plans);
  const { tau, faces, timeLimit, seed, samples = network.arcs.length > MANY_ARCS ? 0 : SAMPLES } = flags;
  const signal = interruptSignal();
  const settings = { solver, theta, tau, timeLimit, seed, signal };

  const online = flags.online ? await learnOnline(network, shipments, { ...settings, samples }, stateFile) : undefined;
  const costs = online
    ? online.costs
    : await withThreads(flags, (executor) =>
        transshipment.fitCosts(network, shipments, { ...settings, faces, executor, onProgress: showFitProgress }),
      );
  if (!online) for (const warning of costs!.fit.warnings) warn(warning);
  if (!costs || !("arcs" in costs)) {
    exitWithNoResult();
    const document = {
      status: costs?.status ?? "unknown",
      stopped: costs?.fit.stopped,
      wouldWork: costs?.fit.wouldWork,
    };
    return deliver(document, costs ? summariseNoFit(costs.fit) : wrap(NOTHING_LEARNED));
  }

  showProgress("Comparing routes");
  const routes = await transshipment.compareRoutes(costs, { solver, routes: flags.routes, timeLimit, signal });
  const predictions = await transshipment.predictFlows(costs, demands, { solver, samples, seed, signal });
  const summary = summariseNetwork({ costs, routes, predictions, online });
  const document = { ...asJson(costs, online), routes, predictions };
  const opening = flowsPath === undefined ? `${wrap(EXAMPLE_NOTE)}\n\n` : "";
  try {
    plans?.write(transshipment.writePredictions(network, predictions));
  } finally {
    deliver(document, flags.plans === "-" ? null : opening + summary, costs.fit);
  }
}

async function learnOnline(
  network: Network,
  shipments: readonly Shipment[],
  options: transshipment.LearnCostsOptions,
  stateFile: StateFile | undefined,
): Promise<transshipment.Learned> {
  // A rerun skips periods by their names. Without names it would count twice what a failed run had saved.
  const resumable = shipments.every(({ period }) => period !== undefined);
  const onPeriod = (state: LearnerState): void => {
    showProgress(`Learned ${state.batches} periods`);
    if (resumable) stateFile?.update(state);
  };
  try {
    const watch = { onPeriod, onWarning: warn };
    const learned = await transshipment.learnCosts(network, shipments, {
      ...options,
      ...watch,
      state: stateFile?.state,
    });
    stateFile?.update(learned.state);
    return learned;
  } finally {
    stateFile?.flush();
  }
}

async function loadNetwork(flags: Flags): Promise<Network> {
  if (flags.nodes === undefined && flags.arcs === undefined) return transshipment.exampleNetwork;
  if (flags.nodes === undefined || flags.arcs === undefined) {
    throw new InputError("`nodes` and `arcs` go together; give both, or neither for the built-in network");
  }
  const places = await readInput(flags.nodes);
  const nodes = await transshipment.readNodes(places.bytes, tableOptions(places.file, flags));
  const { bytes, file } = await readInput(flags.arcs, { roles: ["model"] });
  return { nodes, arcs: await transshipment.readArcs(bytes, nodes, tableOptions(file, flags)) };
}

async function loadShipments(
  path: string | undefined,
  network: Network,
  flags: Flags,
  solver: Solver,
): Promise<Shipment[]> {
  if (path === undefined) {
    if (network === transshipment.exampleNetwork)
      return transshipment.simulateShipments(network, { ...EXAMPLE, solver });
    throw new InputError(
      "this network needs a table of flows; name its file after the command, or make one with `simulate`",
    );
  }
  const { bytes, file } = await readInput(path, { roles: ["observations"] });
  return transshipment.readShipments(bytes, network, tableOptions(file, flags));
}

async function loadDemands(network: Network, flags: Flags): Promise<transshipment.Demands[]> {
  if (flags.predict === undefined) {
    return network.nodes.some(({ demand }) => demand) ? [{ period: "usual demand", demand: {} }] : [];
  }
  const { bytes, file } = await readInput(flags.predict);
  return transshipment.readDemands(bytes, network, tableOptions(file, flags));
}

function asJson(
  { status, arcs, production, fit }: transshipment.PerceivedCosts,
  online?: transshipment.Learned,
): object {
  const { tau, theta, faces, stopped } = fit;
  const head = { status, stopped, tau, theta, faces, costs: { arcs, production } };
  if (!online) {
    const shipments = fit.observations.map(({ labels, line, distance, inlier }) => ({
      ...labels,
      line,
      distance,
      inlier,
    }));
    return { ...head, shipments };
  }
  const { state, measures } = online;
  const { batches: periods, support, changedAt } = state;
  return { ...head, tau: state.tau, theta: state.theta, online: { periods, support, changedAt, measures } };
}
