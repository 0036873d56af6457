export type { FittedTableOptions, KindOptions, TableProblem } from "./kind/table-kind.js";
export { readConditionsFor, readProblem, readRecordsFor, writeKindModel } from "./kinds.js";
