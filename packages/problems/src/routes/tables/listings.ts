// The layouts of a table of trips: a path in one cell, or a row for each step. Each gives a list of names for each trip.

import type { Journey } from "@quantile-io/core";
import { evenSample } from "@quantile-io/core/internal";
import { quote, type Row, type Table } from "@quantile-io/io/internal";
import { labelsReader, nameIn, rowsOf } from "./cells.js";
import { findEnds, headers } from "./headers.js";
import type { Walker } from "./walks.js";

/** One trip as its table lists it. */
export interface Listing {
  readonly names: readonly string[];
  /** The node at which it starts, where a column says. */
  readonly start: string | undefined;
  /** The row that holds this one of the names. */
  rowOf(position: number): Row;
  readonly about: Omit<Journey, "from" | "to">;
}

export interface Listings {
  readonly trips: readonly Listing[];
  /** What the names stand for, where the headers say. */
  readonly of?: "nodes" | "roads";
}

/** Those that a name is least likely to hold come first. */
const SEPARATORS = [
  /\s*(?:-*>|=>|→)\s*/,
  /\s*\|\s*/,
  /\s*;\s*/,
  /\s*,\s*/,
  /\s+[-–]\s+/,
  /\s+/,
  /\s*[-–]\s*/,
  /\s*\/\s*/,
];
const ROWS_SAMPLED = 50;

export function listingsOf(table: Table, walker: Walker): Listings {
  const rows = rowsOf(table, "trip");
  const pathAt = table.findAny(headers.path);
  const isStepwise = table.findAny([...headers.node, ...headers.step]) !== undefined;
  // Beside a column of steps, "route" names the trip.
  if (pathAt !== undefined && (!isStepwise || table.find("path") === pathAt))
    return byPath(table, rows, pathAt, walker);
  return bySteps(table, rows, table.findAny(headers.trip) ?? pathAt);
}

function byPath(table: Table, rows: readonly Row[], pathAt: number, walker: Walker): Listings {
  const ends = findEnds(table);
  const aboutOf = labelsReader(table, [pathAt, ends?.from, ends?.to]);
  const sample = evenSample(rows, ROWS_SAMPLED).map((row) => table.text(row, pathAt));
  const known = SEPARATORS.map(
    (separator) => sample.flatMap((text) => split(text, separator)).filter((name) => walker.knows(name)).length,
  );
  const best = Math.max(...known);
  const separator =
    best > 0 ? SEPARATORS[known.indexOf(best)]! : (SEPARATORS.find((one) => one.test(sample[0]!)) ?? /\s+/);
  const trips = rows.map((row): Listing => {
    const names = split(table.text(row, pathAt), separator);
    if (names.length === 0) throw table.cellError(row, pathAt, "is empty here; fill it in, or remove the row");
    return { names, start: ends && table.text(row, ends.from), rowOf: () => row, about: aboutOf(row) };
  });
  return { trips };
}

/** A path may also be a list as Python or JSON writes one. */
function split(text: string, separator: RegExp): string[] {
  const list = /^\[(.*)\]$|^\((.*,.*)\)$/s.exec(text);
  const names = (list ? (list[1] ?? list[2]!) : text).split(separator).map((name) => name.trim());
  return (list ? names.map((name) => name.replace(/^(['"])(.*)\1$/, "$2")) : names).filter((name) => name !== "");
}

function bySteps(table: Table, rows: readonly Row[], tripAt: number | undefined): Listings {
  const [nodeAt, roadAt, stepAt] = [headers.node, headers.road, headers.step].map((names) => table.findAny(names));
  const ends = findEnds(table);
  const nameAt = roadAt ?? nodeAt ?? ends?.to;
  if (tripAt === undefined || nameAt === undefined) {
    table.column("path", nameAt === undefined ? [] : table.headers);
  }
  const aboutOf = labelsReader(table, [nodeAt, roadAt, stepAt, ends?.from, ends?.to]);
  const trips = stepsByTrip(table, rows, tripAt!, stepAt).map((steps): Listing => {
    const names = steps.map((row) => nameIn(table, row, nameAt!));
    const start = ends && nameIn(table, steps[0]!, ends.from);
    const about = aboutOf(steps[0]!);
    if (nameAt !== ends?.to) return { names, start, rowOf: (at) => steps[at]!, about };
    checkJoined(table, steps, ends!.from, names);
    return { names: [start!, ...names], start, rowOf: (at) => steps[Math.max(0, at - 1)]!, about };
  });
  return { trips, of: roadAt === undefined ? "nodes" : "roads" };
}

function stepsByTrip(table: Table, rows: readonly Row[], tripAt: number, stepAt: number | undefined): Row[][] {
  const trips = new Map<string, Row[]>();
  let trip: string | undefined;
  for (const row of rows) {
    // A merged cell names a trip only in its first row.
    if (trip === undefined || table.text(row, tripAt) !== "") trip = nameIn(table, row, tripAt).normalize("NFKC");
    trips.get(trip)?.push(row) ?? trips.set(trip, [row]);
  }
  if (stepAt === undefined) return [...trips.values()];
  const number = table.numbers([stepAt]);
  const stepOf = (row: Row): number => {
    const step = number(row, stepAt);
    if (step === null) throw table.cellError(row, stepAt, "is empty here; number each step");
    return step;
  };
  return Array.from(trips.values(), (steps) => steps.sort((a, b) => stepOf(a) - stepOf(b)));
}

function checkJoined(table: Table, steps: readonly Row[], fromAt: number, reached: readonly string[]): void {
  for (let at = 1; at < steps.length; at++) {
    const from = nameIn(table, steps[at]!, fromAt);
    if (from.toLowerCase() === reached[at - 1]!.toLowerCase()) continue;
    const reason = `this step begins at ${quote(from)}, but the one before ends at ${quote(reached[at - 1]!)}`;
    throw table.rowError(steps[at]!, `${reason}; add the steps between, or a column "step" that gives their order`);
  }
}
