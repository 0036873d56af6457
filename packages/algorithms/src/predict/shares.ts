// What analysts report of a model of choice: the options' expected shares, and how they answer to a change.

import {
  type Attributes,
  type ByName,
  type Conditions,
  entry,
  type FoundFit,
  InputError,
  type Observation,
} from "@quantile-io/core";
import { addDense, checkFoundFit, isChoice, refuseUnknownOptions, sumOf, vectorOf } from "@quantile-io/core/internal";
import { Column, labelNamed } from "../rows/column.js";
import type { PredictOptions, PredictRows } from "./options.js";
import { preparePredictions } from "./predict.js";
import type { Prediction } from "./prediction.js";
import { unknownPeople } from "./unknown-people.js";

export interface SharesOptions extends Pick<PredictOptions, "solver" | "model" | "signal"> {
  /** Other rows, such as the same ones at new prices, whose shares are given beside the first. */
  readonly changed?: readonly Conditions[];
  /** Default true. They take two more predictions of every row for each attribute of each option. */
  readonly elasticities?: boolean;
}

export interface ExpectedShares {
  /** How many rows had a prediction. */
  readonly rows: number;
  /** By option: its mean chance over the rows, each counted by its weight. */
  readonly shares: ByName;
  /** The same for the changed rows. */
  readonly changed?: ByName;
  /**
   * With the logit loss, by attribute and then by the option whose amount rises by 1% in every row: by how many percent
   * each option's share changes. An option whose amounts are all 0 is left out, and so is one whose share is 0.
   */
  readonly elasticities?: Readonly<Record<string, Readonly<Record<string, ByName>>>>;
  /** What the caller should know, as clauses. */
  readonly warnings: readonly string[];
}

/** An elasticity is the slope between amounts that are this share above and below the rows' own. */
const STEP = 0.01;

/** The share of the choices that each option is expected to get, over some rows. The model must be a choice among options. */
export async function expectedShares(
  fit: FoundFit,
  conditions: readonly Conditions[],
  options: SharesOptions,
): Promise<ExpectedShares> {
  checkFoundFit(fit, "expectedShares");
  refuseUnknownOptions("expectedShares", options, ["solver", "model", "signal", "changed", "elasticities"]);
  const { solver, model, signal, changed, elasticities = true } = options;
  if (!isChoice(model ?? fit.model)) {
    throw new InputError(
      "shares need a choice among options, whose variables are 0 or more and add up to 1; for this fit, predict the rows",
    );
  }
  const market = new Market(fit, options, await preparePredictions(fit, { solver, model }));
  const { shares, rows } = await market.sharesIn(conditions);
  const after = changed && (await market.sharesIn(changed));
  const isLogit = fit.logitScale !== undefined;
  const missing = conditions.length - rows + (after ? changed.length - after.rows : 0);
  const slopes = elasticities && isLogit ? await market.elasticitiesIn(conditions) : {};
  signal?.throwIfAborted();
  const warnings = [
    ...new Set([conditions, changed ?? []].flatMap((some) => unknownPeople(fit, some))),
    missing > 0 && `${missing} of the rows allow no choice, and are left out`,
    !isLogit &&
      "this fit has no chances, so each row counts for its one predicted option and there are no elasticities; fit with `loss: logit`",
  ];
  return {
    rows,
    shares: market.named(shares),
    ...(after && { changed: market.named(after.shares) }),
    ...(Object.keys(slopes).length > 0 && { elasticities: slopes }),
    warnings: warnings.filter((warning) => typeof warning === "string"),
  };
}

class Market {
  private readonly model: FoundFit["model"];

  constructor(
    private readonly fit: FoundFit,
    private readonly options: SharesOptions,
    private readonly predictRows: PredictRows,
  ) {
    this.model = options.model ?? fit.model;
  }

