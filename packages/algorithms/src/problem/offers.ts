// A choice among options needs no solver: its decisions are the options that each row has on offer.

import { type ByName, type Conditions, entry, type Model, type Observation } from "@quantile-io/core";
import { isChoice, lowest, optionTaken, signOf, vectorOf } from "@quantile-io/core/internal";

/** Whether the model's only limits are that one option is taken, and which are on offer. */
export const isPlainChoice = (model: Model): boolean => model.constraints.length === 1 && isChoice(model);

/** The positions of the options on offer. Nothing where the row's limits do more than withdraw options. */
export function offersIn({ variables }: Model, { limits }: Conditions): number[] | undefined {
  const offers: number[] = [];
  let changes = 0;
  for (let j = 0; j < variables.length; j++) {
    const variable = variables[j]!;
    const change = entry(limits, variable.name);
    if (change) changes++;
    if (change?.lower) return undefined;
    const upper = (change?.upper === undefined ? variable.upper : change.upper) ?? 1;
    if (upper >= 1) offers.push(j);
    else if (upper !== 0) return undefined;
  }
  return changes === Object.keys(limits ?? {}).length ? offers : undefined;
}

/** One recorded choice, by the options' positions. */
export interface RecordedChoice {
  readonly offers: readonly number[];
  /** Nothing where the row takes no option, several, or one that was not on offer. */
  readonly taken: number | undefined;
}

/** Several steps of one run ask, and each run has a list of its own. */
const recorded = new WeakMap<readonly Observation[], RecordedChoice[] | undefined>();

/** Nothing unless the model is a plain choice and the rows hold only 0 and 1. */
export function recordedChoices(model: Model, observations: readonly Observation[]): RecordedChoice[] | undefined {
  if (!isPlainChoice(model)) return undefined;
  if (!recorded.has(observations)) recorded.set(observations, choicesIn(model, observations));
  return recorded.get(observations);
}

function choicesIn(model: Model, observations: readonly Observation[]): RecordedChoice[] | undefined {
  const choices: RecordedChoice[] = [];
  const isZeroOrOne = (value: number | null | undefined): boolean => !value || value === 1;
  for (const row of observations) {
    const offers = offersIn(model, row);
    const values = model.variables.map(({ name }) => entry(row.values, name));
    if (!offers || !values.every(isZeroOrOne)) return undefined;
    const taken = optionTaken(values);
    choices.push({ offers, taken: offers.includes(taken!) ? taken : undefined });
  }
  return choices;
}

/** The decision that takes one option. */
export const taking = ({ variables }: Model, option: number): ByName =>
  Object.fromEntries(variables.map(({ name }, j) => [name, Number(j === option)]));

/** The best decision under the model's own limits, for a cost in its own sense. `null` where nothing is on offer. */
export function usualDecision(model: Model, named: ByName): ByName | null {
  const cost = vectorOf(model, named);
  const sign = signOf(model);
  const [best] = lowest(offersIn(model, {}) ?? [], (j) => sign * cost[j]!, 1);
  return best === undefined ? null : taking(model, best);
}
