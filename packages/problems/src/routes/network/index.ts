// For qio's own packages. A program that only fits or predicts routes imports this, and loads no reader of tables.
export { Dijkstra, type Route } from "./dijkstra.js";
export { decisionOf, type Ends, shortestPaths } from "./forward.js";
export { Network } from "./network.js";
export { cheapestRoads, recordOf, type Steps, stepsOf, withoutLoops } from "./steps.js";
