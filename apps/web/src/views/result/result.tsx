import { LEARNER_SECONDS, SEARCH_SECONDS } from "@quantile-io/core/internal/options";
import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { NameSelect } from "../../parts/name-select.js";
import { Notice, ProblemNotice } from "../../parts/notice.js";
import { ReportCard, ReportMarkup } from "../../parts/report-card.js";
import type { Settings } from "../../request/request.js";
import { request as currentRequest, settings } from "../../state/inputs.js";
import { useCall } from "../../state/latest.js";
import { type Result, startFit } from "../../state/result.js";
import { per } from "../../state/viewing.js";
import { namesOf } from "../../words.js";
import { NextSteps } from "./next-steps.js";

/** These sections come first, in this order. The rows have a view of their own. */
const LEADING = ["clusters", "cost"];
const rank = (id: string): number => (LEADING.includes(id) ? LEADING.indexOf(id) : LEADING.length);

const isCurrent = (request: Result["request"]): boolean =>
  JSON.stringify(request) === JSON.stringify(currentRequest.value);

const TIME_FACTOR = 6;

/** How a verdict names the limits that it would learn. */
const SUSPECTED_LIMITS = /`learnLimits: ([^`]+)`/;

/** Offers to fit again with other settings. */
function Refit(props: { why: string; label: string; change: Settings }): JSX.Element {
  const refit = (): void => {
    settings.value = { ...settings.value, ...props.change };
    void startFit(currentRequest.value);
  };
  return (
    <Notice tone="info">
      <p>{props.why}</p>
      <button type="button" onClick={refit}>
        {props.label}
      </button>
    </Notice>
  );
}

/** What to know about how this fit came about, and what one press could mend. */
function Advice({ request, quality, stopped, hasCost, isLearned, sureness }: Result): JSX.Element {
  const used = isCurrent(request) ? request?.settings : undefined;
  const causes = quality?.verdict === "good" ? [] : (quality?.causes ?? []);
  const isMix = causes.includes("not-linear") || (request?.options.kind === "shares" && causes.length > 0);
  const suspected = SUSPECTED_LIMITS.exec(quality?.reasons.join() ?? "")?.[1]?.split(",");
  const timeLimit = TIME_FACTOR * (used?.timeLimit ?? (isLearned ? LEARNER_SECONDS : SEARCH_SECONDS));
  return (
    <>
      {stopped === "interrupted" && hasCost && (
        <Notice tone="info">
          <p>This fit was stopped early. It is the best found until then.</p>
        </Notice>
      )}
      {used && stopped === "time-limit" && (
        <Refit
          why="The time ran out, so a better fit may exist."
          label={`Fit again for up to ${numeral(timeLimit)} s`}
          change={{ timeLimit }}
        />
      )}
      {used && used.clusters === undefined && quality?.causes?.includes("two-camps") && (
        <Refit
          why="These rows may mix people who want different things."
          label="Look for several decision makers"
          change={{ clusters: "auto" }}
        />
      )}
      {used && used.shape === undefined && sureness !== "interval" && isMix && (
        <Refit
          why="If each further unit costs more, people take a mix. A linear cost cannot show that."
          label="Try a curved cost"
          change={{ shape: "curved" }}
        />
      )}
      {used && suspected && (
        <Refit
          why="Some amounts stop short, as if at a limit that the model does not have."
          label="Estimate those limits"
          change={{ learnLimits: [...(used.learnLimits ?? []), ...suspected] }}
        />
      )}
    </>
  );
}

export function ResultView({ result }: { readonly result: Result }): JSX.Element {
  const { answer, request, saved, weights } = result;
  const { value: all = result.sections, problem } = useCall("sectionsPer", { saved, per: per.value });
  const sections = all.filter(({ id }) => id !== "rows").sort((a, b) => rank(a.id) - rank(b.id));
  const scaled = sections.find(({ id }) => LEADING.includes(id))?.id;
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
          {sections.map((section) => (
            <ReportCard key={section.id} section={section}>
              {section.id === scaled && weights.length > 1 && (
                <span class="pair per">
                  Relative to
                  <NameSelect
                    label="Relative to"
                    names={weights}
                    value={per.value}
                    none="Automatic"
                    onPick={choosePer}
                  />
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
