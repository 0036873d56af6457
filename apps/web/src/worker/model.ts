import type { Model } from "@quantile-io/core";
import { readModel } from "@quantile-io/io";
import { contentOf } from "@quantile-io/io/internal";
import { kindOfModelFile } from "@quantile-io/problems/internal";
import type { Upload } from "../request/uploads.js";
import { limitsOf } from "./limits.js";
import { reading } from "./problems.js";
import { rememberLast } from "./remember.js";

export interface ModelFacts {
  readonly sense: Model["sense"];
  readonly variables: readonly string[];
  readonly integers: number;
  readonly constraints: number;
  /** Each limit in words, by the header that its column would have. */
  readonly limits: ReadonlyMap<string, string>;
}

/** `kind` is that of the table from which the file was first printed. */
export const modelIn = rememberLast((upload: Upload, encoding: string | undefined) =>
  reading(upload, async (bytes, file) => {
    const warnings: string[] = [];
    const model = await readModel(bytes, { file, encoding, onWarning: (text) => warnings.push(text) });
    return { model, kind: kindOfModelFile(bytes), warnings };
  }),
);

/** A model file's text, whether or not it makes a model. */
export async function textIn(upload: Upload, encoding: string | undefined): Promise<string | undefined> {
  const content = await reading(upload, (bytes, file) => contentOf(bytes, { file, encoding }));
  return typeof content === "string" ? content : undefined;
}

export function factsOf(model: Model): ModelFacts {
  return {
    sense: model.sense,
    variables: model.variables.map(({ name }) => name),
    integers: model.variables.filter(({ integer }) => integer).length,
    constraints: model.constraints.length,
    limits: new Map(limitsOf(model).map(({ key, part, relation }) => [`${key}.${part}`, `${key}, ${relation}`])),
  };
}
