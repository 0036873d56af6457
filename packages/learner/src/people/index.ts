export { describePeople, type PeopleDescribed } from "./describe.js";
export { tastesCandidate } from "./forecasts.js";
export { EFFORT, firstPopulation, fitPopulation, type Panel, rowsByPerson } from "./population.js";
export type { Population } from "./posterior.js";
export { type ChancesUnder, chancesUnder } from "./taste.js";
