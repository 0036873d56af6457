import type { Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { senseWord } from "../file/kind.js";
import { type Origin, quote, quoteSome } from "../file/origin.js";
import { Draft, type DraftVariable } from "./draft.js";
import { RowReader } from "./lp-rows.js";
import { headingAhead, type Section, unsupported } from "./lp-sections.js";
import { type Token, Tokens } from "./lp-tokens.js";

/** Reads a model in the CPLEX LP format. */
export function parseLp(text: string, origin: Origin): Model {
  const file = new LpFile(text, origin);
  const { tokens, draft } = file;
  if (!senseWord.test(tokens.peek().text)) throw tokens.expected('"Minimize" or "Maximize"');
  draft.sense = /^max/i.test(tokens.next().text) ? "maximize" : "minimize";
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
  file.checkNames();
  return draft.finish();
}

/** Reads LP rows with no objective. Headings are optional, and each bound becomes a row. */
export function parseLpRows(text: string, origin: Origin): Draft {
  const file = new LpFile(text, origin, true);
  if (senseWord.test(file.tokens.peek().text) && headingAhead(file.tokens)) {
    file.tokens.next();
    file.rows.objective();
    if (Object.values(file.draft.objective).some((value) => value !== 0)) {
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
  readonly #origin: Origin;
  readonly #boundsAreRows: boolean;
  readonly #onlyDeclared: Token[] = [];
  readonly #lowerGiven = new Set<DraftVariable>();
  readonly #binaries = new Set<DraftVariable>();

  constructor(text: string, origin: Origin, boundsAreRows = false) {
    this.tokens = new Tokens(text, origin);
    this.draft = new Draft(origin);
    this.rows = new RowReader(this.tokens, this.draft, origin);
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
      const heading = headingAhead(tokens, section);
      if (heading?.section === "objective") throw this.#origin.error("this is a second objective; keep one", line);
      if (heading) {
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

  /** The format declares a variable by using it, so a slip of the pen makes a new one. */
  checkNames(): void {
    const origin = this.#origin;
    const { variables } = this.draft;
    for (const { text, line } of this.rows.onlyOnTheRight.values()) {
      throw origin.error(
        `${quote(text)} appears only right of a comparison; if it is a variable move it left, and if a unit remove it`,
        line,
      );
    }
    const [stray] = this.#onlyDeclared;
    if (stray) {
      const names = new Set(this.#onlyDeclared.map(({ text }) => text));
      const used = [...variables.keys()].filter((name) => !names.has(name));
      origin.warn(
        `neither the objective nor any constraint uses ${quoteSome([...names])}${suggest(stray.text, used)}`,
        stray.line,
      );
    }
    for (const variable of variables.values()) {
      const { name, line, upper } = variable;
      if (/\/[\d.]+$/.test(name))
        origin.warn(`${quote(name)} is read as one name; the LP format has no division`, line);
      if (upper < 0 && !this.#lowerGiven.has(variable)) {
        origin.warn(
          `${quote(name)} has a negative upper bound and the default lower bound 0; give it a lower one`,
          line,
        );
      }
    }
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
      variable.line = line;
      if (direction <= 0) variable.upper = value;
      if (direction >= 0) variable.lower = value;
      if (direction >= 0) this.#lowerGiven.add(variable);
    };
    if (before) limit(-before.by, before.value);
    if (!before && /^free$/i.test(tokens.peek().text)) {
      tokens.next();
      limit(1, -Infinity);
      limit(-1, Infinity);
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
    if (!this.draft.variables.has(token.text)) this.#onlyDeclared.push(token);
    this.rows.onlyOnTheRight.delete(token.text);
    return this.draft.variable(token.text, token.line);
  }

  #comparison(): number {
    const token = this.tokens.accept("compare");
    if (!token) throw this.tokens.expected('the <=, >=, = or "free" of a bound on one variable');
    return token.value;
  }

  #number(): number {
    const sign = this.tokens.accept("sign")?.value ?? 1;
    const token = this.tokens.accept("number");
    if (!token) throw this.tokens.expected("a number");
    return sign * token.value;
  }
}
