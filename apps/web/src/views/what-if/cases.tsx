import { useSignal } from "@preact/signals";
import { entry } from "@quantile-io/core";
import { counted, numeral, percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { predictCommand } from "../../command.js";
import { examples } from "../../examples.js";
import { CommandLine } from "../../parts/command-line.js";
import { FileButton } from "../../parts/file-button.js";
import { ProblemNotice, Warnings } from "../../parts/notice.js";
import { Scroller } from "../../parts/scroller.js";
import { useCall } from "../../state/latest.js";
import type { Result } from "../../state/result.js";
import { download } from "../../state/uploads.js";
import type { Saved } from "../../worker/fits.js";
import type { Upload } from "../../worker/messages.js";
import type { Predictions } from "../../worker/predictions.js";
import { type Optimum, SAMPLES, whyNoDecision, whyUnfamiliar } from "./wording.js";

const MOST_VARIABLES = 30;

/** What a prediction may say beside its decision. */
const FIGURES: readonly { header: string; meaning: string; text(optimum: Optimum): string | undefined }[] = [
  {
    header: "Cluster",
    meaning: "the one that the person belongs to, where the fit knows that",
    text: ({ cluster }) => (cluster === undefined ? undefined : String(cluster + 1)),
  },
  {
    header: "Chance",
    meaning: "how likely this decision is, beside the others that they may make",
    text: ({ chance }) => (chance === undefined ? undefined : percent(chance)),
  },
  {
    header: "Agreement",
    meaning: `the share of ${SAMPLES} other objectives that fit the data and give this decision`,
    text: ({ spread }) => spread && percent(spread.agreement),
  },
];

const figuresIn = (cases: Predictions["cases"]): typeof FIGURES =>
  FIGURES.filter(({ text }) => cases.some(({ prediction }) => prediction.status === "optimal" && text(prediction)));

function CaseTable({ variables, varying, cases }: Predictions): JSX.Element {
  const labels = Object.keys(cases[0]!.conditions.labels ?? {});
  const figures = figuresIn(cases);
  const names = variables.slice(0, MOST_VARIABLES);
  return (
    <table class="grid">
      <thead>
        <tr>
          {["Line", ...labels, ...figures.map(({ header }) => header), ...names, ...varying].map((header, at) => (
            <th key={at} scope="col" class={at === 0 || at > labels.length ? "number" : undefined}>
              <bdi>{header}</bdi>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {cases.map((one, k) => {
          const { conditions, prediction } = one;
          return (
            <tr key={k}>
              <td class="number">
                {one.unfamiliar.length > 0 && (
                  <span class="tag warning" title={whyUnfamiliar(one)}>
                    Far from the data
                  </span>
                )}{" "}
                {conditions.line ?? k + 1}
              </td>
              {labels.map((name) => (
                <td key={name}>
                  <bdi>{entry(conditions.labels, name)}</bdi>
                </td>
              ))}
              {prediction.status === "optimal" ? (
                [
                  ...figures.map(({ text }) => text(prediction) ?? "–"),
                  ...names.map((name) => numeral(entry(prediction.decision, name)!)),
                ].map((text, at) => (
                  <td key={at} class="number">
                    {text}
                  </td>
                ))
              ) : (
                <td colSpan={figures.length + names.length}>{whyNoDecision(one)}</td>
              )}
              {one.amounts.map((amount, at) => (
                <td key={varying[at]} class="number given">
                  {amount === null ? "–" : numeral(amount, 6)}
                </td>
              ))}
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

function Answers({ saved, table, onCancel }: { saved: Saved; table: Upload; onCancel(): void }): JSX.Element {
  const { value, problem, done } = useCall("predictTable", { saved, table, samples: SAMPLES });
  if (problem) return <ProblemNotice problem={problem} />;
  if (!value) {
    return (
      <div class="pager">
        <span>
          <span role="status">Predicting…</span> {done !== undefined && `${percent(done)} done`}
        </span>
        <button type="button" onClick={onCancel}>
          Cancel
        </button>
      </div>
    );
  }
  return (
    <>
      <Warnings warnings={value.warnings} />
      <Scroller label="Predictions">
        <CaseTable {...value} />
      </Scroller>
      <small>{figuresIn(value.cases).map(({ header, meaning }) => `${header} is ${meaning}. `)}</small>
      <div class="pager">
        <span>
          {value.total > value.cases.length && `The first ${value.cases.length} of `}
          {counted(value.total, "case")}
        </span>
        <button type="button" class="primary" onClick={() => download("predictions.csv", value.csv)}>
          Download the predictions
        </button>
      </div>
      <CommandLine commands={[predictCommand(saved, table.name, SAMPLES)]} />
    </>
  );
}

export function Cases({ saved, request }: Pick<Result, "saved" | "request">): JSX.Element {
  const table = useSignal<Upload | undefined>(undefined);
  const choose = (upload: Upload | undefined): void => {
    table.value = upload;
  };
  const offered = examples.find(({ files }) => files === request?.files)?.conditions;
  return (
    <section class="card stack" aria-label="Many cases">
      <div class="card-head">
        <div>
          <h2>Many cases at once</h2>
          <p>Give a table with a row for each case, and the same limit, attribute and feature columns as your data.</p>
        </div>
        <span class="pair">
          {offered && (
            <button type="button" onClick={() => choose(offered)}>
              Use the example's
            </button>
          )}
          <FileButton label="A table of cases" onChoose={([upload]) => choose(upload)}>
            Choose a file
          </FileButton>
        </span>
      </div>
      {table.value && (
        <Answers key={table.value.id} saved={saved} table={table.value} onCancel={() => choose(undefined)} />
      )}
    </section>
  );
}
