export type { FittedTableOptions, KindOptions, TableProblem } from "./kind/table-kind.js";
export { readConditionsFor, readProblem, readRecordsFor, writeKindModel, writeRoadsModel } from "./kinds.js";
export { type RoutesOptions, type RoutesProblem, readRoutes } from "./routes/read.js";
export { type RoadOptions, readRoads } from "./routes/tables/roads.js";
export { readJourneys, readTrips } from "./routes/tables/trips.js";
export { type RouteRow, writeLoads, writeRoutes } from "./routes/write.js";
