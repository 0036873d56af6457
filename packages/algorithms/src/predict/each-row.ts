import type { Conditions } from "@quantile-io/core";
import { Clock } from "@quantile-io/core/internal";
import type { PredictRows } from "./options.js";
import type { Prediction } from "./prediction.js";

/** Predicts rows one at a time, with programs on the backend that last until it is disposed of. */
export interface RowPredictor {
  predict(row: Conditions): Promise<Prediction>;
  dispose(): void;
}

/** Opens a predictor for each list of rows. Those that are left when the signal aborts are "stopped". */
export function eachRow(open: (clock: Clock, rows: readonly Conditions[]) => RowPredictor): PredictRows {
  return async (rows, { signal, onProgress } = {}) => {
    const clock = new Clock(Infinity, signal);
    const predictor = open(clock, rows);
    const predictions: Prediction[] = [];
    try {
      for (const row of rows) {
        await clock.breathe();
        predictions.push(clock.stopped ? { status: "stopped" } : await predictor.predict(row));
        onProgress?.(predictions.length / rows.length);
      }
    } finally {
      predictor.dispose();
    }
    return predictions;
  };
}
