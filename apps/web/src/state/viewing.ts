// What the user is looking at in a fit. It lives here and not in the views, so that leaving one loses nothing.
import { batch } from "@preact/signals";
import type { GridQuery } from "../worker/grid.js";
import type { LaterTable } from "../worker/later-tables.js";
import type { JourneyQuestion } from "../worker/routes/journey.js";
import type { Scenario } from "../worker/scenario.js";
import { kept } from "./kept.js";

const WHOLE_GRID: GridQuery = { tags: {}, sought: "", from: 0, columnSought: "", firstColumn: 0 };
const OWN_LIMITS: Scenario = { start: undefined, changes: {} };
const FIRST_TRIP: JourneyQuestion = { changes: {} };
const ALL_SLIDERS = { sought: "", from: 0 };

/** The name in whose size the costs are given. */
export const per = kept<string | undefined>("per", undefined);
export const rowQuery = kept("rowQuery", WHOLE_GRID);
export const scenario = kept("scenario", OWN_LIMITS);
/** What stands for the scenario in a fit of routes. */
export const journey = kept("journey", FIRST_TRIP);
export const sliderQuery = kept("sliderQuery", ALL_SLIDERS);
/** The table to predict for. */
export const cases = kept<LaterTable | undefined>("cases", undefined);
export const caseQuery = kept("caseQuery", WHOLE_GRID);
/** Whether each case is also solved for other objectives that fit, which takes far longer. */
export const withAgreement = kept("withAgreement", false);
/** The recorded rows to score the fit on. */
export const laterRows = kept<LaterTable | undefined>("laterRows", undefined);

export function chooseCases(table: LaterTable | undefined): void {
  batch(() => {
    cases.value = table;
    caseQuery.value = WHOLE_GRID;
  });
}

/** For a new fit. One more fit of the same decisions can answer for the same tables. */
export function resetViewing({ keepTables }: { readonly keepTables: boolean }): void {
  batch(() => {
    per.value = undefined;
    rowQuery.value = WHOLE_GRID;
    scenario.value = OWN_LIMITS;
    journey.value = FIRST_TRIP;
    sliderQuery.value = ALL_SLIDERS;
    chooseCases(keepTables ? cases.value : undefined);
    if (!keepTables) laterRows.value = undefined;
  });
}
