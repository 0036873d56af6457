import { SolverError } from "@quantile-io/core";
import type { Solution } from "@quantile-io/solver";
import type { Highs, Model } from "highs";
import type { Data } from "./model-data.js";

/** HiGHS's `primal_solution_status` when it holds a feasible point. */
const HAS_POINT = 2;

/** The feasible point that a run which was cut short holds, if any. */
export function pointOf(model: Model): ArrayLike<number> | undefined {
  return model.info.get("primal_solution_status") === HAS_POINT ? model.getSolution().colValue : undefined;
}

/** What the model's last run found. */
export function readAnswer(instance: Highs, model: Model, data: Data): Solution {
  const codes = instance.constants.modelStatus;
  const status = model.getModelStatus();
  const linear = !data.integrality;
  switch (status) {
    case codes.optimal: {
      const { colValue, rowDual } = model.getSolution();
      return { status: "optimal", x: colValue, duals: linear ? rowDual : undefined };
    }
    case codes.infeasible:
      return { status: "infeasible", ray: linear ? model.getDualRay()?.values : undefined };
    // qio confirms "unbounded" by looking for a feasible point, which tells these two apart.
    case codes.unbounded:
    case codes.unboundedOrInfeasible:
      return { status: "unbounded" };
    case codes.timeLimit:
    case codes.interrupted:
      return {
        status: "stopped",
        x: pointOf(model),
        bound: linear ? undefined : Number(model.info.get("mip_dual_bound")),
      };
    default:
      throw new SolverError(`highs ended with model status ${status}; rescale the model or try another solver`);
  }
}
