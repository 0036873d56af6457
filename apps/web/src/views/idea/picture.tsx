import { useSignal } from "@preact/signals";
import { numeral } from "@quantile-io/report";
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Plane, PlaneFit, Point } from "../../worker/both-fits.js";

const ARROW_KEYS = new Map<string, Point>([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);
/** In pixels. */
const KEY_STEP = 12;

/** Between the variables' units and pixels. */
interface Screen {
  readonly width: number;
  readonly height: number;
  toPixels(point: Point): Point;
  /** It keeps the point in view. */
  fromPixels(pixels: Point): Point;
  /** A cost is drawn square to its level lines as they appear. In degrees. */
  angleOf(direction: Point): number;
}

function screenOf([[left, right], [bottom, top]]: Plane["view"], width: number): Screen {
  const height = Math.round(Math.max(300, 0.64 * width));
  const [across, upward] = [width / (right - left), height / (top - bottom)];
  const within = (value: number, most: number): number => Math.max(8, Math.min(most - 8, value));
  return {
    width,
    height,
    toPixels: ([x, y]) => [(x - left) * across, (top - y) * upward],
    fromPixels: ([x, y]) => [left + within(x, width) / across, top - within(y, height) / upward],
    angleOf: ([x, y]) => (-180 * Math.atan2(y / upward, x / across)) / Math.PI,
  };
}

function useWidth(element: RefObject<HTMLElement | null>): number {
  const width = useSignal(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([box]) => {
      width.value = box!.contentRect.width;
    });
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  return width.value;
}

const middleOf = ([[x1, y1], [x2, y2]]: readonly [Point, Point]): Point => [(x1 + x2) / 2, (y1 + y2) / 2];

function Region({ plane, screen }: { plane: Plane; screen: Screen }): JSX.Element {
  const corners = plane.corners.map(screen.toPixels);
  const names = plane.edges.flatMap(({ kind, name, side, ends }) => {
    const [[x1, y1], [x2, y2]] = ends.map(screen.toPixels) as [Point, Point];
    if (kind === "bound" || Math.hypot(x2 - x1, y2 - y1) < 9 * name.length) return [];
    const turn = Math.abs(x2 - x1) < 1 ? -90 : (180 * Math.atan((y2 - y1) / (x2 - x1))) / Math.PI;
    const [x, y] = screen.toPixels(middleOf(ends));
    return (
      <text key={`${name} ${side}`} class="edge-name" y="19" transform={`translate(${x} ${y}) rotate(${turn})`}>
        {name}
      </text>
    );
  });
  return (
    <>
      <polygon class="region" points={corners.join(" ")} />
      {names}
    </>
  );
}

/** A fit's best decisions, and an arrow from them the way that its cost pushes. */
function FitMarks(props: { kind: string; fit: PlaneFit; plane: Plane; screen: Screen }): JSX.Element | null {
  const { kind, fit, plane, screen } = props;
  const isTight = (edge: Plane["edges"][number]): boolean =>
    fit.tight.some(({ kind, name, side }) => kind === edge.kind && name === edge.name && side === edge.side);
  const edge = fit.pinned ? undefined : plane.edges.find(isTight);
  const foot = edge ? middleOf(edge.ends) : fit.decision;
  if (!foot) return null;
  const [x, y] = screen.toPixels(foot);
  const length = Math.min(72, screen.width / 10);
  const angle = screen.angleOf(fit.direction);
  return (
    <g class={`fit ${kind}`}>
      {edge && <polyline class="face" points={edge.ends.map(screen.toPixels).join(" ")} />}
      <g class="arrow" style={{ transform: `translate(${x}px, ${y}px) rotate(${angle}deg)` }}>
        <path d={`M0 0H${length}m-11 -8l11 8l-11 8`} />
        {!edge && <circle r="7" />}
        <text style={{ transform: `translate(${length + 22}px, 0) rotate(${-angle}deg)` }} y="4">
          {kind}
        </text>
      </g>
    </g>
  );
}

interface Props {
  readonly plane: Plane;
  readonly points: readonly Point[];
  readonly fits: Record<"quantile" | "classical", PlaneFit | undefined> | undefined;
  onMove(row: number, to: Point): void;
}

export function PlanePicture({ plane, points, fits, onMove }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const screen = screenOf(plane.view, useWidth(frame));
  const current = useSignal(0);
  const [across, upward] = plane.model.variables.map(({ name }) => name);

  const drag = (row: number, event: PointerEvent): void => {
    if (!(event.currentTarget as Element).hasPointerCapture(event.pointerId)) return;
    const { left, top } = frame.current!.getBoundingClientRect();
    onMove(row, screen.fromPixels([event.clientX - left, event.clientY - top]));
  };
  const press = (row: number, event: KeyboardEvent): void => {
    const [x, y] = screen.toPixels(points[row]!);
    const step = ARROW_KEYS.get(event.key);
    const skip = event.key === "PageDown" ? 1 : event.key === "PageUp" ? points.length - 1 : 0;
    if (step) onMove(row, screen.fromPixels([x + KEY_STEP * step[0], y + KEY_STEP * step[1]]));
    else if (skip) frame.current!.querySelectorAll("button")[(row + skip) % points.length]!.focus();
    else return;
    event.preventDefault();
  };

  return (
    <div class="plane" ref={frame}>
      {screen.width > 0 && (
        <svg
          width={screen.width}
          height={screen.height}
          role="img"
          aria-label={`The allowed amounts of ${across} and ${upward}`}
        >
          <Region plane={plane} screen={screen} />
          {fits?.classical && <FitMarks kind="classical" fit={fits.classical} plane={plane} screen={screen} />}
          {fits?.quantile && <FitMarks kind="quantile" fit={fits.quantile} plane={plane} screen={screen} />}
          <text class="axis-name" x={screen.width / 2} y={screen.height - 0.08 * screen.height}>
            {across} →
          </text>
          <text class="axis-name" transform={`translate(${0.1 * screen.width} ${screen.height / 2}) rotate(-90)`}>
            {upward} →
          </text>
        </svg>
      )}
      {screen.width > 0 &&
        points.map((point, row) => {
          const [x, y] = screen.toPixels(point);
          const label = `Row ${row + 1}: ${across} ${numeral(point[0], 3)}, ${upward} ${numeral(point[1], 3)}`;
          return (
            <button
              type="button"
              key={row}
              class={fits?.quantile?.inliers[row] === false ? "dot stray" : "dot"}
              style={{ left: `${x}px`, top: `${y}px` }}
              aria-label={label}
              title={label}
              tabIndex={row === current.value ? 0 : -1}
              onFocus={() => {
                current.value = row;
              }}
              onKeyDown={(event) => press(row, event)}
              onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
              onPointerMove={(event) => drag(row, event)}
            />
          );
        })}
    </div>
  );
}
