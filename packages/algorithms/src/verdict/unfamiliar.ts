import { type Conditions, entry, type FoundFit, type LimitChange, type Model } from "@quantile-io/core";
import { checkFoundFit, checkModel, refuseUnknownOptions } from "@quantile-io/core/internal";
import { checkConditionList } from "../predict/predict.js";
import { type Condition, ConditionReader, conditionColumns, conditionsOf } from "./conditions.js";

/** A limit, coefficient, attribute or feature far outside the values that a fit saw. `null` is no limit. */
export interface UnfamiliarCondition {
  /** As a table's header would name it, such as `oven.rhs`. */
  readonly name: string;
  readonly value: number | null;
  readonly lowestSeen: number | null;
  readonly highestSeen: number | null;
}

/** Far is beyond the values seen by this share of their range, */
const OF_RANGE = 0.5;
/** and by this share of their size, which decides where they hardly varied. */
const OF_SIZE = 0.25;

/**
 * For each set of conditions, those far outside what the fit saw. Other limits may bind there, about which the rows said
 * nothing. `model` is a changed model, as `predict` takes it.
 */
export function unfamiliarConditions(
  fit: FoundFit,
  conditions: readonly Conditions[],
  options: { readonly model?: Model | undefined } = {},
): UnfamiliarCondition[][] {
  refuseUnknownOptions("unfamiliarConditions", options, ["model"]);
  checkFoundFit(fit, "unfamiliarConditions");
  checkConditionList(conditions);
  const { model = fit.model } = options ?? {};
  if (model !== fit.model) checkModel(model);
  const seen = new Map<string, readonly [number, number]>();
  for (const [key, { values }] of conditionColumns(fit.model, fit.observations)) {
    seen.set(key, [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]);
  }
  const changes = model === fit.model ? new Map() : conditionsOf(fit.model, { limits: changesFrom(fit.model, model) });
  const own = ownLimits(fit);
  // Nothing was seen of a variable or a constraint that the fitted model lacks. A key ends in the name that it speaks of.
  const fitted = new Set([...fit.model.variables, ...fit.model.constraints].map(({ name }) => name));
  const isNew = (key: string): boolean =>
    !key.startsWith("feature ") && !fitted.has(key.replace(/^.*\n|^\w+ \w+ /s, ""));
  const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);

  return conditions.map((row) => {
    const far = [...new Map([...own, ...changes, ...conditionsOf(model, row)])].flatMap(
      ([key, { name, value, usual }]) => {
        if (!seen.has(key) && isNew(key)) return [];
        const before = changes.get(key)?.usual ?? usual;
        const [low, high] = seen.get(key) ?? [before, before];
        const [from, to] = [finite(low) ?? finite(high) ?? 0, finite(high) ?? finite(low) ?? 0];
        const margin = Math.max(OF_RANGE * (to - from), OF_SIZE * Math.max(Math.abs(from), Math.abs(to)));
        if (value >= low - margin && value <= high + margin) return [];
        return { name, value: finite(value), lowestSeen: finite(low), highestSeen: finite(high) };
      },
    );
    // An equation's right-hand side is both of its limits, under one name.
    return [...new Map(far.map((condition) => [condition.name, condition])).values()];
  });
}

/** The model's own value of each limit that the fit's rows changed. It holds in a row that does not give the limit. */
function ownLimits({ model, observations }: FoundFit): Map<string, Condition> {
  const own = new Map<string, Condition>();
  const reader = new ConditionReader(model);
  for (const { limits } of observations) {
    reader.read({ limits }, ({ key, name, usual }) => {
      if (!own.has(key)) own.set(key, { name, usual, value: usual });
    });
  }
  return own;
}

/** A changed model's differences, as limits on the constraints and variables that the fitted one has too. */
function changesFrom(fitted: Model, changed: Model): Record<string, LimitChange> {
  const variables = new Set(fitted.variables.map(({ name }) => name));
  const constraints = new Set(fitted.constraints.map(({ name }) => name));
  const changes: [string, LimitChange][] = [];
  for (const [kind, list] of [
    ["row", "constraints"],
    ["bound", "variables"],
  ] as const) {
    const before = new Map(fitted[list].map((item) => [item.name, item]));
    for (const item of changed[list]) {
      const was = before.get(item.name);
      if (!was) continue;
      const [now, then] = [item, was].map((one) => ("coefficients" in one ? one.coefficients : {}));
      const terms = Object.keys({ ...then, ...now })
        .filter((name) => variables.has(name) && entry(now, name) !== entry(then, name))
        .map((name) => [name, entry(now, name) ?? 0] as const);
      const change = {
        ...(item.lower !== was.lower && { lower: item.lower }),
        ...(item.upper !== was.upper && { upper: item.upper }),
        ...(terms.length > 0 && { coefficients: Object.fromEntries(terms) }),
      };
      const shared = variables.has(item.name) && constraints.has(item.name);
      if (Object.keys(change).length > 0) changes.push([shared ? `${kind}:${item.name}` : item.name, change]);
    }
  }
  return Object.fromEntries(changes);
}
