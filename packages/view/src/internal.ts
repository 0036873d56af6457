// For qio's own packages, which are released together. Nothing here is promised to other callers.
export { type ClustersView, clustersOf } from "./costs/clusters.js";
export { type Costs, measureCosts } from "./costs/measure.js";
export { leadingNames } from "./costs/names.js";
export { type CostLine, costLines, keyTo, meaningOfRanges, scaleInWords } from "./costs/ranges.js";
export { type ComparisonView, comparisonOf } from "./found/comparison.js";
export { type LimitsView, limitDescriber, limitsOf } from "./found/limits.js";
export { hasOneDecision, type Row, type RowKind, type Rows, widestGap } from "./found/rows.js";
export { cutShortOf, doubtsAbout, type Judged, verdictInWords, verdictOf } from "./found/trust.js";
export { leadOf } from "./lead.js";
export { seenCurves, sharesParts } from "./parts/choices.js";
export type { Cell, Fact, Figure, Part, Table } from "./parts/part.js";
export { timeInWords } from "./parts/time.js";
export { scoreParts } from "./score.js";
export { type FitView, type FoundView, type NoFitView, viewOf } from "./view.js";
export { countOf, formatFlagValue, formatNumber, formatTau } from "./words/numbers.js";
export { quoted, quotedList, type Sentence, STOP_WORDS } from "./words/sentences.js";
export { distanceInWords } from "./words/tolerance.js";
