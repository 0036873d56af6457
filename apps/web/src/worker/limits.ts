import type { Constraint, Model, Variable } from "@quantile-io/core";

/** One limit of a model that a row can change, named as a column of the table would name it. */
export interface Limit {
  readonly kind: "row" | "bound";
  readonly owner: Constraint | Variable;
  readonly key: string;
  readonly part: "rhs" | "lower" | "upper";
  /** The side of its range that holds the number. */
  readonly side: "lower" | "upper";
  readonly relation: "at least" | "at most" | "exactly";
}

export function limitsOf({ constraints, variables }: Model): Limit[] {
  const variableNames = new Set(variables.map(({ name }) => name));
  const shared = new Set(constraints.map(({ name }) => name).filter((name) => variableNames.has(name)));
  const limits = (kind: Limit["kind"], owner: Limit["owner"]): Limit[] => {
    const { name, lower, upper } = owner;
    const limit = (part: Limit["part"], side: Limit["side"], relation: Limit["relation"]): Limit => ({
      ...{ kind, owner, part, side, relation },
      key: shared.has(name) ? `${kind}:${name}` : name,
    });
    if (kind === "row" && lower !== null && lower === upper) return [limit("rhs", "upper", "exactly")];
    const sides = [limit("lower", "lower", "at least"), limit("upper", "upper", "at most")];
    if (kind === "bound" || (lower === null) === (upper === null)) return sides;
    return [{ ...sides[lower === null ? 1 : 0]!, part: "rhs" }];
  };
  return [...constraints.flatMap((row) => limits("row", row)), ...variables.flatMap((bound) => limits("bound", bound))];
}
