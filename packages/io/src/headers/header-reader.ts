import { InputError, type Model } from "@quantile-io/core";
import { limitTarget, suggest } from "@quantile-io/core/internal";
import { quote } from "../file/origin.js";
import type { NameIndex } from "../table/names.js";
import type { LimitColumn, Meaning } from "./meaning.js";
import { namesOf } from "./model-names.js";

type Reading = Extract<Meaning, { kind: "value" | "limit" | "attribute" }>;

/** Endings that people write for a limit, by the one that they mean. */
const nearMisses = [
  ["rhs", /^(.+)(?:[._ :-]rhs|\.(?:rsh|hrs|rh|rhss|limit))$/is],
  ["lower", /^(.+)(?:[._ :-](?:lower|lb|lower_?bound)|\.(?:lo|low|lwer|lowr|loewr|min))$/is],
  ["upper", /^(.+)(?:[._ :-](?:upper|ub|upper_?bound)|\.(?:up|uper|uppr|upepr|max))$/is],
] as const;
const longestHeader = 2_100;

/** Reads one header in a model's terms. Its errors have no place, which the caller adds. */
export class HeaderReader {
  readonly #model: Model;
  readonly #variables: NameIndex;
  readonly #rows: NameIndex;
  readonly #attributes: NameIndex;

  constructor(model: Model, attributes: NameIndex) {
    this.#model = model;
    this.#variables = namesOf(model).variables;
    this.#rows = namesOf(model).rows;
    this.#attributes = attributes;
  }

  /** Whether the header is a variable, or has the form of a limit or an attribute. */
  recognizes(header: string): boolean {
    if (header.length > longestHeader) return false;
    return (
      this.#variables.has(header) ||
      /.\.(?:rhs$|lower$|upper$|coef\..)/i.test(header) ||
      splitsOf(header).some(([, ending]) => this.#attributes.has(ending))
    );
  }

  /** What the header says of the model, if anything. */
  read(header: string): Reading | undefined {
    if (header === "" || header.length > longestHeader) return undefined;
    const name = this.#variables.only(header);
    if (name !== undefined) return { kind: "value", name };
    if (!header.includes(".")) return undefined;
    const readings = this.#limitReadings(header);
    if (readings.length > 1) refuse("it can be read as more than one limit; rename a constraint or variable");
    return readings[0] ?? this.#attributeReading(header);
  }

  #attributeReading(header: string): Reading | undefined {
    for (const [stem, ending] of splitsOf(header)) {
      const name = this.#attributes.only(ending);
      const variable = name === undefined ? undefined : this.#variables.only(stem);
      if (name !== undefined && variable !== undefined) return { kind: "attribute", name, variable };
    }
    return undefined;
  }

  /** Refuses a header that says nothing of the model, but seems meant to. */
  refuseNearMiss(header: string): void {
    if (header.length > longestHeader) return;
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
      if (stem !== undefined && (this.#rows.has(stem) || this.#variables.has(stem))) {
        refuse(`for a limit write ${quote(`${stem}.${part}`)}, and for a label choose another name`);
      }
    }
  }

  /** Names may hold dots themselves, so each way to split the header is tried. */
  #limitReadings(header: string): LimitColumn[] {
    const readings: LimitColumn[] = [];
    for (const { 0: ending, 1: word, index } of header.matchAll(/\.\s*(?:(rhs|lower|upper)$|coef(?=\.))/gi)) {
      const part = (word?.toLowerCase() ?? "coefficients") as LimitColumn["part"];
      const key = this.#key(
        this.#sideOfRange(header.slice(0, index).trim(), part),
        part === "rhs" || part === "coefficients",
      );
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

  /** Pyomo writes a range as two constraints, r_l_NAME_ and r_u_NAME_. This is the one that holds the limit. */
  #sideOfRange(typed: string, part: LimitColumn["part"]): string {
    const halves = this.#rows.matches(typed);
    const prefix = part === "lower" ? "r_l_" : part === "upper" ? "r_u_" : undefined;
    return (halves.length === 2 && prefix && halves.find((name) => name.startsWith(prefix))) || typed;
  }

  /** The key in `Limits` for a typed name: bare, unless a constraint and a variable share the name. */
  #key(typed: string, rowOnly: boolean): string | undefined {
    const isBare = this.#rows.has(typed) || this.#variables.has(typed);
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
export function splitsOf(header: string, separator: RegExp = /\./g): [stem: string, ending: string][] {
  if (header.length > longestHeader) return [];
  return Array.from(header.matchAll(separator), ({ index }) => [header.slice(0, index), header.slice(index + 1)]);
}

function refuse(reason: string): never {
  throw new InputError(reason);
}
