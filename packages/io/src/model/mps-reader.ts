import { InputError, type Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { senseWord } from "../file/kind.js";
import { type Origin, quote, quoteSome } from "../file/origin.js";
import { linesOf } from "../file/text.js";
import { Draft, type DraftRow, type DraftVariable } from "./draft.js";
import { fixedFields, freeFields, mpsNumber } from "./mps-fields.js";

const sections = new Set("NAME OBJSENSE OBJNAME ROWS LAZYCONS COLUMNS RHS RANGES BOUNDS ENDATA".split(" "));
const unsupported = new Map(
  Object.entries({
    "quadratic terms": "QUADOBJ QMATRIX QSECTION QCMATRIX",
    "special ordered sets": "SOS SETS",
    "indicator constraints": "INDICATORS",
    cones: "CSECTION",
    "user cuts": "USERCUTS",
    "general constraints, piecewise objectives and scenarios": "GENCONS PWLOBJ SCENARIOS",
  }).flatMap(([feature, words]) => words.split(" ").map((word) => [word, feature] as const)),
);

/** Reads a model in free or fixed MPS. */
export function parseMps(text: string, origin: Origin): Model {
  const failures: InputError[] = [];
  // The two differ only where names hold spaces, and such a file never passes as free MPS.
  for (const split of [freeFields, fixedFields]) {
    const file = new MpsFile(origin);
    try {
      file.read(text, split);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
      continue;
    }
    return file.finish();
  }
  const [free, fixed] = failures as [InputError, InputError];
  throw fixed.place.line! > free.place.line! ? fixed : free;
}

interface MpsRow {
  readonly type: string;
  readonly row: DraftRow;
  RHS?: number;
  RANGES?: number;
}

class MpsFile {
  readonly #origin: Origin;
  readonly #draft: Draft;
  readonly #rows = new Map<string, MpsRow>();
  /** The name of the one set that each of RHS, RANGES and BOUNDS may hold. */
  readonly #sets = new Map<string, string>();
  readonly #bounded = new Set<DraftVariable>();
  readonly #lowerGiven = new Set<DraftVariable>();
  #objectiveName: string | undefined;
  #objective: MpsRow | undefined;
  #withinIntegers = false;
  #section = "";
  #line = 0;

  constructor(origin: Origin) {
    this.#origin = origin;
    this.#draft = new Draft(origin);
  }

  read(text: string, split: (line: string) => string[] | undefined): void {
    for (const line of linesOf(text)) {
      this.#line++;
      if (/^\s*(?:\*|$)/.test(line)) {
        // PuLP gives the sense in a comment.
        if (/^\*\s*SENSE:\s*max/i.test(line)) this.#draft.sense = "maximize";
        continue;
      }
      if (this.#heading(line)) continue;
      const fields = this.#section.startsWith("OBJ") ? [line.trim()] : split(line);
      if (!fields) this.#refuse("this line strays from the columns of fixed MPS, which names with spaces need");
      if (fields.length > 0) this.#entry(fields);
    }
    if (this.#section !== "ENDATA") {
      this.#refuse('the file has no "ENDATA", so it may be cut short; if it is whole, add that line');
    }
    if (this.#objectiveName !== undefined && !this.#objective) {
      this.#refuse(`OBJNAME names ${quote(this.#objectiveName)}, which is no N row; add it to ROWS`);
    }
  }

  finish(): Model {
    for (const { type, row, RHS: rhs = 0, RANGES: range } of this.#rows.values()) {
      if (type === "N") continue;
      const width = range === undefined ? (type === "E" ? 0 : Infinity) : Math.abs(range);
      const upwards = type === "G" || (type === "E" && (range ?? 0) > 0);
      row.lower = upwards ? rhs : width === Infinity ? -Infinity : rhs - width;
      row.upper = upwards ? (width === Infinity ? Infinity : rhs + width) : rhs;
    }
    // A right side on the objective is its constant, moved across the equals sign.
    this.#draft.objectiveConstant = -(this.#objective?.RHS ?? 0);

    const variables = [...this.#draft.variables.values()];
    const freed = variables.filter((variable) => variable.upper < 0 && !this.#lowerGiven.has(variable));
    const binary = variables.filter((variable) => variable.integer && !this.#bounded.has(variable));
    for (const variable of freed) variable.lower = -Infinity;
    for (const variable of binary) variable.upper = 1;
    const model = this.#draft.finish();
    this.#warn(freed, "a negative upper bound and no lower one, which is read as unlimited below; add LO or MI");
    this.#warn(binary, "an integer marker and no bounds, which is read as 0 to 1; add UP or PL");
    return model;
  }

  #warn(variables: readonly DraftVariable[], reason: string): void {
    if (variables.length === 0) return;
    const names = quoteSome(variables.map(({ name }) => name));
    this.#origin.warn(`${names} ${variables.length === 1 ? "has" : "have"} ${reason}`, variables[0]!.line);
  }

  /** Takes the line if it opens a section. Data need not be indented, and a set is often named "RHS". */
  #heading(line: string): boolean {
    const first = /\S+/.exec(line)!;
    const word = first[0] === "OBJSENS" ? "OBJSENSE" : first[0].toUpperCase();
    if (!sections.has(word) && !unsupported.has(word)) return false;
    const rest = line.slice(first.index + first[0].length).trim();
    const early = this.#rows.size === 0 && /^(?:NAME|OBJ)/.test(word) && !/^(?:ROWS|OBJNAME)$/.test(this.#section);
    const takesText = early || (first.index === 0 && (unsupported.has(word) || word === "OBJSENSE"));
    if (rest !== "" && !takesText) return false;
    if (this.#section === "ENDATA" && !unsupported.has(word)) return false;
    this.#section = word;
    if (word === "NAME") this.#draft.name = rest;
    else if (rest !== "") this.#entry([rest]);
    return true;
  }

  #entry(fields: readonly string[]): void {
    const section = this.#section;
    if (section === "COLUMNS") this.#column(fields);
    else if (section === "ROWS" || section === "LAZYCONS") this.#row(fields);
    else if (section === "RHS" || section === "RANGES") this.#limits(section, fields);
    else if (section === "BOUNDS") this.#bound(fields);
    else if (section === "OBJNAME") this.#objectiveName = fields[0];
    else if (section === "OBJSENSE") {
      if (!senseWord.test(fields[0]!)) this.#refuse(`the sense is ${quote(fields[0]!)}; write MIN or MAX`);
      this.#draft.sense = /^max/i.test(fields[0]!) ? "maximize" : "minimize";
    } else if (section === "ENDATA") this.#refuse('text follows "ENDATA"; remove it, or move "ENDATA" below it');
    else if (unsupported.has(section)) this.#refuse(`${unsupported.get(section)} are not supported; remove them`);
    else this.#refuse(`found ${quote(fields[0]!)} where "ROWS" should follow`);
  }

  #row(fields: readonly string[]): void {
    const [type = "", name = ""] = [fields[0]?.toUpperCase(), fields[1]];
    if (fields.length !== 2 || !/^[NLGE]$/.test(type)) {
      this.#refuse(`${quote(fields.join(" "))} is no row; write N, L, G or E, and then one name`);
    }
    if (this.#rows.has(name)) this.#refuse(`two rows are named ${quote(name)}; rename one`);
    const isObjective = type === "N" && !this.#objective && name === (this.#objectiveName ?? name);
    const terms = isObjective ? this.#draft.objective : Object.create(null);
    const entry = { type, row: { name, line: this.#line, terms, lower: -Infinity, upper: Infinity } };
    this.#rows.set(name, entry);
    if (isObjective) this.#objective = entry;
    else this.#draft.addRow(entry.row);
  }

  #column(fields: readonly string[]): void {
    if (/^'?MARKER'?$/i.test(fields.at(-2) ?? "") && Number.isNaN(mpsNumber(fields.at(-1)!))) {
      const marker = fields.at(-1)!.replaceAll("'", "").toUpperCase();
      if (marker !== "INTORG" && marker !== "INTEND") this.#refuse(`the marker ${quote(marker)} is not supported`);
      this.#withinIntegers = marker === "INTORG";
      return;
    }
    const [name, ...pairs] = fields as [string, ...string[]];
    for (const [{ row }, value] of this.#pairs(pairs, fields, "a column, a row and a number")) {
      if (name in row.terms) this.#refuse(`${quote(name)} is given twice in row ${quote(row.name)}; keep one`);
      this.#draft.addTerm(row.terms, name, value, this.#line);
    }
    if (this.#withinIntegers) this.#draft.variable(name, this.#line).integer = true;
  }

  #limits(section: "RHS" | "RANGES", fields: readonly string[]): void {
    const named = fields.length % 2;
    for (const [entry, value] of this.#pairs(fields.slice(named), fields, "a set, a row and a number")) {
      if (named) this.#checkSet(fields[0]!);
      if (entry[section] !== undefined) this.#refuse(`${section} gives ${quote(entry.row.name)} twice; keep one`);
      entry[section] = value;
      entry.row.line = this.#line;
    }
  }

  #pairs(pairs: readonly string[], fields: readonly string[], form: string): [MpsRow, number][] {
    if (pairs.length !== 2 && pairs.length !== 4) {
      this.#refuse(`${quote(fields.join(" "))} is no line of ${this.#section}; write ${form}`);
    }
    return (pairs.length === 2 ? [0] : [0, 2]).map((at) => {
      const name = pairs[at]!;
      const row = this.#rows.get(name);
      if (!row) this.#refuse(`${quote(name)} is not listed under ROWS${suggest(name, this.#rows.keys())}`);
      return [row, this.#number(pairs[at + 1]!)];
    });
  }

  #bound(fields: readonly string[]): void {
    const { variables } = this.#draft;
    const type = fields[0]!.toUpperCase();
    if (type === "SC" || type === "SI") this.#refuse("semi-continuous variables are not supported; remove this bound");
    const valued = /^(?:UP|LO|FX|UI|LI)$/.test(type);
    if ((!valued && !/^(?:FR|MI|PL|BV)$/.test(type)) || fields.length < (valued ? 3 : 2) || fields.length > 4) {
      this.#refuse(`${quote(fields.join(" "))} is no bound; write a type such as UP, a set, a column and a number`);
    }
    // The set's name may be left out, and a type that needs no number may still have one.
    const named =
      fields.length === 4 ||
      (fields.length === 3 && !valued && (variables.has(fields[2]!) || !variables.has(fields[1]!)));
    const name = fields[named ? 2 : 1]!;
    const value = valued ? this.#number(fields.at(-1)!) : 0;
    const variable = variables.get(name);
    if (!variable) this.#refuse(`${quote(name)} is not listed under COLUMNS${suggest(name, variables.keys())}`);
    if (named) this.#checkSet(fields[1]!);

    if (/^(?:LO|LI|FX|FR|MI|BV)$/.test(type)) {
      variable.lower = type === "FR" || type === "MI" ? -Infinity : value;
      this.#lowerGiven.add(variable);
    }
    if (/^(?:UP|UI|FX|FR|PL|BV)$/.test(type)) variable.upper = valued ? value : type === "BV" ? 1 : Infinity;
    if (/^(?:LI|UI|BV)$/.test(type)) variable.integer = true;
    variable.line = this.#line;
    this.#bounded.add(variable);
  }

  /** Solvers disagree on a second set: some skip it and some merge it. */
  #checkSet(name: string): void {
    const first = this.#sets.get(this.#section) ?? name;
    this.#sets.set(this.#section, first);
    if (name === first) return;
    this.#refuse(`${this.#section} holds the set ${quote(name)} beside ${quote(first)}; keep one, or name them alike`);
  }

  #number(field: string): number {
    const value = mpsNumber(field);
    if (Number.isNaN(value)) this.#refuse(`${quote(field)} is not a number; write digits with a decimal point`);
    return value;
  }

  #refuse(reason: string): never {
    throw this.#origin.error(reason, this.#line);
  }
}
