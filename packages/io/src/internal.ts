// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { surveyChoices } from "./choices/survey.js";
export { flagIn } from "./choices/words.js";
export { surveyTable } from "./decisions/read-columns.js";
export { readingOf } from "./decisions/saved-reading.js";
export { Origin, quote } from "./file/origin.js";
export { readText } from "./file/read-text.js";
export { portableName } from "./model/portable-names.js";
export { renamed } from "./model/renaming.js";
export { TABLE_OPTIONS } from "./option-names.js";
export type { Row } from "./table/grid.js";
export { NameIndex } from "./table/names.js";
export { isMissing, isNumber, readingsOf } from "./table/number-text.js";
export { rowsByPeriod } from "./table/periods.js";
export { contentOf, readTable } from "./table/read.js";
export type { NumberAt, Table } from "./table/table.js";

/** The validators of core's types. What they return loses a key named `__proto__`, so keep the value that passed. */
export function loadSchemas(): Promise<typeof import("./saved/fit-schema.js")> {
  return import("./saved/fit-schema.js");
}
