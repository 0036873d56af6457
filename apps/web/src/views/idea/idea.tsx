import { useSignal } from "@preact/signals";
import { listed } from "@quantile-io/core/internal";
import { numeral } from "@quantile-io/report";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { workshop } from "../../examples.js";
import { Notice, ProblemNotice } from "../../parts/notice.js";
import { files, inspection, options } from "../../state/inputs.js";
import { kept } from "../../state/kept.js";
import { useCall } from "../../state/latest.js";
import type { Plane, PlaneFit, Point } from "../../worker/both-fits.js";
import { PlanePicture } from "./picture.js";

/** Few rows, so that one of them has weight. */
const demonstration = { files: workshop, options: {}, most: 10 };
const MOST_OWN_ROWS = 100;
const TOUR_MS = 5000;

const wantsOwn = kept("ideaOfOwnData", false);

function inWords(fit: PlaneFit | undefined, { model }: Plane): string {
  if (!fit?.decision) return "No fit";
  if (fit.pinned) return listed(model.variables.map(({ name }, axis) => `${numeral(fit.decision![axis]!, 3)} ${name}`));
  return `Anywhere along ${listed(fit.tight.map(({ name, kind, side }) => (kind === "row" ? name : `the ${side} bound of ${name}`)))}`;
}

/** One method's answer, and how often it has changed. */
function Readout(props: { kind: "quantile" | "classical"; answer: string | undefined; about: string }): JSX.Element {
  const { kind, answer, about } = props;
  const answers = useSignal(0);
  useEffect(() => {
    if (answer !== undefined) answers.value++;
  }, [answer]);
  const changes = Math.max(0, answers.value - 1);
  return (
    <section class={`card readout ${kind}`} aria-label={`The ${kind} fit`}>
      <h2>The {kind} fit</h2>
      <p class="best" role="status">
        {answer ?? "Fitting…"}
      </p>
      <span class="tag">
        {changes === 0 ? "Has not changed" : changes === 1 ? "Changed once" : `Changed ${changes} times`}
      </span>
      <p>{about}</p>
    </section>
  );
}

/** Where a row is at some share of its way once round the region, setting out from `home`. */
function tourPoint({ corners }: Plane, home: Point, share: number): Point {
  const stops = [home, ...corners, home];
  const along = share * (stops.length - 1);
  const [from, to = from] = stops.slice(Math.floor(along)) as [Point, Point?];
  return [0, 1].map((axis) => from[axis]! + (along % 1) * (to[axis]! - from[axis]!)) as unknown as Point;
}

function Playground({ plane, onReset }: { readonly plane: Plane; onReset(): void }): JSX.Element {
  const points = useSignal(plane.points);
  const touring = useSignal(false);
  const { value: fits, problem } = useCall("fitBothWays", { model: plane.model, points: points.value });
  const move = (row: number, to: Point): void => {
    points.value = points.value.with(row, to);
  };

  useEffect(() => {
    if (!touring.value) return;
    const row = fits?.quantile?.oddest ?? 0;
    const [home, began] = [points.value[row]!, performance.now()];
    let frame = requestAnimationFrame(function step() {
      const share = Math.min(1, (performance.now() - began) / TOUR_MS);
      move(row, tourPoint(plane, home, share));
      if (share < 1) frame = requestAnimationFrame(step);
      else touring.value = false;
    });
    return () => cancelAnimationFrame(frame);
  }, [touring.value]);
  const toggle = (): void => {
    touring.value = !touring.value;
  };

  return (
    <div class="columns">
      <section class="card" aria-label="The rows and the region">
        <PlanePicture plane={plane} points={points.value} fits={fits} onMove={move} />
        <div class="pager">
          <small>The quantile fit leaves hollow dots aside. Arrow keys move a dot, and Page Down picks the next.</small>
          <button type="button" onClick={onReset}>
            Put them back
          </button>
          <button type="button" class="primary" onClick={toggle}>
            {touring.value ? "Pause" : "Show me"}
          </button>
        </div>
      </section>
      <div class="stack">
        {problem && <ProblemNotice problem={problem} />}
        <Readout
          kind="quantile"
          answer={fits && inWords(fits.quantile, plane)}
          about="It asks only that three quarters of the rows lie near the best decision. The rest may be anywhere."
        />
        <Readout
          kind="classical"
          answer={fits && inWords(fits.classical, plane)}
          about="It makes the sum of all distances least, so every row pulls on it, and one stray row can swing it."
        />
      </div>
    </div>
  );
}

export function IdeaView(): JSX.Element {
  const found = inspection.value.value;
  const isFlat = found?.rows !== undefined && found.model?.variables.length === 2 && found.missing?.length === 0;
  const own = isFlat && { files: files.value, options: options.value, most: MOST_OWN_ROWS };
  // Each such row has a region or a cost of its own, and the picture has one of each.
  const isRefused = wantsOwn.value && isFlat && found.varies;
  const showsOwn = wantsOwn.value && isFlat && !isRefused;
  const resets = useSignal(0);
  const { value: plane, problem, pending } = useCall("outline", (showsOwn && own) || demonstration);
  const source = (isOwn: boolean, label: string): JSX.Element => (
    <button
      type="button"
      aria-pressed={wantsOwn.value === isOwn}
      onClick={() => {
        wantsOwn.value = isOwn;
      }}
    >
      {label}
    </button>
  );
  return (
    <>
      <div class="heading">
        <div>
          <h1>One odd row should not change the answer</h1>
          <p>
            Each dot is a decision, and the shaded area is what {showsOwn ? "the model's own" : "a workshop's"} limits
            allow. Each arrow is what one method says the people were aiming at. Drag a dot and watch them.
            {showsOwn && (found?.rows ?? 0) > MOST_OWN_ROWS && ` These are your first ${MOST_OWN_ROWS} rows.`}
          </p>
        </div>
        {own && (
          <div class="chips">
            {source(false, "Example")}
            {source(true, "Your data")}
          </div>
        )}
      </div>
      {problem && <ProblemNotice problem={problem} />}
      {isRefused && (
        <Notice tone="info">
          <p>
            Your rows each have their own limits, attributes or features, so they share no one region to draw. Their
            real fit is under Result.
          </p>
        </Notice>
      )}
      {plane && !pending && !isRefused && (
        <Playground key={resets.value} plane={plane} onReset={() => resets.value++} />
      )}
    </>
  );
}
