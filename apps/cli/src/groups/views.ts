import { InputError } from "@quantile-io/core";
import { openOutput } from "../files/output.js";
import { print, showProgress } from "../terminal/streams.js";
import { withFlags } from "../terminal/text.js";
import { groupsCsv } from "./csv.js";
import { type GroupsView, groupsTable } from "./table.js";

export interface ViewFlags {
  readonly json?: boolean;
  readonly out?: string;
  readonly csv?: string;
  readonly report?: string;
}

/** Whatever shows all groups together, once they are done: a CSV, a report, and a table on a terminal. */
export interface Views {
  /** Whether one of them goes to standard output, in place of the JSON lines. */
  readonly printed: boolean;
  show(view: Omit<GroupsView, "saved">): Promise<void>;
}

/** Checks the destinations, so call it before the work. Gives nothing where no view is wanted. */
export function openViews({ json, out, csv, report }: ViewFlags): Views | undefined {
  const wantsLines = json || out === "-";
  if (csv === "-" && wantsLines)
    throw new InputError("the CSV and the JSON lines cannot both be printed; give `csv` a file");
  const table = process.stdout.isTTY && !wantsLines && csv !== "-";
  const [sheet, page] = [csv, report].map((path) => (path === undefined ? undefined : openOutput(path)));
  if (!table && !sheet && !page) return undefined;
  return {
    printed: table || csv === "-",
    async show({ model, groupBy, groups: summaries }) {
      const groups = summaries.map((group) => ({ ...group, remarks: group.remarks.map(withFlags) }));
      // Files come first. If one fails, the table is still printed.
      try {
        sheet?.write(groupsCsv(groupBy, groups));
        if (page) {
          showProgress("Making the report", { atOnce: true });
          const { groupsReport } = await import("../run-report.js");
          page.write(await groupsReport(model, groups, { groupBy }));
        }
      } finally {
        if (table) print(groupsTable({ model, groupBy, groups, saved: out !== undefined || csv !== undefined }));
      }
    },
  };
}
