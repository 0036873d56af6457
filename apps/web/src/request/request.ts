// What the page asks the worker to fit.
import type { FitOptions } from "@quantile-io/algorithms";
import type { OptionsWith } from "@quantile-io/core/internal/options";
import type { KindOptions, RoutesOptions } from "@quantile-io/problems";
import type { Upload } from "./uploads.js";

/** How to read the table. Each is the `qio fit` flag of the same name. */
export interface Reading
  extends Omit<KindOptions, "file" | "onWarning" | "fit" | "model" | "otherColumns">,
    Pick<RoutesOptions, "twoWay" | "roadSheet">,
    Pick<FitOptions, "personColumn" | "timeColumn" | "weightColumn"> {
  readonly kind?: string | undefined;
}

export interface Files {
  readonly model?: Upload | undefined;
  /** Tables or solution files, which are read as one table. */
  readonly decisions?: readonly Upload[] | undefined;
  /** For routes. A model that was printed from them takes their place. */
  readonly roads?: Upload | undefined;
  readonly attributeTable?: Upload | undefined;
  readonly costLimits?: Upload | undefined;
}

export interface Inputs {
  readonly files: Files;
  readonly options: Reading;
}

export type Backend = "highs" | "jslp" | "glpk";

/** Each is the `qio fit` flag of the same name. What is absent has the library's default. */
export interface Settings extends Pick<FitOptions, OptionsWith<{ field: object }> | "unobserved"> {
  readonly solver?: Backend;
}

export interface FitRequest extends Inputs {
  readonly settings: Settings;
}
