import { type FitOptions, fit } from "@quantile-io/algorithms";
import type { OptionsWith } from "@quantile-io/core/internal/options";
import { readAttributeTable, readCostLimits, withReading, writeFit } from "@quantile-io/io";
import { appliedRequest } from "../applied.js";
import { type Backend, solverOf } from "./backends.js";
import { type Inputs, problemIn } from "./inputs.js";
import type { Context } from "./messages.js";
import { blaming, reading } from "./problems.js";

/** Each is the `qio fit` flag of the same name. What is absent has the library's default. */
export interface Settings extends Pick<FitOptions, OptionsWith<{ field: object }> | "unobserved"> {
  readonly solver?: Backend;
}

export interface FitRequest extends Inputs {
  readonly settings: Settings;
}

/** Fits as `qio fit` does. It gives what `--out` would save, and the request less what did not apply to these files. */
export async function fitInputs(request: FitRequest, context: Context): Promise<{ fit: Blob; applied: FitRequest }> {
  const { files } = request;
  const posed = await problemIn({ files, options: request.options });
  const { model, observations, kind } = posed;
  const { options, settings } = appliedRequest(request, posed);
  const { encoding, decimal, attributes, features, clusterBy, personColumn, timeColumn, weightColumn } = options;
  const columns = { clusterBy, personColumn, timeColumn, weightColumn };
  const attributeTable =
    files.attributeTable &&
    (await reading(files.attributeTable, (bytes, file) =>
      readAttributeTable(bytes, model, { file, encoding, decimal }),
    ));
  const terms = { attributes, attributeTable, features, constants: settings.constants, ...posed.settings };
  const costLimits =
    files.costLimits &&
    (await reading(files.costLimits, (bytes, file) => readCostLimits(bytes, model, { file, encoding, terms })));
  const solver = await solverOf(settings.solver);
  const table = files.decisions!.length === 1 ? files.decisions![0] : undefined;
  const result = await blaming(
    ({ input }) => (input === "observations" ? table : input && files[input]),
    () => fit(model, observations, { ...settings, ...terms, ...context, ...columns, costLimits, solver }),
  );
  const saved = withReading({ ...result, ...(kind && { kind }) }, options);
  return { fit: new Blob([...writeFit(saved)], { type: "application/json" }), applied: { files, options, settings } };
}
