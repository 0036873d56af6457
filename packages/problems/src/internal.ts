// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { changedModelFor, kindOfModelFile } from "./kinds.js";
export { flowModel, readFlowModel } from "./routes/flow-model.js";
export { describeRoads, withTrips } from "./routes/read.js";
export { holdsRoads } from "./routes/tables/holds-roads.js";
