// Roads as a linear program, for a user who has limits to add: a unit of flow leaves one node and reaches another.

import type { Attributes, Conditions, Journey, Model, Observation, Road, Trip } from "@quantile-io/core";
import { InputError } from "@quantile-io/core";
import { type Source, writeCsv } from "@quantile-io/io";
import { readText } from "@quantile-io/io/internal";
import { withTableNames } from "../kind/lp-names.js";
import type { TableKind } from "../kind/table-kind.js";
import { Network } from "./network/network.js";
import { tableOptionsOf } from "./read.js";
import { readRoads } from "./tables/roads.js";
import { readJourneys, readTrips } from "./tables/trips.js";

const AT = "at_";
const BACK = "_back";
/** Begins each line of the table of roads that the printed model carries. */
const TABLE_MARK = "\\| ";

/** A variable for each road, and a second for a two-way road. A row for each node says that what enters it leaves it. */
export function flowModel(roads: readonly Road[]): { model: Model; attributeTable: Attributes } {
  const { nodes, roadNames } = new Network(roads);
  const arcs = roads.flatMap((road, j) => {
    const there = { ...road, name: roadNames[j]! };
    return road.twoWay ? [there, { ...road, name: there.name + BACK, from: road.to, to: road.from }] : [there];
  });
  const terms = new Map(nodes.map((node) => [node, [] as [string, number][]]));
  for (const { name, from, to } of arcs.filter((arc) => arc.from !== arc.to)) {
    terms.get(from)!.push([name, 1]);
    terms.get(to)!.push([name, -1]);
  }
  const amountsOf = (attribute: string) =>
    Object.fromEntries(arcs.map((arc) => [arc.name, arc.attributes[attribute] ?? 0]));
  return {
    model: {
      sense: "minimize",
      objective: {},
      variables: arcs.map(({ name }) => ({ name, lower: 0, upper: 1 })),
      constraints: nodes.map((node) => ({
        name: AT + node,
        coefficients: Object.fromEntries(terms.get(node)!),
        lower: 0,
        upper: 0,
      })),
    },
    attributeTable: Object.fromEntries(Object.keys(roads[0]!.attributes).map((name) => [name, amountsOf(name)])),
  };
}

/** The roads as comments, since LP has no place for their attributes. */
export function roadsAsComments(roads: readonly Road[]): string {
  const attributes = Object.keys(roads[0]!.attributes);
  const rows = roads.map((road) => [
    road.from,
    road.to,
    road.name,
    road.twoWay ? "yes" : "no",
    ...attributes.map((name) => road.attributes[name]),
  ]);
  return writeCsv([["from", "to", "road", "two_way", ...attributes], ...rows]).replace(/^(?=.)/gm, TABLE_MARK);
}

/** What a printed model of roads holds. `edited` is absent until the user changes its limits. */
export async function readFlowModel(
  source: Source,
  given: Model,
  options: { readonly file?: string; readonly encoding?: string; readonly attributes?: readonly string[] },
): Promise<{ roads: Road[]; edited?: { model: Model; attributeTable: Attributes } }> {
  const text = await readText(source, options);
  // The other lines are blanked, so that a fault keeps its line.
  const table = text.split(/\r?\n/).map((line) => (line.startsWith(TABLE_MARK) ? line.slice(TABLE_MARK.length) : ""));
  const roads = await readRoads(table.join("\n"), {
    file: options.file,
    attributes: options.attributes,
    delimiter: ",",
    decimal: "point",
  });
  const { model: printed, attributeTable } = flowModel(roads);
  const model = withTableNames(
    given,
    [...printed.variables, ...printed.constraints].map(({ name }) => name),
  );
  if (limitsAsText(model) === limitsAsText(printed)) return { roads };
  const kept = new Set(model.variables.map(({ name }) => name));
  const amounts = Object.entries(attributeTable).map(([attribute, byName]) => [
    attribute,
    Object.fromEntries(Object.entries(byName).filter(([name]) => kept.has(name))),
  ]);
  return { roads, edited: { model, attributeTable: Object.fromEntries(amounts) } };
}

