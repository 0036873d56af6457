import type { JSX } from "preact";
import { applyCommand } from "../command.js";
import { CommandLine } from "../parts/command-line.js";
import { FileButton } from "../parts/file-button.js";
import { LaterReading } from "../parts/later-table.js";
import { ProblemNotice, Warnings } from "../parts/notice.js";
import { PartCard } from "../parts/part-card.js";
import { Working } from "../parts/working.js";
import { takeLaterRows } from "../state/chosen-files.js";
import { useCall } from "../state/latest.js";
import type { Result } from "../state/result.js";
import { laterRows } from "../state/viewing.js";
import type { Applying } from "../worker/later-tables.js";

function Scores({ saved, table }: Applying): JSX.Element {
  const { value, problem } = useCall("scoreTable", { saved, table });
  if (problem) return <ProblemNotice problem={problem} />;
  if (!value) return <Working doing="Scoring" done={undefined} />;
  return (
    <>
      <Warnings warnings={value.warnings} />
      {value.parts.map((part) => (
        <PartCard key={part.id} {...part} />
      ))}
      <CommandLine commands={[applyCommand("score", saved, table)]} />
    </>
  );
}

export function ScoreView({ result: { saved } }: { readonly result: Result }): JSX.Element {
  const table = laterRows.value;
  return (
    <div class="stack">
      <div class="heading">
        <div>
          <h1>Does it hold for other rows?</h1>
          <p>
            Give recorded decisions that the fit has not seen, such as those of a later month. qio predicts each, and
            compares its errors with those of plain baselines, such as repeating the typical decision.
          </p>
        </div>
      </div>
      <section class="card stack" aria-label="Later rows">
        <div class="card-head">
          <div>
            <h2>{table ? <bdi>{table.upload.name}</bdi> : "A table of later rows"}</h2>
            <p>Choose or drop a table with the same headers as your data.</p>
          </div>
          <span class="pair">
            {table && (
              <button type="button" onClick={() => (laterRows.value = undefined)}>
                Remove
              </button>
            )}
            <FileButton label="A table of later rows" onChoose={([upload]) => takeLaterRows(upload)}>
              Choose a file
            </FileButton>
          </span>
        </div>
        {table && <LaterReading saved={saved} table={table} onChange={(changed) => (laterRows.value = changed)} />}
      </section>
      {table && <Scores key={JSON.stringify(table)} saved={saved} table={table} />}
    </div>
  );
}
