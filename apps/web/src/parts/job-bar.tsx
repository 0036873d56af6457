import { useSignal } from "@preact/signals";
import { counted, numeral, percent } from "@quantile-io/report";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { abandonFit, failure, type Job, job, stopFit } from "../state/result.js";
import type { Progress } from "../worker/messages.js";
import { ProblemNotice } from "./notice.js";

const PHASES: Record<NonNullable<Progress["phase"]>, string> = {
  prepare: "Preparing",
  search: "Searching",
  refine: "Refining",
  verify: "Checking every row",
};
const STAGES = { stopping: "Stopping", stuck: "The solver is finishing a long step", drawing: "Drawing the result" };

function doing(progress: Progress | undefined): string {
  return progress?.step === "verdict" ? "Judging the fit" : PHASES[progress?.phase ?? "prepare"];
}

function bestSoFar({ best, tau, explained, done }: Progress): string {
  if (done !== undefined) return `${percent(done)} done`;
  if (explained !== undefined) return `Best so far: ${percent(explained)} of the rows explained`;
  if (!best) return "";
  return `Best so far: ${counted(best, "binding limit")}${tau === undefined ? "" : `, within ${numeral(tau, 3)}`}`;
}

function Running({ stage, started, progress }: Job): JSX.Element {
  const seconds = useSignal(0);
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    button.current?.focus({ preventScroll: true });
    const timer = setInterval(() => {
      seconds.value = Math.floor((performance.now() - started) / 1000);
    }, 250);
    return () => clearInterval(timer);
  }, [started]);

  return (
    <section class="job" aria-label="Progress">
      <span class="spinner" aria-hidden="true" />
      <div>
        <strong role="status">{stage === "fitting" ? doing(progress) : STAGES[stage]}</strong>
        <small>{[`${seconds.value} s`, progress && bestSoFar(progress)].filter(Boolean).join(" · ")}</small>
      </div>
      {stage !== "drawing" && (
        <button
          type="button"
          ref={button}
          aria-disabled={stage === "stopping"}
          onClick={stage === "fitting" ? stopFit : stage === "stuck" ? abandonFit : undefined}
        >
          {stage === "stuck" ? "End now, with no fit" : "Stop and keep the best"}
        </button>
      )}
    </section>
  );
}

/** The running fit, or why the last one failed. It floats over every view. */
export function JobBar(): JSX.Element {
  const dismiss = (): void => {
    failure.value = undefined;
  };
  return (
    <div class="floating">
      {job.value && <Running {...job.value} />}
      {failure.value && (
        <ProblemNotice problem={failure.value}>
          <button type="button" onClick={dismiss}>
            Close
          </button>
        </ProblemNotice>
      )}
    </div>
  );
}