function limitsAsText({ sense, variables, constraints }: Model): string {
  const rows = constraints.map(({ name, coefficients, lower, upper }) => [
    name,
    Object.entries(coefficients)
      .filter(([, value]) => value !== 0)
      .sort(),
    lower,
    upper,
  ]);
  return JSON.stringify([
    sense,
    variables.map(({ name, lower, upper, integer }) => [name, lower, upper, Boolean(integer)]),
    rows,
  ]);
}

/** The one-way roads that a model of flows has, and the variable of each. */
function roadsIn({ variables, constraints }: Model): { roads: Road[]; variables: string[] } {
  const [tails, heads] = [new Map<string, string>(), new Map<string, string>()];
  for (const { name, coefficients } of constraints.filter((row) => row.name.startsWith(AT))) {
    for (const [variable, value] of Object.entries(coefficients))
      (value > 0 ? tails : heads).set(variable, name.slice(AT.length));
  }
  const names = variables.map(({ name }) => name).filter((name) => tails.has(name) && heads.has(name));
  const ownName = (name: string): string =>
    (name.endsWith(BACK) ? name.slice(0, -BACK.length) : name).replace(/ \S+>.*/, "");
  return {
    roads: names.map((name) => ({ name: ownName(name), from: tails.get(name)!, to: heads.get(name)!, attributes: {} })),
    variables: names,
  };
}

function conditionsOf({ from, to, ...about }: Journey): Conditions {
  return from === to ? about : { limits: { [AT + from]: { rhs: 1 }, [AT + to]: { rhs: -1 } }, ...about };
}

async function readFlows(
  source: Source,
  model: Model,
  options: Parameters<TableKind["read"]>[1],
): Promise<Observation[]> {
  const { roads, variables } = roadsIn(model);
  const network = new Network(roads);
  const trips = await readTrips(source, roads, { ...tableOptionsOf(options), file: options.file });
  return trips.map(({ path, roads: taken, ...about }: Trip) => {
    const values = new Map<string, number | null>(variables.map((name) => [name, 0]));
    for (let step = 1; step < path.length; step++) {
      const possible = taken
        ? [taken[step - 1]!]
        : network.between(network.numberOf(path[step - 1]!)!, network.numberOf(path[step]!)!);
      // Which of two parallel roads was taken is not observed.
      for (const road of possible)
        values.set(variables[road]!, possible.length > 1 ? null : (values.get(variables[road]!) ?? 0) + 1);
    }
    return { values: Object.fromEntries(values), ...conditionsOf({ from: path[0]!, to: path.at(-1)!, ...about }) };
  });
}

/** Trips as the decisions of a model of flows that the user has edited. */
export const flows: TableKind = {
  async read(source, options) {
    const { model } = options;
    if (!model) throw new InputError("routes take a table of roads and one of trips; read them with readRoutes()");
    const understanding =
      "This model of roads has been edited, so it is solved as a linear program and not by shortest paths.";
    return {
      model,
      observations: await readFlows(source, model, options),
      settings: { attributes: undefined },
      understanding,
    };
  },
  async readConditions(source, fit, { model = fit.model, ...options }) {
    const journeys = await readJourneys(source, roadsIn(model).roads, {
      ...tableOptionsOf(options),
      file: options.file,
    });
    return journeys.map(conditionsOf);
  },
  readRecords: (source, fit, { model = fit.model, ...options }) => readFlows(source, model, options),
  describe({ variables }) {
    const names = variables.slice(0, 2).map(({ name }) => name);
    return [
      `Each variable is a road, and is 1 where a trip takes it. A two-way road has a second variable that ends in ${BACK}. The objective is ignored, since that is what qio learns.`,
      "Each limit says that what enters a node also leaves it. A trip sets the limit of its start to 1, and that of its end to -1.",
      `To add a limit, write a line under "Subject To", such as: not_both: ${names.join(" + ")} <= 1`,
      "Keep the table of roads at the end of this file, since it gives their attributes.",
    ];
  },
};
