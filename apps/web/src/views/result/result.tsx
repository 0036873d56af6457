import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { NameSelect } from "../../parts/name-select.js";
import { Notice, ProblemNotice } from "../../parts/notice.js";
import { ReportCard, ReportMarkup } from "../../parts/report-card.js";
import { request as currentRequest, settings } from "../../state/inputs.js";
import { useCall } from "../../state/latest.js";
import { type Result, startFit } from "../../state/result.js";
import { namesOf } from "../../words.js";
import { NextSteps } from "./next-steps.js";

/** These sections come first, in this order. The rows have a view of their own. */
const LEADING = ["clusters", "cost"];
const rank = (id: string): number => (LEADING.includes(id) ? LEADING.indexOf(id) : LEADING.length);

const isCurrent = (request: Result["request"]): boolean =>
  JSON.stringify(request) === JSON.stringify(currentRequest.value);

/** What to know about how this fit came about, and what one press could mend. */
function Advice({ request, quality, stopped, hasCost }: Result): JSX.Element {
  const findClusters = (): void => {
    settings.value = { ...settings.value, clusters: "auto" };
    void startFit(currentRequest.value);
  };
  return (
    <>
      {stopped === "interrupted" && hasCost && (
        <Notice tone="info">
          <p>This fit was stopped early. It is the best found until then.</p>
        </Notice>
      )}
      {isCurrent(request) && request?.settings.clusters === undefined && quality?.causes?.includes("two-camps") && (
        <Notice tone="info">
          <p>These rows may mix people who want different things.</p>
          <button type="button" onClick={findClusters}>
            Look for several decision makers
          </button>
        </Notice>
      )}
    </>
  );
}

export function ResultView({ result }: { readonly result: Result }): JSX.Element {
  const { answer, request, saved, weights } = result;
  const per = useSignal<string | undefined>(undefined);
  const { value: all = result.sections, problem } = useCall("sectionsPer", { saved, per: per.value });
  const sections = all.filter(({ id }) => id !== "rows").sort((a, b) => rank(a.id) - rank(b.id));
  const choosePer = (name: string): void => {
    per.value = name || undefined;
  };
  return (
    <>
      <div class="heading">
        <div>
          <h1>
            The fit {request ? "to" : "in"} <bdi>{namesOf(request?.files.decisions ?? [saved.file])}</bdi>
          </h1>
          {request && !isCurrent(request) && <p>The data or the settings have changed since it was made.</p>}
        </div>
      </div>
      <div class="columns">
        <div class="stack">
          <section class="card answer" aria-label="Verdict">
            <ReportMarkup html={answer} />
          </section>
          <Advice {...result} />
          {problem && <ProblemNotice problem={problem} />}
          {sections.map((section, at) => (
            <ReportCard key={section.id} section={section}>
              {at === 0 && weights.length > 1 && (
                <span class="pair per">
                  Compare with
                  <NameSelect label="Compare with" names={weights} value={per.value} none="Any" onPick={choosePer} />
                </span>
              )}
            </ReportCard>
          ))}
        </div>
        <NextSteps result={result} per={per.value} />
      </div>
    </>
  );
}
