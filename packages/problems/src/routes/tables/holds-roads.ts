import { InputError } from "@quantile-io/core";
import type { Source, TableOptions } from "@quantile-io/io";
import { findEnds, headers } from "./headers.js";
import { openTrips } from "./trips.js";

/** Tells a table of roads from one of trips by its headers, where the two come in no order. */
export async function holdsRoads(source: Source, options: TableOptions = {}): Promise<boolean> {
  // Roads may have an id too.
  const ofTrips = [...headers.path, ...headers.step, ...headers.trip.filter((name) => name !== "id")];
  try {
    const table = await openTrips(source, options);
    return findEnds(table) !== undefined && table.findAny(ofTrips) === undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
