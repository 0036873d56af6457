import type { Conditions, CostTerms, FoundFit, Model, Observation } from "@quantile-io/core";
import type { ModelTableOptions, ObservationOptions, Source } from "@quantile-io/io";

export interface KindOptions extends ObservationOptions {
  /** For shares: the columns that split the total. Default: found from the table. */
  readonly amounts?: readonly string[];
  /** Columns that the caller will use in another way, such as one to group by. They stay labels. */
  readonly otherColumns?: readonly string[];
  /** The kind's model as the user has edited it, in place of the one that the table would give. */
  readonly model?: Model;
}

/** All that `fit` needs, from a table alone. */
export interface TableProblem {
  readonly model: Model;
  readonly observations: Observation[];
  /** The options of `fit` that the table settles. They replace the caller's. */
  readonly settings: { attributes?: string[]; features?: string[]; constants?: CostTerms["constants"] };
  /** How the table was understood, in sentences, with the options that would correct it in backticks. */
  readonly understanding: string;
}

/** The options for reading a table that a fit is applied to. */
export interface FittedTableOptions extends ModelTableOptions {
  /** A changed model, in place of the fit's. */
  readonly model?: Model;
}

/** A kind of table that implies its own model. */
export interface TableKind {
  read(source: Source, options: KindOptions): Promise<TableProblem>;
  /** The rows to predict, in the layouts that `read` takes. They need not hold decisions. */
  readConditions(source: Source, fit: FoundFit, options: FittedTableOptions): Promise<Conditions[]>;
  /** Other recorded decisions, to score the fit on. */
  readRecords(source: Source, fit: FoundFit, options: FittedTableOptions): Promise<Observation[]>;
  /** Sentences for the head of the printed model: what it says, and how to add a limit. `model` has the file's names. */
  describe(model: Model): string[];
}
