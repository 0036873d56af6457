import type { JSX } from "preact";
import { Grid } from "../parts/grid.js";
import { ProblemNotice } from "../parts/notice.js";
import { ReportCard } from "../parts/report-card.js";
import { Working } from "../parts/working.js";
import { useCall } from "../state/latest.js";
import type { Result } from "../state/result.js";
import { show } from "../state/route.js";
import { journey, rowQuery, scenario } from "../state/viewing.js";

export function RowsView({ result: { saved, sections, hasRoads } }: { readonly result: Result }): JSX.Element {
  const opening = {
    title: "Start What if from this row",
    open(number: string): void {
      (hasRoads ? journey : scenario).value = { start: Number(number), changes: {} };
      show("what-if");
    },
  };
  const quick = useCall("rowsPage", { saved, query: rowQuery.value, withExpected: false });
  const full = useCall("rowsPage", { saved, query: rowQuery.value, withExpected: true }, "interrupt");
  const page = (!full.pending && full.value) || quick.value;
  const problem = quick.problem ?? full.problem;
  const section = sections.find(({ id }) => id === "rows");

  return (
    <div class="stack">
      <div class="heading">
        <div>
          <h1>The rows</h1>
          <p>
            {hasRoads
              ? "A detour may be a recording error, or a trip with a stop on the way. Each shows where it left the cheapest route."
              : "An odd row may be a recording error, or a day with a different aim. Its odd cells are marked, with what the fit expected."}{" "}
            Press a header to sort by it, or a row's number to try changes to that row.
          </p>
        </div>
      </div>
      {problem && <ProblemNotice problem={problem} />}
      {!page && !problem && <Working doing="Measuring the rows" done={quick.done} />}
      {page && (
        <section class="card stack" aria-label="Every row" aria-busy={full.pending}>
          <Grid label="Rows" page={page} query={rowQuery} opening={opening} />
          <small>{page.meaning}</small>
        </section>
      )}
      {section && page?.isDistance && <ReportCard section={{ ...section, after: "" }} />}
    </div>
  );
}
