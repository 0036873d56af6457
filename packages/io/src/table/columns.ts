import { InputError, type LimitChange, type Model } from "@quantile-io/core";
import { limitTarget, suggest } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import { NameIndex } from "./names.js";
import type { Table } from "./table.js";

interface LimitColumn {
  readonly kind: "limit";
  /** As `Limits` names it. */
  readonly key: string;
  readonly part: "rhs" | "lower" | "upper" | "coefficients";
  /** Whose coefficient it is. */
  readonly variable?: string;
}

export type Meaning =
  | { readonly kind: "value"; readonly name: string }
  | LimitColumn
  | { readonly kind: "attribute"; readonly name: string; readonly variable: string }
  | { readonly kind: "feature"; readonly name: string }
  | { readonly kind: "tau" }
  | { readonly kind: "label"; readonly name: string };

export type Placed<Kind> = Extract<Meaning, { kind: Kind }> & { readonly column: number };

/** The columns of one kind, with their positions. */
export function placed<Kind extends Meaning["kind"]>(meanings: readonly Meaning[], kind: Kind): Placed<Kind>[] {
  return meanings.flatMap((meaning, column) => (meaning.kind === kind ? [{ ...meaning, column } as Placed<Kind>] : []));
}

/** Columns that have a meaning only because the caller names them. */
export interface NamedColumns {
  readonly attributes?: readonly string[];
  readonly features?: readonly string[];
  readonly tauColumn?: string;
  readonly clusterBy?: string;
}

/** Endings that people write for a limit, by the one that they mean. */
const nearMisses = [
  ["rhs", /^(.+)(?:[._ :-]rhs|\.(?:rsh|hrs|rh|rhss|limit))$/is],
  ["lower", /^(.+)(?:[._ :-](?:lower|lb|lower_?bound)|\.(?:lo|low|lwer|lowr|loewr|min))$/is],
  ["upper", /^(.+)(?:[._ :-](?:upper|ub|upper_?bound)|\.(?:up|uper|uppr|upepr|max))$/is],
] as const;
const longestHeader = 2_100;

/** Says what a header of the decisions table stands for in a model. */
export class HeaderMeanings {
  readonly #model: Model;
  readonly #variables: NameIndex;
  readonly #rows: NameIndex;
  readonly #attributes: NameIndex;
  readonly #features: NameIndex;
  readonly #named: NamedColumns;

  constructor(model: Model, named: NamedColumns) {
    this.#model = model;
    this.#variables = new NameIndex(model.variables.map(({ name }) => name));
    this.#rows = new NameIndex(model.constraints.map(({ name }) => name));
    this.#attributes = new NameIndex(named.attributes ?? []);
    this.#features = new NameIndex(named.features ?? []);
    this.#named = named;
  }

