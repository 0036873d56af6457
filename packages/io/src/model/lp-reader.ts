import type { Model } from "@quantile-io/core";
import { INFINITE_LIMIT } from "@quantile-io/core/internal";
import { senseOf, senseWord } from "../file/kind.js";
import { type Origin, quote } from "../file/origin.js";
import { Draft, type DraftVariable } from "./draft.js";
import { RowReader } from "./lp-rows.js";
import { headingAhead, type Section, unsupported } from "./lp-sections.js";
import { type Token, Tokens } from "./lp-tokens.js";
import { type Notes, notesIn } from "./notes.js";
import { withoutStandIns } from "./restore.js";

/** Reads a model in the CPLEX LP format. */
export function parseLp(text: string, origin: Origin): Model {
  const file = new LpFile(text, origin);
  const { tokens, draft } = file;
  if (!senseWord.test(tokens.peek().text)) throw tokens.expected('"Minimize" or "Maximize"');
  draft.sense = senseOf(tokens.next().text);
  draft.name = /^\\[ *]*(?:Problem(?: name)?:|Model |Source Pyomo model name=) *([^*\n]*)/m.exec(text)?.[1]?.trim();
  tokens.accept(":");
  if (/^multi$/i.test(tokens.peek().text) && /^objectives?$/i.test(tokens.peek(2).text)) {
    throw origin.error("several objectives are not supported; keep one", tokens.peek().line);
  }
  file.rows.objective();
  // Nothing else tells a whole file from one that was cut between two lines.
  if (!file.readSections("objective")) {
    throw origin.error(
      'the file has no "End", so it may be cut short; if it is whole, add that line',
      tokens.peek().line,
    );
  }
  file.checkForSlips();
  return withoutStandIns(draft.finish(), file.notes, origin);
}

/** Reads LP rows with no objective. Headings are optional, and each bound becomes a row. */
export function parseLpRows(text: string, origin: Origin): Draft {
  const file = new LpFile(text, origin, true);
  if (senseWord.test(file.tokens.peek().text) && headingAhead(file.tokens)) {
    file.tokens.next();
    file.rows.objective();
    if (Object.values(file.draft.objective).some((value) => value !== 0) || file.draft.isQuadratic) {
      throw origin.error("this file has an objective, as a model does; cost limits are constraints alone", 1);
    }
  }
  file.readSections("rows");
  return file.draft;
}

class LpFile {
  readonly tokens: Tokens;
  readonly draft: Draft;
  readonly rows: RowReader;
  readonly notes: Notes;
  readonly #origin: Origin;
  readonly #boundsAreRows: boolean;
  /** Variables of which there is something to say, each with its line. */
  readonly #unused = new Map<string, number>();
  readonly #freedWithUpper = new Map<string, number>();
  /** The heading of the section being read. */
  #heading: Token | undefined;
  readonly #binaries = new Set<DraftVariable>();

  constructor(text: string, origin: Origin, boundsAreRows = false) {
    this.tokens = new Tokens(text, origin);
    this.draft = new Draft(origin);
    this.notes = notesIn(text);
    this.rows = new RowReader(this.tokens, this.draft, origin, this.notes.upperLimit);
    this.#origin = origin;
    this.#boundsAreRows = boundsAreRows;
  }

  /** Reads to the end of the file, and says whether it had an "End". */
  readSections(first: Section): boolean {
    const { tokens } = this;
    let section = first;
    while (tokens.peek().type !== "eof") {
      const { line } = tokens.peek();
      if (section === "end") throw this.#origin.error('text follows "End"; remove it, or move "End" below it', line);
      const keyword = headingAhead(tokens, section);
      const isList = section === "integers" || section === "binaries";
      const heading = keyword && isList && this.#listsVariable() ? undefined : keyword;
      if (heading?.section === "objective") throw this.#origin.error("this is a second objective; keep one", line);
      if (heading) {
        this.#heading = tokens.peek();
        for (let count = 0; count < heading.length; count++) tokens.next();
        section = heading.section;
      } else this.#statement(section, line);
    }
    this.rows.finish();
    for (const variable of this.#binaries) {
      variable.lower = Math.max(variable.lower, 0);
      variable.upper = Math.min(variable.upper, 1);
    }
    return section === "end";
  }

