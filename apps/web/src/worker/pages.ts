// What the grids of rows and of cases give the page, for a model and for routes alike.
import type { Grid, GridPage } from "./grid.js";
import type { Measure } from "./oddness/measure.js";

export interface RowsPage extends GridPage, Pick<Measure, "meaning" | "isDistance"> {}

export interface CasesFacts {
  readonly warnings: readonly string[];
  /** What qio's own columns mean. */
  readonly meaning: string;
  readonly csv: Blob;
  /** Those with which `qio predict` prints the same. */
  readonly flags?: object;
  /** For routes: how many of the journeys take each road, as CSV. */
  readonly loads?: Blob;
}

export interface Cases {
  readonly grid: Grid;
  readonly facts: CasesFacts;
}
