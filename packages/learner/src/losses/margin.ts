// Σ max over alternatives x of c·(y − x) + distance(y, x). It needs no row to lie near an optimum.
import { descend, finished, penalised, startAt } from "../descent/descend.js";
import { marginObjective } from "../descent/objectives.js";
import { tuning } from "../tuning.js";
import type { Loss } from "./loss.js";
import { quantileLoss } from "./quantile.js";

const SWEEPS = 12;

export const marginLoss: Loss = {
  ...quantileLoss,
  record: { loss: "margin" },
  isCount: false,
  sweeps: SWEEPS,
  async estimate({ table, space, counts }, { clock, start, others }) {
    await clock.breathe();
    const objective = penalised(space, marginObjective(table, { counts }), tuning.margin.ridge);
    return finished(
      space,
      descend(objective, startAt(space, start), clock, tuning.descent.effort[others ? "among" : "alone"]),
    );
  },
  // It is no likelihood, so its clusters part the groups by their responsibilities.
  countFor: (_, responsibility) => responsibility,
  forClusters: () => marginLoss,
  uncertainty: () => ({}),
};
