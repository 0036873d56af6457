import { counted } from "@quantile-io/report";
import type { JSX } from "preact";
import { applyCommand } from "../../command.js";
import { examples } from "../../examples.js";
import { CommandLine } from "../../parts/command-line.js";
import { FileButton } from "../../parts/file-button.js";
import { Grid } from "../../parts/grid.js";
import { LaterReading } from "../../parts/later-table.js";
import { ProblemNotice, Warnings } from "../../parts/notice.js";
import { Working } from "../../parts/working.js";
import { download, stemOf } from "../../request/uploads.js";
import { takeCases } from "../../state/chosen-files.js";
import { useCall } from "../../state/latest.js";
import type { Result } from "../../state/result.js";
import { caseQuery, cases, chooseCases, withAgreement } from "../../state/viewing.js";
import type { Applying } from "../../worker/later-tables.js";
import { SAMPLES } from "./wording.js";

function Answers({ saved, table, samples }: Applying & { readonly samples: number }): JSX.Element {
  const { value, problem, done } = useCall("casesPage", { saved, table, samples, query: caseQuery.value });
  if (problem) return <ProblemNotice problem={problem} />;
  if (!value) return <Working doing="Predicting" done={done} />;
  return (
    <>
      <Warnings warnings={value.warnings} />
      <Grid label="Predictions" page={value} query={caseQuery} />
      <div class="pager">
        <small>
          {counted(value.rowCount.all, "case")}. {value.meaning}
        </small>
        {value.loads && (
          <button type="button" onClick={() => download(`${stemOf(table.upload)}-loads.csv`, value.loads!)}>
            Download the roads' loads
          </button>
        )}
        <button
          type="button"
          class="primary"
          onClick={() => download(`${stemOf(table.upload)}-predictions.csv`, value.csv)}
        >
          Download the predictions
        </button>
      </div>
      <CommandLine
        commands={[applyCommand("predict", saved, table, { samples: samples || undefined, ...value.flags })]}
      />
    </>
  );
}

export function Cases({ saved, request, hasRoads, sureness }: Result): JSX.Element {
  const hasAgreement = !hasRoads && sureness === "agreement";
  const [table, samples] = [cases.value, hasAgreement && withAgreement.value ? SAMPLES : 0];
  const offered = examples.find(
    ({ files }) => files.decisions![0]!.id === request?.files.decisions?.[0]?.id,
  )?.conditions;
  return (
    <section class="card stack" aria-label="Many cases">
      <div class="card-head">
        <div>
          <h2>Many cases at once</h2>
          <p>
            Choose or drop a table with a row for each case.{" "}
            {hasRoads ? "It needs the columns from and to." : "Give it the headers of your data, less the decisions."}
          </p>
        </div>
        <span class="pair">
          {offered && !table && (
            <button type="button" onClick={() => takeCases(offered)}>
              Use the example's
            </button>
          )}
          {table && (
            <button type="button" onClick={() => chooseCases(undefined)}>
              Remove
            </button>
          )}
          <FileButton label="A table of cases" onChoose={([upload]) => takeCases(upload)}>
            Choose a file
          </FileButton>
        </span>
      </div>
      {table && <LaterReading saved={saved} table={table} onChange={chooseCases} />}
      {table && hasAgreement && (
        <label class="check">
          <input
            type="checkbox"
            checked={withAgreement.value}
            onChange={(event) => (withAgreement.value = event.currentTarget.checked)}
          />
          Also say how sure each prediction is, which takes longer
        </label>
      )}
      {table && <Answers key={JSON.stringify([table, samples])} saved={saved} table={table} samples={samples} />}
    </section>
  );
}
