// A problem that knows no neighbours gives each row a pool of one. Arbitrary weights find it its first alternatives.
import { addScaled, type Clock, evenSample, normal } from "@quantile-io/core/internal";
import type { Workspace } from "../fitting/workspace.js";
import { tuning } from "../tuning.js";
import { allowed } from "../weights/limits.js";

const PASSES = 2;
const SIZING_ROWS = 200;

/** Does nothing where the problem lists its decisions or gives first costs, since the pools then have alternatives. */
export async function probeArbitrarily<Case>(workspace: Workspace<Case>, clock: Clock): Promise<void> {
  const { pools, random, limits } = workspace;
  const { forward, costs } = pools.task;
  if (forward.listsAll || forward.favouring) return;
  // Each weight's size is such that it adds about as much to the cost of a recorded decision as any other, where it adds at all.
  const [sums, uses] = [limits.scales.map(() => 0), limits.scales.map(() => 0)];
  for (const { example, origin } of evenSample(pools.all, SIZING_ROWS)) {
    const { columns, values } = costs.gradient(example.terms, origin);
    addScaled(sums, { columns, values: values.map(Math.abs) }, 1);
    for (const j of columns) uses[j]!++;
  }
  const sizes = sums.map((sum, j) => sum / uses[j]! || limits.scales[j]!);
  const draw = (): Float64Array =>
    allowed(
      limits,
      sizes.map(
        (size, j) =>
          (limits.inside[j] ? Math.sign(limits.inside[j]) * Math.exp(normal(random) / 2) : normal(random)) / size,
      ),
    );
  const count = Math.ceil(Math.min(pools.all.length, tuning.pools.costEntries / forward.size));
  for (let pass = 0; pass < PASSES; pass++) {
    const drawn = Array.from({ length: count }, draw);
    let turn = 0;
    await workspace.changing(() => pools.probe(() => drawn[turn++ % count]!, clock));
  }
}