  /** Refuses or points out what is more likely a slip than meant. */
  checkForSlips(): void {
    const origin = this.#origin;
    const { draft } = this;
    for (const { text, line } of this.rows.onlyOnTheRight.values()) {
      throw origin.error(
        `${quote(text)} appears only right of a comparison; if it is a variable move it left, and if a unit remove it`,
        line,
      );
    }
    draft.warnOfUnused(this.#unused);
    draft.warnOf(
      this.#freedWithUpper,
      'an upper bound and then "free", which lifts only the lower one; other solvers lift both',
    );
    const linesOf = (test: (variable: DraftVariable) => boolean): Map<string, number> =>
      new Map([...draft.variables.values()].filter(test).map(({ name, line }) => [name, line]));
    draft.warnOf(
      linesOf(({ name }) => /\/[\d.]+$/.test(name)),
      "a slash, and is read as one name; the LP format has no division",
    );
    draft.warnOf(
      linesOf(({ upper, lowerGiven }) => upper < 0 && !lowerGiven),
      "a negative upper bound and the default lower bound 0; give a lower one",
    );
  }

  /**
   * Whether the keyword ahead, in a list of integers or binaries, is the variable of that name. Its indentation tells.
   * In a file with none, a writer that spells its headings out does not also write "bin".
   */
  #listsVariable(): boolean {
    const { text, line, column } = this.tokens.peek();
    const variable = this.draft.variables.get(text);
    const next = this.tokens.peek(1);
    if (!variable || next.type === "eof") return false;
    if (column > this.#heading!.column) return true;
    if (variable.integer || next.column > column) return false;
    const isVariable = this.#heading!.text.length > 3;
    const reading = isVariable
      ? "the variable, and not as a heading; rename it"
      : "a heading; for the variable, indent it";
    this.#origin.warn(`${quote(text)} is read here as ${reading}`, line);
    return isVariable;
  }

  #statement(section: Exclude<Section, "end">, line: number): void {
    const { tokens } = this;
    if (section === "objective") throw tokens.expected('+, - or "Subject To"');
    if (section === "rows") this.rows.row();
    else if (section === "bounds" && !this.#boundsAreRows) this.#bound();
    else if (section === "bounds") {
      if (!/^free$/i.test(tokens.peek(1).text)) this.rows.row();
      else {
        this.#variable();
        tokens.next();
      }
    } else if (section === "integers" || section === "binaries") {
      if (this.#boundsAreRows) throw this.#origin.error("costs cannot be held to whole numbers; remove this", line);
      const variable = this.#variable();
      variable.integer = true;
      if (section === "binaries") this.#binaries.add(variable);
    } else {
      throw this.#origin.error(
        `${unsupported[section as keyof typeof unsupported]} are not supported; remove them`,
        line,
      );
    }
  }

  #bound(): void {
    const { tokens } = this;
    if (tokens.peek(1).type === ":") {
      throw this.#origin.error('a bound takes no name; move this line under "Subject To"', tokens.peek().line);
    }
    const before = tokens.peek().type === "name" ? undefined : { value: this.#number(), by: this.#comparison() };
    const { line } = tokens.peek();
    const variable = this.#variable();
    const limit = (direction: number, value: number): void => {
      if (direction <= 0) this.draft.bound(variable, "upper", value, line);
      if (direction >= 0) this.draft.bound(variable, "lower", value, line);
    };
    if (before) limit(-before.by, before.value);
    if (!before && /^free$/i.test(tokens.peek().text)) {
      tokens.next();
      limit(1, -Infinity);
      if (variable.upper < INFINITE_LIMIT) this.#freedWithUpper.set(variable.name, line);
    } else if (!before || tokens.peek().type === "compare") {
      const direction = this.#comparison();
      if (before && (direction === 0 || direction !== before.by)) {
        throw this.#origin.error("a bound with two limits must look like 1 <= x <= 4", line);
      }
      limit(direction, this.#number());
    }
    if (!tokens.accept(";") && !tokens.peek().startsLine && tokens.peek(1).type !== "compare") {
      throw this.#origin.error('a bound limits one variable by numbers; move this line under "Subject To"', line);
    }
  }

  #variable(): DraftVariable {
    const token = this.tokens.accept("name");
    if (!token) throw this.tokens.expected("a variable");
    if (!this.draft.variables.has(token.text)) this.#unused.set(token.text, token.line);
    this.rows.onlyOnTheRight.delete(token.text);
    return this.draft.variable(token.text, token.line);
  }

  #comparison(): number {
    const token = this.tokens.accept("compare");
    if (!token) throw this.tokens.expected('the <=, >=, = or "free" of a bound on one variable');
    return token.value;
  }

  #number(): number {
    // linopy writes "+-0.0".
    let sign = 1;
    while (this.tokens.peek().type === "sign") sign *= this.tokens.next().value;
    const token = this.tokens.accept("number");
    if (!token) throw this.tokens.expected("a number");
    return sign * token.value;
  }
}
