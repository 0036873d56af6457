import { type Origin, quote } from "../file/origin.js";
import { namesOf } from "../headers/model-names.js";
import { Listing } from "../long/listing.js";
import { type PivotContext, pivot } from "../long/pivot.js";
import { firstRows } from "../table/grid.js";
import type { Sheet } from "../table/table.js";
import { Point } from "./point.js";
import type { Entry, Solution } from "./solution.js";

/** A solver's solution as a table of one decision, or of one for each of its runs. */
export function solutionSheet(solution: Solution, context: PivotContext): Sheet {
  const { model, origin, meanings } = context;
  const { entries } = solution;
  const byPosition = entries.some(({ name }) => name === undefined);
  if (byPosition && entries.length !== model.variables.length) {
    throw nameless(`it has ${entries.length} where the model has ${model.variables.length}`, origin);
  }
  const { variables } = namesOf(model);
  const names = entries.map(({ name, alias }, at) => {
    if (name === undefined) return model.variables[at]!.name;
    return alias !== undefined && variables.names.has(alias) && !meanings.hasUse(name) ? alias : name;
  });
  const values = entries.map((entry) => numberOf(entry, origin));
  const listed = new Map(names.map((name, at) => [meanings.resolve(name) ?? name, values[at]!]));
  const point = new Point(model, listed);

  if (byPosition) {
    if (!point.agreesWith(solution)) {
      throw nameless("in the order of the model's file they do not give its own rows and objective", origin);
    }
    origin.warn("this solution names no variables, so they are taken in the order of the model's file, which fits");
  }
  const isStart = solution.isStart || seemsStart(solution, listed, point, context);
  const leavesOpen = isStart && context.missingRows !== "zero";
  if (leavesOpen && context.missingRows === undefined && model.variables.some(({ name }) => !listed.has(name))) {
    origin.warn("this is read as a MIP start, so what it does not list is unobserved; for 0, set `missingRows: zero`");
  }

  const hasRuns = entries.some(({ run = 1 }) => run > 1);
  const listing = new Listing(
    ["name", "value", ...(hasRuns ? ["run"] : [])],
    [names, values, entries.map(({ run = 1 }) => run)],
    entries.map(({ line }) => line),
  );
  const series = { column: 1, naming: { stem: 0, indexColumns: [] }, ending: "" };
  const missingRows = leavesOpen ? "unobserved" : context.missingRows;
  const { grid } = pivot(listing, [series], {
    ...context,
    missingRows,
    leavesOpen,
    listsAll: !solution.isSelection,
    line: 1,
  });
  if (solution.stoppedBy !== undefined && !isStart) checkStopped(solution.stoppedBy, point, origin);
  return { grid, sample: firstRows(grid.rows(), 1), mark: "point", origin };
}

function numberOf({ value, line }: Entry, origin: Origin): number {
  const number = typeof value === "number" || /^[-+.\d][-+.\deE]*$/.test(String(value)) ? Number(value) : Number.NaN;
  if (Number.isFinite(number)) return number;
  throw origin.error(`${quote(String(value))} is no finite number; write the solution again`, line);
}

function nameless(fault: string, origin: Origin): Error {
  return origin.error(`this solution names no variables, and ${fault}; write one with names, by glpsol's --output`, 1);
}

/** A file of integers alone is a start if it cannot be right with zeros for the continuous variables. */
function seemsStart(solution: Solution, listed: ReadonlyMap<string, number>, point: Point, { model }: PivotContext) {
  const continuous = model.variables.filter(({ integer }) => !integer);
  const hasOnlyIntegers = continuous.length > 0 && continuous.every(({ name }) => !listed.has(name));
  if (solution.isSelection || !hasOnlyIntegers || !model.variables.some(({ name }) => listed.has(name))) return false;
  return !point.hasObjective(solution.objective) || point.brokenLimit() !== undefined;
}

/** A solver that is stopped writes the point that it has reached, feasible or not. */
function checkStopped(status: string, point: Point, origin: Origin): void {
  const broken = point.brokenLimit();
  const stopped = `the solver ended with ${quote(status)}`;
  if (broken === undefined) origin.warn(`${stopped}, so this decision is feasible but may not be its best`);
  else
    throw origin.error(
      `${stopped} at a point that is not feasible, and breaks ${quote(broken)}; leave this file out`,
      1,
    );
}