  /** Whether the header is a variable or a feature, or has the form of a limit or an attribute. */
  recognizes(header: string): boolean {
    return (
      this.#variables.has(header) ||
      this.#features.has(header) ||
      /.\.(?:rhs$|lower$|upper$|coef\..)/i.test(header) ||
      splitsOf(header).some(([, ending]) => this.#attributes.has(ending))
    );
  }

  namesConstraint(header: string): boolean {
    return this.#rows.has(header);
  }

  /** The meaning of each column. No two may give the same thing. */
  of(table: Table): Meaning[] {
    const named = this.#namedMeanings(table);
    const givers = new Map<string, string>();
    const changes = new Map<string, LimitChange>();
    const meanings = table.headers.map((header, column) => {
      try {
        const meaning = named.get(column) ?? this.#meaning(header);
        if (meaning.kind === "label") return meaning;
        const identity = JSON.stringify(meaning);
        const earlier = givers.get(identity);
        if (earlier !== undefined) refuse(`it gives the same as ${quote(earlier)}; remove one`);
        givers.set(identity, header);
        if (meaning.kind === "limit" && meaning.part !== "coefficients") {
          changes.set(meaning.key, { ...changes.get(meaning.key), [meaning.part]: 0 });
          limitTarget(this.#model, meaning.key, changes.get(meaning.key)!);
        }
        return meaning;
      } catch (error) {
        throw error instanceof InputError
          ? table.headerError(column, `header ${quote(header)}: ${error.reason}`)
          : error;
      }
    });
    this.#checkAttributes(table, meanings);
    return meanings;
  }

  #namedMeanings(table: Table): Map<number, Meaning> {
    const meanings = new Map<number, Meaning>();
    const add = (option: keyof NamedColumns, name: string, meaning: Meaning): void => {
      const column = table.column(name, [...this.#variables.names]);
      const header = table.headers[column]!;
      const isModels = this.#variables.has(header) || this.#limitReadings(header).length > 0;
      if (isModels || meanings.has(column) || this.#attributeReading(header)) {
        const user = isModels ? "the model uses" : "has another use";
        throw table.headerError(column, `\`${option}\` is ${quote(header)}, which ${user}; choose another`);
      }
      meanings.set(column, meaning);
    };
    const { tauColumn, clusterBy } = this.#named;
    for (const name of this.#features.names) add("features", name, { kind: "feature", name });
    if (tauColumn !== undefined) add("tauColumn", tauColumn, { kind: "tau" });
    if (clusterBy !== undefined) add("clusterBy", clusterBy, { kind: "label", name: clusterBy });
    return meanings;
  }

  /** A variable with no column has none of an attribute, so a slip in a header must not pass for a label. */
  #checkAttributes(table: Table, meanings: readonly Meaning[]): void {
    const given = placed(meanings, "attribute");
    const strays = placed(meanings, "label").flatMap(({ name, column }) =>
      splitsOf(name, /[._ :-]/g).flatMap(([stem, ending]) =>
        this.#variables.matches(stem).map((variable) => ({ variable, ending, column })),
      ),
    );
    const endingCounts = new Map<string, number>();
    for (const { ending } of strays) endingCounts.set(ending, (endingCounts.get(ending) ?? 0) + 1);
    for (const attribute of this.#attributes.names) {
      const owners = new Set(given.flatMap(({ name, variable }) => (name === attribute ? variable : [])));
      // An ending that several columns share is another attribute, and no slip.
      const slip = strays.find(
        ({ variable, ending }) =>
          !owners.has(variable) &&
          (this.#attributes.matches(ending).includes(attribute) ||
            (owners.size > 0 && endingCounts.get(ending) === 1 && suggest(ending, [attribute]))),
      );
      if (slip) {
        const remedy = `for the attribute write ${quote(`${slip.variable}.${attribute}`)}, and for a label choose another name`;
        throw table.headerError(slip.column, `header ${quote(table.headers[slip.column]!)}: ${remedy}`);
      }
      if (owners.size === 0) {
        const example = quote(`${this.#model.variables[0]!.name}.${attribute}`);
        const remedy = suggest(attribute, endingCounts.keys()) || `; add columns such as ${example}`;
        throw table.headerError(0, `no column gives the attribute ${quote(attribute)}${remedy}`);
      }
    }
  }

  #meaning(header: string): Meaning {
    if (header === "" || header.length > longestHeader) return { kind: "label", name: header };
    const name = this.#variables.only(header);
    if (name !== undefined) return { kind: "value", name };

    const readings = this.#limitReadings(header);
    if (readings.length > 1) refuse("it can be read as more than one limit; rename a constraint or variable");
    const reading = readings[0] ?? this.#attributeReading(header);
    if (reading) return reading;
    this.#refuseNearMiss(header);
    return { kind: "label", name: header };
  }

  #attributeReading(header: string): Meaning | undefined {
    for (const [stem, ending] of splitsOf(header)) {
      const name = this.#attributes.only(ending);
      const variable = name === undefined ? undefined : this.#variables.only(stem);
      if (name !== undefined && variable !== undefined) return { kind: "attribute", name, variable };
    }
    return undefined;
  }

  #refuseNearMiss(header: string): void {
    const [stem] = splitsOf(header).find(([, ending]) => this.#attributes.has(ending)) ?? [];
    if (stem !== undefined) {
      const hint = suggest(stem, this.#variables.names) || "; rename or remove the column";
      refuse(`it looks like an attribute, but ${quote(stem)} is no variable of the model${hint}`);
    }
    const [, row, variable] = /^(.+?)\.coef(?:f|ficient)?s?\.(.+)$/is.exec(header) ?? [];
    if (row !== undefined && variable !== undefined) {
      if (!this.#key(row, true)) refuse(`${quote(row)} is no constraint of the model${suggest(row, this.#rows.names)}`);
      if (this.#variables.has(variable)) refuse(`write it as ${quote(`${row}.coef.${variable}`)}`);
      refuse(`${quote(variable)} is no variable of the model${suggest(variable, this.#variables.names)}`);
    }
    const owner = /^(.+)\.\s*(?:rhs|lower|upper)$/is.exec(header)?.[1];
    if (owner !== undefined) {
      const hint = suggest(owner, [...this.#rows.names, ...this.#variables.names]) || "; rename or remove the column";
      refuse(`it looks like a limit, but ${quote(owner)} is no constraint or variable of the model${hint}`);
    }
    for (const [part, pattern] of nearMisses) {
      const stem = pattern.exec(header)?.[1];
      if (stem !== undefined && (this.namesConstraint(stem) || this.#variables.has(stem))) {
        refuse(`for a limit write ${quote(`${stem}.${part}`)}, and for a label choose another name`);
      }
    }
  }

  /** Names may hold dots themselves, so each way to split the header is tried. */
  #limitReadings(header: string): LimitColumn[] {
    const readings: LimitColumn[] = [];
    for (const { 0: ending, 1: word, index } of header.matchAll(/\.\s*(?:(rhs|lower|upper)$|coef(?=\.))/gi)) {
      const part = (word?.toLowerCase() ?? "coefficients") as LimitColumn["part"];
      const key = this.#key(header.slice(0, index).trim(), part === "rhs" || part === "coefficients");
      if (key === undefined) continue;
      if (part !== "coefficients") readings.push({ kind: "limit", key, part });
      else {
        const typed = header.slice(index + ending.length + 1).trim();
        const variable = this.#variables.only(typed);
        if (variable === undefined) continue;
        limitTarget(this.#model, key, { coefficients: {} });
        readings.push({ kind: "limit", key, part, variable });
      }
    }
    return readings;
  }

  /** The key in `Limits` for a typed name: bare, unless a constraint and a variable share the name. */
  #key(typed: string, rowOnly: boolean): string | undefined {
    const isBare = this.namesConstraint(typed) || this.#variables.has(typed);
    const [, prefix, bare = typed] = isBare ? [] : (/^(row|bound)\s*:\s*(.*)$/is.exec(typed) ?? []);
    const kind = prefix?.toLowerCase();
    let rows = kind === "bound" ? [] : this.#rows.matches(bare);
    let bounds = kind === "row" || (rowOnly && rows.length > 0) ? [] : this.#variables.matches(bare);
    if (rows.includes(bare) !== bounds.includes(bare)) [rows, bounds] = rows.includes(bare) ? [rows, []] : [[], bounds];
    if (rows.length > 0 && bounds.length > 0) {
      refuse(`${quote(bare)} is both a constraint and a variable; begin the header with "row:" or "bound:"`);
    }
    const name = rows.length > 0 ? this.#rows.only(bare) : bounds.length > 0 ? this.#variables.only(bare) : undefined;
    if (name === undefined || !this.#rows.names.has(name) || !this.#variables.names.has(name)) return name;
    return `${rows.length > 0 ? "row" : "bound"}:${name}`;
  }
}

/** Each way to split a header in two at a separator, since names may hold one themselves. */
function splitsOf(header: string, separator = /\./g): [stem: string, ending: string][] {
  if (header.length > longestHeader) return [];
  return Array.from(header.matchAll(separator), ({ index }) => [header.slice(0, index), header.slice(index + 1)]);
}

function refuse(reason: string): never {
  throw new InputError(reason);
}
