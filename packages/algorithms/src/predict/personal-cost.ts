// What curves and a person's own tastes change in a row's cost.
import { type Conditions, entry, type FoundFit, type Model, type PersonTastes } from "@quantile-io/core";
import { alongCurve } from "@quantile-io/core/internal";
import { type ChancesUnder, chancesUnder } from "@quantile-io/learner/internal/chances";
import { labelIn, plainName } from "../rows/column.js";
import type { Pricing } from "./carry-over.js";

export type PersonalFit = Partial<
  Pick<FoundFit, "tastes" | "curves" | "personColumn" | "weights" | "constants" | "logitScale">
>;

/** The name of a row's person, if it has one. */
export function personIn({ personColumn }: PersonalFit, row: Conditions): string | undefined {
  return personColumn === undefined ? undefined : labelIn(row, personColumn);
}

export class PersonalCost {
  private readonly people: ReadonlyMap<string, PersonTastes>;
  private readonly mixers = new Map<PersonTastes | undefined, ChancesUnder>();

  constructor(
    private readonly fit: PersonalFit,
    private readonly model: Model,
    private readonly terms: Pricing["terms"],
  ) {
    this.people = new Map(Object.entries(fit.tastes?.people ?? {}).map(([name, own]) => [plainName(name), own]));
  }

  /** What the fit knows of a row's person. */
  knownIn(row: Conditions): PersonTastes | undefined {
    const name = personIn(this.fit, row);
    return name === undefined ? undefined : this.people.get(plainName(name));
  }

  /** Turns the cost of the fit's own weights into the expected cost of this row's person, with curves. */
  adjust(cost: Float64Array, row: Conditions, person: PersonTastes | undefined): Float64Array {
    const { curves = {}, weights, constants } = this.fit;
    for (const [attribute, curve] of Object.entries(curves)) {
      for (const [j, { name }] of this.model.variables.entries()) {
        const amount = this.amountOf(row, attribute, j);
        const straight = entry(weights, attribute)! * amount;
        cost[j]! += (alongCurve(curve, name, amount) ?? straight) - straight;
      }
    }
    for (const [name, own] of Object.entries(person?.weights ?? {})) {
      const offset = own - (entry(weights, name) ?? entry(constants, name)!);
      for (let j = 0; j < cost.length; j++) cost[j]! += offset * this.amountOf(row, name, j);
    }
    return cost;
  }

  /**
   * The chances of the options on offer, averaged over what is not known of the person. `costs` are theirs from `adjust`,
   * in units of the log of the odds. Nothing where all people are alike. The costs' differences count `sharpness` times.
   */
  chancesOf(
    costs: Float64Array,
    offers: readonly number[],
    row: Conditions,
    person: PersonTastes | undefined,
    sharpness = 1,
  ): Float64Array | undefined {
    const { tastes, logitScale = 1 } = this.fit;
    if (!tastes) return undefined;
    if (!this.mixers.has(person)) {
      if (this.mixers.size >= MOST_REMEMBERED) this.mixers.clear();
      const covariance = Float64Array.from((person ?? tastes).covariance.flat(), (value) => value * logitScale ** 2);
      this.mixers.set(person, chancesUnder({ offset: new Float64Array(tastes.names.length), covariance }));
    }
    const amounts = offers.flatMap((j) => tastes.names.map((name) => sharpness * this.amountOf(row, name, j)));
    return this.mixers.get(person)!(
      costs.map((cost) => sharpness * cost),
      new Float64Array(amounts),
    );
  }

  /** What an attribute's weight or a constant multiplies in one option's cost. */
  private amountOf({ attributes }: Conditions, weight: string, option: number): number {
    const { name } = this.model.variables[option]!;
    if (entry(this.fit.weights, weight) === undefined) return Number(name === weight);
    return entry(entry(this.terms?.attributeTable, weight) ?? entry(attributes, weight), name) ?? 0;
  }
}

/** Each person's draws take some kilobytes. */
const MOST_REMEMBERED = 2_000;