  async sharesIn(
    conditions: readonly Conditions[],
    predictRows = this.predictRows,
  ): Promise<{ shares: Float64Array; rows: number }> {
    const { signal } = this.options;
    const predictions = await predictRows(conditions, { signal });
    signal?.throwIfAborted();
    const weights = weightsOf(conditions, this.fit.weightColumn);
    const sums = new Float64Array(this.model.variables.length);
    for (const [k, prediction] of predictions.entries()) {
      for (const [share, values] of outcomesOf(prediction))
        addDense(sums, vectorOf(this.model, values), share * weights[k]!);
    }
    const total = sumOf(sums);
    if (!(total > 0)) throw new InputError("no row allows a choice, so there are no shares", { input: "observations" });
    return {
      shares: sums.map((sum) => sum / total),
      rows: predictions.filter(({ status }) => status === "optimal").length,
    };
  }

  async elasticitiesIn(conditions: readonly Conditions[]): Promise<NonNullable<ExpectedShares["elasticities"]>> {
    const { attributes = [], attributeTable = {} } = this.fit.terms ?? {};
    const { solver, model } = this.options;
    const all: [string, Record<string, ByName>][] = [];
    for (const attribute of [...attributes, ...Object.keys(attributeTable)]) {
      const isFixed = !attributes.includes(attribute);
      const tables = isFixed ? [attributeTable] : conditions.map((row) => row.attributes);
      const own: [string, ByName][] = [];
      for (const { name } of this.model.variables) {
        if (!tables.some((table) => entry(entry(table, attribute), name))) continue;
        const sharesAt = async (factor: number): Promise<Float64Array> => {
          const scaled = (table: Attributes = {}): Attributes => withScaled(table, attribute, name, factor);
          if (!isFixed)
            return (await this.sharesIn(conditions.map((row) => ({ ...row, attributes: scaled(row.attributes) }))))
              .shares;
          return (
            await this.sharesIn(
              conditions,
              await preparePredictions(this.fit, { solver, model, attributeTable: scaled(attributeTable) }),
            )
          ).shares;
        };
        const [above, below] = [await sharesAt(1 + STEP), await sharesAt(1 - STEP)];
        own.push([
          name,
          this.named(
            above.map((share, j) => Math.log(share / below[j]!) / Math.log((1 + STEP) / (1 - STEP))),
            4,
          ),
        ]);
      }
      all.push([attribute, Object.fromEntries(own)]);
    }
    return Object.fromEntries(all);
  }

  /** Without the values that are not finite. */
  named(values: Float64Array, digits = 6): ByName {
    const entries = this.model.variables.map(({ name }, j) => [name, Number(values[j]!.toPrecision(digits))] as const);
    return Object.fromEntries(entries.filter(([, value]) => Number.isFinite(value)));
  }
}

function outcomesOf(prediction: Prediction): [share: number, values: ByName][] {
  if (prediction.status !== "optimal") return [];
  const { chances, clusters, decision } = prediction;
  if (chances || !clusters) return [[1, chances ?? decision]];
  return clusters.flatMap(({ share, decision }) => (decision ? [[share, decision] as [number, ByName]] : []));
}

function withScaled(table: Attributes, attribute: string, option: string, factor: number): Attributes {
  const amounts = entry(table, attribute);
  return { ...table, [attribute]: { ...amounts, [option]: factor * (entry(amounts, option) ?? 0) } };
}

/** Each row's own weight, or else its entry in the fit's column of weights where the rows have that, or else 1. */
function weightsOf(rows: readonly Conditions[], header: string | undefined): number[] {
  if (header === undefined || labelNamed(rows.slice(0, 1), header) === undefined || "weight" in rows[0]!) {
    return rows.map((row) => (row as Observation).weight ?? 1);
  }
  const column = new Column(rows, "weightColumn", header);
  return column.numbers().map((weight, k) => {
    if (weight >= 0) return weight;
    throw column.error(k, "which is no weight; give a number, 0 or more");
  });
}
