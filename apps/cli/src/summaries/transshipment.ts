import { type FoundFit, isExact } from "@quantile-io/core";
import { listed, percent } from "@quantile-io/core/internal";
import type {
  Comparison,
  FlowPrediction,
  Learned,
  PerceivedCosts,
  Route,
  RouteRanking,
} from "@quantile-io/transshipment";
import { countOf, formatNumber, formatTau, viewOf } from "@quantile-io/view/internal";
import { type Cell, table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";
import { farthestRows } from "./farthest-rows.js";

export const EXAMPLE_NOTE =
  "A built-in example: the network of Shahmoradi and Lee's paper, with simulated flows. For your own: " +
  "qio transshipment FLOWS --nodes FILE --arcs FILE";

export const NOTHING_LEARNED =
  "Nothing is learned yet: too few periods agree on any arc being empty or full. Try a larger --tau or a smaller " +
  "--theta, or leave out --online, so that each shipment may use its own routes.";

const MOST_FARTHEST = 4;
const MOST_DESTINATIONS = 8;
const MOST_PLANS = 4;
const MOST_LINES = 24;
const MOST_CHECKPOINTS = 5;

export interface Findings {
  readonly costs: PerceivedCosts;
  readonly routes: readonly RouteRanking[];
  readonly predictions: readonly FlowPrediction[];
  readonly online?: Learned | undefined;
}

/** What the flows prove about routes, and the plans that follow, for a reader who knows logistics and not the method. */
export function summariseNetwork({ costs, routes, predictions, online }: Findings): string {
  return [
    wrap(online ? onlineVerdict(online) : verdict(costs.fit)),
    routeSection(routes),
    planSection(costs, predictions),
    online ? measureSection(online) : farthestRows(viewOf(costs.fit), MOST_FARTHEST),
  ]
    .filter((section) => section !== "")
    .join("\n\n");
}

function verdict(fit: FoundFit): string {
  const { observations, status, stopped, tau } = fit;
  const fitting = formatNumber(observations.filter(({ inlier }) => inlier).length);
  const near = isExact(fit) ? "match" : `lie within tau = ${formatTau(tau)}, on every arc, of`;
  const proof =
    status === "optimal"
      ? `It is proved that no costs ${fit.autoTau ? "pin the plans at a smaller tau" : "narrow the plans more at this tau"}.`
      : `These are the best costs found, though not proved best${stopped === "time-limit" ? " (see --time-limit)" : ""}.`;
  const weak = isLoose(fit)
    ? " This is weak evidence: tau is large beside the flows themselves, so trust nothing below until a fit is closer."
    : "";
  return `${fitting} of ${countOf(observations.length, "shipment")} ${near} a cheapest plan for their own demands. ${proof}${weak}`;
}

/** Whether tau is above a third of the largest flow in most shipments. */
function isLoose({ observations, tau }: FoundFit): boolean {
  const largest = observations.map(({ values }) => Math.max(0, ...Object.values(values).map((flow) => flow ?? 0)));
  return largest.filter((flow) => tau > flow / 3).length > largest.length / 2;
}

function onlineVerdict({ state: { support, batches, changedAt, tau, tight }, measures }: Learned): string {
  return (
    `Learned ${countOf(measures.length, "new period")}. In ${formatNumber(support)} of all ${formatNumber(batches)}, ` +
    `the same ${countOf(tight.length, "arc or supplier was", "arcs or suppliers were")} empty or full, to within tau = ${formatTau(tau ?? 0)}. ` +
    `That has not changed since period number ${changedAt}. Online, routes that are used in turn count as equal in cost.`
  );
}

const letter = (at: number): string => String.fromCharCode(65 + at);

/** By its nodes, unless parallel arcs make that ambiguous. */
function routeName(route: Route, all: readonly Route[]): string {
  const path = ({ nodes }: Route): string => (nodes.length === 1 ? `made at ${nodes[0]}` : nodes.join(" > "));
  const twins = all.filter((other) => other !== route && path(other) === path(route));
  const telling = route.arcs.filter((arc) => twins.some(({ arcs }) => !arcs.includes(arc)));
  return telling.length === 0 ? path(route) : `${path(route)}, by ${listed(telling)}`;
}

function findingsOf({ routes, comparisons }: RouteRanking): string {
  if (routes.length <= 1) return routes.length === 0 ? "No route leads here." : "There is nothing to compare it with.";
  const pairs = (verdict: Comparison["verdict"], joint: string): string[] =>
    comparisons
      .filter((one) => one.verdict === verdict)
      .map(({ first, second }) => `${letter(first)} ${joint} ${letter(second)}`);
  const preferences = [...routes.keys()].flatMap((at) => {
    const beaten = comparisons.filter(({ first, verdict }) => first === at && verdict === "preferred");
    return beaten.length === 0
      ? []
      : `${letter(at)} is preferred to ${listed(beaten.map(({ second }) => letter(second)))}`;
  });
  const groups: [string, string[]][] = [
    ["Proved", [...preferences, ...pairs("equal", "costs the same as")]],
    ["Left open", pairs("open", "or")],
    ["Not settled in the time", pairs("undecided", "or")],
  ];
  return groups.flatMap(([label, items]) => (items.length === 0 ? [] : `${label}: ${items.join("; ")}.`)).join(" ");
}

function routeSection(rankings: readonly RouteRanking[]): string {
  const opening =
    "Flows cannot reveal the cost of one arc: a toll on entering a node, refunded on leaving it, changes no plan. " +
    'They do compare whole routes, production included. "Proved" holds for every cost that fits; "extra" is a ' +
    "route's cost beyond the cheapest under just one of them, on an arbitrary scale.";
  const shown = rankings.slice(0, MOST_DESTINATIONS).map((ranking) => {
    const rows = ranking.routes.map((route, at) => [
      letter(at),
      route.extra.toFixed(2),
      routeName(route, ranking.routes),
    ]);
    return `${table(["", "extra", `to ${ranking.destination}`], rows)}\n${wrap(findingsOf(ranking), "  ")}`;
  });
  const rest = rankings.length - shown.length;
  return [wrap(opening), ...shown, ...(rest > 0 ? [`--json has ${countOf(rest, "more destination")}.`] : [])].join(
    "\n\n",
  );
}

type Planned = Extract<FlowPrediction, { status: "optimal" }>;

function planSection({ arcs, production }: PerceivedCosts, predictions: readonly FlowPrediction[]): string {
  if (predictions.length === 0) return "";
  const named = predictions.map((prediction, at) => ({ prediction, name: prediction.period ?? `row ${at + 1}` }));
  const planned = named.filter(
    (one): one is { prediction: Planned; name: string } => one.prediction.status === "optimal",
  );
  const shown = planned.slice(0, MOST_PLANS);
  const line = (label: string, part: "flows" | "production", name: string): Cell[][] => {
    const cells = shown.map(({ prediction: { spread, ...plan } }) => {
      const [low, high] = [spread?.lowest ?? plan, spread?.highest ?? plan].map((end) =>
        formatNumber(end[part][name]!),
      );
      return formatNumber(plan[part][name]!) + (low === high ? "" : ` (${low} to ${high})`);
    });
    return cells.every((cell) => cell === "0") ? [] : [[label, ...cells]];
  };
  const rows = [
    ...Object.keys(production).flatMap((node) => line(`make ${node}`, "production", node)),
    ...Object.keys(arcs).flatMap((arc) => line(arc, "flows", arc)),
  ];
  const notes = [
    ...(shown.length > 0 ? [agreementNote(shown.flatMap(({ prediction }) => prediction.spread?.agreement ?? []))] : []),
    ...(rows.length > MOST_LINES || planned.length > shown.length ? ["This is a part; --plans FILE saves all."] : []),
    ...named
      .filter(({ prediction }) => prediction.status !== "optimal")
      .slice(0, MOST_PLANS)
      .map(({ prediction, name }) => noPlan(name, prediction)),
  ];
  const plans =
    rows.length === 0 ? [] : [table(["predicted flows", ...shown.map(({ name }) => name)], rows.slice(0, MOST_LINES))];
  return [...plans, ...notes.map((note) => wrap(note, "  "))].join("\n");
}

function agreementNote(shares: readonly number[]): string {
  if (shares.length === 0) return "Other costs fit as well, and may give other plans; --samples tries some.";
  if (shares.every((share) => share === 1)) return "Every other fitting cost that was tried gives the same.";
  const agreeing = listed(shares.map((share) => percent(share)));
  return (
    `The flows leave part of this open. Of the other fitting costs tried, ${agreeing} give ` +
    "the same plan; brackets show the range of all."
  );
}

function noPlan(name: string, prediction: FlowPrediction): string {
  if (prediction.status === "stopped") return `No plan for ${name}: the run was interrupted.`;
  if (prediction.status !== "infeasible") return `No plan for ${name}: these costs would send goods round without end.`;
  const { short, bottlenecks } = prediction;
  const cause =
    bottlenecks.length > 0 ? `exceeds the capacity of ${listed(bottlenecks, 6)}` : "has no route from a supplier";
  return `No plan for ${name}: the demand of ${listed(short, 6)} ${cause}.`;
}

function measureSection({ measures }: Learned): string {
  if (measures.every(({ distance }) => distance === null)) return "";
  const count = Math.min(MOST_CHECKPOINTS, measures.length);
  const known = measures.at(-1)!.trueError !== null;
  const rows = Array.from({ length: count }, (_, step) => {
    const at = Math.ceil(((step + 1) * measures.length) / count) - 1;
    const { period, distance, trueError, perceivedError } = measures[at]!;
    return [period ?? `${at + 1}`, distance, perceivedError, ...(known ? [trueError] : [])];
  });
  const opening =
    "Running means of how far the learned plan was from a period's farthest shipment, and of how much more it cost " +
    "than the shipments did:";
  const header = ["to period", "distance", "by perceived costs", ...(known ? ["by true costs"] : [])];
  return `${wrap(opening)}\n${table(header, rows)}`;
}
