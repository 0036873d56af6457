import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { call } from "../client.js";
import { fitCommand, reportCommand } from "../command.js";
import { CommandLine } from "../parts/command-line.js";
import { Notice } from "../parts/notice.js";
import { ReportCard, ReportMarkup } from "../parts/report-card.js";
import { VerdictBadge } from "../parts/verdict.js";
import { failure, type Result } from "../state/result.js";
import { download } from "../state/uploads.js";
import { namesOf } from "../words.js";

/** These sections come first, in this order. The rows have a view of their own. */
const LEADING = ["cost", "clusters"];

function Downloads({ saved, request, hasCost }: Result): JSX.Element {
  const drawing = useSignal(false);
  const saveReport = async (): Promise<void> => {
    if (drawing.value) return;
    drawing.value = true;
    const { value, problem } = await call("reportPage", saved);
    drawing.value = false;
    failure.value = problem;
    if (value) download("report.html", value);
  };
  return (
    <aside class="card side" aria-label="Next steps">
      {hasCost && (
        <>
          <a class="button primary large" href="#what-if">
            Ask what if
          </a>
          <a class="button" href="#rows">
            See the odd rows
          </a>
        </>
      )}
      {!hasCost && (
        <a class="button primary large" href="#data">
          Change the settings
        </a>
      )}
      <h3>Download</h3>
      <button type="button" class="download" onClick={saveReport} aria-disabled={drawing.value}>
        <strong>{drawing.value ? "Drawing the report…" : "The report"}</strong>
        <small>One page to share or print</small>
      </button>
      <button type="button" class="download" onClick={() => download(saved.file.name, saved.file.blob)}>
        <strong>The fit</strong>
        <small>To open again, here or in a terminal</small>
      </button>
      <CommandLine commands={[...(request ? [fitCommand(request)] : []), reportCommand(saved)]} />
    </aside>
  );
}

export function ResultView({ result }: { readonly result: Result }): JSX.Element {
  const { answer, quality, stopped, request, saved } = result;
  const rank = (id: string): number => (LEADING.includes(id) ? LEADING.indexOf(id) : LEADING.length);
  const sections = result.sections.filter(({ id }) => id !== "rows").sort((a, b) => rank(a.id) - rank(b.id));
  return (
    <div class="columns">
      <div class="stack">
        <section class={`card answer ${quality?.verdict ?? ""}`} aria-label="Verdict">
          <div class="card-head">
            <h1>
              <bdi>{namesOf(request?.files.decisions ?? [saved.file])}</bdi>
            </h1>
            {quality && <VerdictBadge verdict={quality.verdict} />}
          </div>
          <ReportMarkup html={answer} />
        </section>
        {stopped === "interrupted" && result.hasCost && (
          <Notice tone="info">
            <p>This fit was stopped early. It is the best found until then.</p>
          </Notice>
        )}
        {sections.map((section) => (
          <ReportCard key={section.id} section={section} />
        ))}
      </div>
      <Downloads {...result} />
    </div>
  );
}
