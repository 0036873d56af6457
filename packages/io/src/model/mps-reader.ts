import { InputError, type Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { senseOf, senseWord } from "../file/kind.js";
import { type Origin, quote } from "../file/origin.js";
import { linesOf } from "../file/text.js";
import { Draft, type DraftRow } from "./draft.js";
import { fixedFields, freeFields, type IsName, mpsNumber } from "./mps-fields.js";
import { QuadraticMatrix, quadraticSections } from "./mps-quadratic.js";
import { sections, unsupported } from "./mps-sections.js";
import { notesIn } from "./notes.js";
import { withoutStandIns } from "./restore.js";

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
    return withoutStandIns(file.finish(), notesIn(text), origin);
  }
  const [free, fixed] = failures as [InputError, InputError];
  throw fixed.place.line! > free.place.line! ? fixed : free;
}

type Split = (line: string, isName: IsName) => string[] | undefined;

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
  /** Columns of which there is something to say, each with its line. */
  readonly #unused = new Map<string, number>();
  readonly #starred = new Map<string, number>();
  readonly #commentedOut = new Map<string, number>();
  readonly #squares = new QuadraticMatrix();
  readonly #isName: IsName = (field) => this.#rows.has(field) || this.#draft.variables.has(field);
  #sense: Model["sense"] | undefined;
  #senseInComment: Model["sense"] | undefined;
  #objectiveInComment: string | undefined;
  /** Whether the last line of data was. */
  #isIndented = true;
  #objectiveName: string | undefined;
  #objective: MpsRow | undefined;
  #withinIntegers = false;
  #section = "";
  /** The first line of other text after ENDATA. */
  #trailingLine: number | undefined;
  #line = 0;

  constructor(origin: Origin) {
    this.#origin = origin;
    this.#draft = new Draft(origin);
  }

  read(text: string, split: Split): void {
    for (const line of linesOf(text)) {
      this.#line++;
      if (line.trim() === "" || this.#comment(line, split) || this.#heading(line)) continue;
      if (this.#section === "ENDATA") {
        this.#trail(line, split);
        continue;
      }
      this.#isIndented = /^\s/.test(line);
      const fields = this.#section.startsWith("OBJ") ? [line.trim()] : split(line, this.#isName);
      if (!fields) this.#refuse("this line strays from the columns of fixed MPS, which names with spaces need");
      if (fields.length > 0) this.#entry(fields);
    }
    if (this.#section !== "ENDATA") {
      this.#refuse('the file has no "ENDATA", so it may be cut short; if it is whole, add that line');
    }
    const objectiveName = this.#objectiveName ?? this.#objectiveInComment;
    if (objectiveName !== undefined && !this.#objective) {
      this.#refuse(`OBJNAME names ${quote(objectiveName)}, which is no N row; add it to ROWS`);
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

    const draft = this.#draft;
    this.#squares.addTo(draft);
    draft.sense = this.#sense ?? this.#senseInComment ?? "minimize";
    const freed = new Map<string, number>();
    const binary = new Map<string, number>();
    for (const variable of draft.variables.values()) {
      const { name, line, upper, integer, lowerGiven, upperGiven } = variable;
      if (upper < 0 && !lowerGiven) {
        variable.lower = -Infinity;
        freed.set(name, line);
      } else if (integer && !lowerGiven && !upperGiven) {
        variable.upper = 1;
        binary.set(name, line);
      }
    }
    const model = draft.finish();
    draft.warnOf(freed, "a negative upper bound and no lower one, which is read as unlimited below; add LO or MI");
    draft.warnOf(binary, "an integer marker and no bounds, which is read as 0 to 1; add UP or PL");
    draft.warnOf(this.#starred, 'a "*" in front, and is read as a column; a comment\'s "*" must begin its line');
    draft.warnOf(
      this.#commentedOut,
      'a "*" at the start of its line, and is skipped as a comment; to read it, indent it',
    );
    draft.warnOfUnused(this.#unused);
    if (this.#trailingLine) this.#origin.warn('text follows "ENDATA", and is ignored', this.#trailingLine);
    return model;
  }

  /** Takes the line if it is a comment. A name may begin with "*" too, where its line is indented. */
  #comment(line: string, split: Split): boolean {
    const text = line.trim();
    if (!text.startsWith("*")) return false;
    // PuLP and CMPL give the sense in a comment.
    const sense = /^\*\s*(?:OBJ)?SENSE[:\s]\s*(min|max)/i.exec(text)?.[1];
    if (sense) this.#senseInComment = senseOf(sense);
    const objective = /^\*\s*OBJNAME[:\s]\s*(\S+)$/.exec(text)?.[1];
    if (objective) this.#objectiveInComment = objective;

    const fields = split(line, this.#isName) ?? [];
    const isPair = (at: number): boolean =>
      this.#rows.has(fields[at] ?? "") && !Number.isNaN(mpsNumber(fields[at + 1] ?? ""));
    const isColumn = this.#section === "COLUMNS" && isPair(1);
    if (line.startsWith("*")) {
      if (isColumn && !this.#isIndented) this.#commentedOut.set(fields[0]!, this.#line);
      return true;
    }
    if (isColumn && !this.#starred.has(fields[0]!)) this.#starred.set(fields[0]!, this.#line);
    return !isColumn && !(/^(?:RHS|RANGES)$/.test(this.#section) && isPair(fields.length % 2));
  }

  /** Takes the line if it opens a section. Data need not be indented, and a set is often named "RHS". */
  #heading(line: string): boolean {
    const first = /\S+/.exec(line)!;
    const word = first[0] === "OBJSENS" ? "OBJSENSE" : first[0].toUpperCase();
    if (!sections.has(word) && !unsupported.has(word)) return false;
    const rest = line.slice(first.index + first[0].length).trim();
    const early = this.#rows.size === 0 && /^(?:NAME|OBJ)/.test(word) && !/^(?:ROWS|OBJNAME)$/.test(this.#section);
    const takesText =
      early || (first.index === 0 && (unsupported.has(word) || word === "OBJSENSE" || word === "QSECTION"));
    if (rest !== "" && !takesText) return false;
    // CPLEX once wrote the squares after ENDATA.
    if (this.#section === "ENDATA" && !unsupported.has(word) && !quadraticSections.has(word)) return false;
    this.#section = word;
    if (word === "NAME") this.#draft.name = rest;
    else if (word === "QSECTION") this.#checkIsObjective(rest);
    else if (rest !== "") this.#entry([rest]);
    return true;
  }

  #checkIsObjective(row: string): void {
    if (row === "" || row === this.#objective?.row.name) return;
    this.#refuse(`${quote(row)} is not the objective, and quadratic constraints are not supported; remove them`);
  }

  /** Solvers stop at ENDATA, so notes may follow it. A section or a line of data there was meant to be read. */
  #trail(line: string, split: Split): void {
    const fields = split(line, this.#isName) ?? [];
    const [first = ""] = fields;
    if (first === "NAME" || first === "ENDATA") return;
    const isData = fields.length <= 5 && fields.some(this.#isName) && !Number.isNaN(mpsNumber(fields.at(-1)!));
    if (isData || (fields.length === 1 && sections.has(first))) {
      this.#refuse('part of a model follows "ENDATA"; remove it, or move "ENDATA" below it');
    }
    this.#trailingLine ??= this.#line;
  }

  #product(fields: readonly string[]): void {
    const [first, ...pairs] = fields as [string, ...string[]];
    if (pairs.length !== 2 && pairs.length !== 4) {
      this.#refuse(`${quote(fields.join(" "))} is no line of ${this.#section}; write two columns and a number`);
    }
    for (let at = 0; at < pairs.length; at += 2) {
      const second = pairs[at]!;
      for (const name of [first, second]) {
        const { variables } = this.#draft;
        if (!variables.has(name)) this.#refuse(`${quote(name)} is no column${suggest(name, variables.keys())}`);
        this.#unused.delete(name);
      }
      if (!this.#squares.add(this.#section, first, second, this.#number(pairs[at + 1]!), this.#line)) {
        this.#refuse(`${quote(first)} times ${quote(second)} is given twice; keep one`);
      }
    }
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
      this.#sense = senseOf(fields[0]!);
    } else if (quadraticSections.has(section)) this.#product(fields);
    else if (unsupported.has(section)) this.#refuse(`${unsupported.get(section)} are not supported; remove them`);
    else this.#refuse(`found ${quote(fields[0]!)} where "ROWS" should follow`);
  }

  #row(fields: readonly string[]): void {
    const [type = "", name = ""] = [fields[0]?.toUpperCase(), fields[1]];
    if (fields.length !== 2 || !/^[NLGE]$/.test(type)) {
      this.#refuse(`${quote(fields.join(" "))} is no row; write N, L, G or E, and then one name`);
    }
    if (this.#rows.has(name)) this.#refuse(`two rows are named ${quote(name)}; rename one`);
    const isObjective =
      type === "N" && !this.#objective && name === (this.#objectiveName ?? this.#objectiveInComment ?? name);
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
    if (!variables.has(name)) this.#unused.set(name, this.#line);
    const variable = this.#draft.variable(name, this.#line);
    if (named) this.#checkSet(fields[1]!);

    const bound = (side: "lower" | "upper", limit: number): void =>
      this.#draft.bound(variable, side, limit, this.#line);
    if (/^(?:LO|LI|FX|FR|MI|BV)$/.test(type)) bound("lower", type === "FR" || type === "MI" ? -Infinity : value);
    if (/^(?:UP|UI|FX|FR|PL|BV)$/.test(type)) bound("upper", valued ? value : type === "BV" ? 1 : Infinity);
    if (/^(?:LI|UI|BV)$/.test(type)) variable.integer = true;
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
