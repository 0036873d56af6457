import { fit } from "@quantile-io/algorithms";
import { readAttributeTable, readCostLimits, withReading, writeFit } from "@quantile-io/io";
import { appliedRequest } from "../request/applied.js";
import type { FitRequest, Inputs } from "../request/request.js";
import { solverOf } from "./backends.js";
import { problemIn, tripsIn } from "./inputs.js";
import type { Context } from "./messages.js";
import { blaming, reading } from "./problems.js";
import { fitTrips } from "./routes/fit.js";

/** Fits as `qio fit` does. It gives what `--out` would save, and the request less what did not apply to these files. */
export async function fitInputs(request: FitRequest, context: Context): Promise<{ fit: Blob; applied: FitRequest }> {
  const inputs = { files: request.files, options: request.options };
  const routes = await tripsIn(inputs);
  const applied = appliedRequest(request, routes ?? (await problemIn(inputs)));
  const chunks = await (routes ? fitTrips(routes, applied, context) : fitModel(inputs, applied, context));
  return { fit: new Blob([...chunks], { type: "application/json" }), applied };
}

async function fitModel(
  inputs: Inputs,
  { files, options, settings }: FitRequest,
  context: Context,
): Promise<Iterable<string>> {
  const posed = await problemIn(inputs);
  const { model, observations, kind } = posed;
  const { encoding, decimal, attributes, features, clusterBy, personColumn, timeColumn, weightColumn } = options;
  const columns = { clusterBy, personColumn, timeColumn, weightColumn };
  const attributeTable = files.attributeTable
    ? await reading(files.attributeTable, (bytes, file) =>
        readAttributeTable(bytes, model, { file, encoding, decimal }),
      )
    : posed.attributeTable;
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
  return writeFit(withReading({ ...result, ...(kind && { kind }) }, options));
}
