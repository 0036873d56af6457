export { type Box, type BoxChart, boxChart } from "./charts/boxes.js";
export { type RegionOutline, regionOutline } from "./charts/outline.js";
export { type Series, type SeriesChart, seriesChart } from "./charts/series.js";
export { type GroupsReportOptions, groupsReport } from "./groups/report.js";
export { counted, numeral, percent } from "./numbers.js";
export {
  type Report,
  type ReportOptions,
  type ReportParts,
  type ReportSection,
  report,
  reportParts,
} from "./report.js";
export type { ChartName } from "./sections/section.js";
export type { Axis, ChartFrame, Reference } from "./svg/axes.js";
