export interface LimitColumn {
  readonly kind: "limit";
  /** As `Limits` names it. */
  readonly key: string;
  readonly part: "rhs" | "lower" | "upper" | "coefficients";
  /** Whose coefficient it is. */
  readonly variable?: string;
}

/** What a column of the decisions table stands for. */
export type Meaning =
  | { readonly kind: "value"; readonly name: string }
  | LimitColumn
  | { readonly kind: "attribute"; readonly name: string; readonly variable: string }
  | { readonly kind: "feature"; readonly name: string }
  | { readonly kind: "tau" }
  | { readonly kind: "label"; readonly name: string };

/** The header that qio itself would write for this meaning. */
export function headerOf(meaning: Exclude<Meaning, { kind: "tau" }>): string {
  if (meaning.kind === "attribute") return `${meaning.variable}.${meaning.name}`;
  if (meaning.kind !== "limit") return meaning.name;
  return `${meaning.key}.${meaning.part === "coefficients" ? `coef.${meaning.variable}` : meaning.part}`;
}

export type Placed<Kind> = Extract<Meaning, { kind: Kind }> & { readonly column: number };

/** The columns of one kind, with their positions. */
export function placed<Kind extends Meaning["kind"]>(meanings: readonly Meaning[], kind: Kind): Placed<Kind>[] {
  return meanings.flatMap((meaning, column) => (meaning.kind === kind ? [{ ...meaning, column } as Placed<Kind>] : []));
}
