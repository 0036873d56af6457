// The names of the readers' options, for telling a caller of a misspelt one.
export const READ_OPTIONS = ["file", "encoding", "onWarning"] as const;
export const TABLE_OPTIONS = [...READ_OPTIONS, "sheet", "delimiter", "decimal", "transpose"] as const;
export const MODEL_TABLE_OPTIONS = [
  ...TABLE_OPTIONS,
  "nameColumn",
  "valueColumn",
  "missingRows",
  "choiceColumn",
  "choiceOptions",
  "rename",
  "labels",
] as const;
export const OBSERVATION_OPTIONS = [
  ...MODEL_TABLE_OPTIONS,
  "tauColumn",
  "weightColumn",
  "attributes",
  "features",
  "clusterBy",
  "fit",
] as const;
