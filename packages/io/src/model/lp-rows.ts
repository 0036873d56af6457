import { checkSize } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";
import type { Draft, DraftRow, Terms } from "./draft.js";
import { readBracket, readSecondFactor } from "./lp-quadratic.js";
import { headingAhead, type Section } from "./lp-sections.js";
import type { Token, Tokens } from "./lp-tokens.js";

interface Expression {
  readonly terms: Terms;
  constant: number;
  /** Its variables' tokens. */
  readonly names: Token[];
  empty: boolean;
}

/** Reads the objective and the constraints of an LP file into a draft. */
export class RowReader {
  /** The first mention of each variable that has so far only stood right of a comparison, where a unit could stand. */
  readonly onlyOnTheRight = new Map<string, Token>();
  readonly #rows: (Omit<DraftRow, "name"> & { readonly name: string | undefined })[] = [];
  #bareLimits = 0;
  readonly #tokens: Tokens;
  readonly #draft: Draft;
  readonly #origin: Origin;
  /** Rows that `writeLp` split off from the one above. */
  readonly #upperLimits: ReadonlySet<string>;

  constructor(tokens: Tokens, draft: Draft, origin: Origin, upperLimits: ReadonlySet<string>) {
    this.#upperLimits = upperLimits;
    this.#tokens = tokens;
    this.#draft = draft;
    this.#origin = origin;
  }

  objective(): void {
    if (headingAhead(this.#tokens, "objective")) return;
    this.#label();
    if (headingAhead(this.#tokens, "objective")) return;
    const { terms, constant } = this.#expression("objective", true);
    this.#draft.objective = terms;
    this.#draft.objectiveConstant = constant;
    this.#tokens.accept(";");
  }

  row(): void {
    const tokens = this.#tokens;
    const { line } = tokens.peek();
    const name = this.#label();
    const left = this.#expression("rows", true);
    const isBare = left.empty && name === undefined;
    if (isBare && tokens.peek().type !== "compare") throw tokens.expected("a constraint");
    const first = tokens.accept("compare");
    if (!first) throw tokens.expected("+, -, <=, >= or =");
    for (const { text } of this.onlyOnTheRight.size > 0 ? left.names : []) this.onlyOnTheRight.delete(text);

    // A row ends with its line, since a sign on the next line may begin a row with no name. But where the left side is
    // a lone number, the variables are still to come, and writers wrap them.
    const numberFirst = left.names.length === 0 && !left.empty;
    const firstNew = this.#draft.variables.size;
    const right = this.#side(numberFirst && name !== undefined);
    const after = tokens.peek();
    if (numberFirst && name === undefined && right.names.length > 0 && after.type === "sign") {
      throw this.#origin.error("this line may continue the constraint above or begin one; name both", after.line);
    }

    // Only a row that began with a number can have its second limit on another line.
    const second = numberFirst || !after.startsLine ? tokens.accept("compare") : undefined;
    if (isBare) this.#checkBareLimit(first, right);
    if (second) {
      const last = this.#side(false);
      if (left.names.length > 0 || last.names.length > 0 || first.value === 0 || first.value !== second.value) {
        throw this.#origin.error("a constraint with two limits must look like 5 <= 2 x + y <= 12", second.line);
      }
      const [lower, upper] = first.value < 0 ? [left, last] : [last, left];
      this.#add(name, line, right.terms, lower.constant - right.constant, upper.constant - right.constant);
    } else if (left.names.length === 0 && right.names.length > 0) {
      this.#addOneSided(name, line, right.terms, -first.value, left.constant - right.constant);
    } else {
      this.#moveLeft(right, left.terms, firstNew);
      this.#addOneSided(name, line, left.terms, first.value, right.constant - left.constant);
    }
    if (!tokens.accept(";") && !tokens.peek().startsLine && tokens.peek(1).type !== ":") {
      throw tokens.expected("+, - or a new line");
    }
  }

  /** Hands the rows to the draft. One with no name is called c1, c2 and so on by its position, as in CPLEX. */
  finish(): void {
    const taken = new Set(this.#rows.map(({ name }) => name));
    this.#rows.forEach((row, index) => {
      let name = row.name ?? `c${index + 1}`;
      while (row.name === undefined && taken.has(name)) name += "_";
      this.#draft.addRow({ ...row, name });
    });
  }

  #label(): string | undefined {
    const tokens = this.#tokens;
    if (tokens.peek().type !== "name" || tokens.peek(1).type !== ":") return undefined;
    const { text } = tokens.next();
    tokens.next();
    return text;
  }

  /** Writers leave a row with no terms like this. A person may have meant a second limit for the row above. */
  #checkBareLimit({ value: direction, line }: Token, { names, constant }: Expression): void {
    const remedy = "if it belongs to the row above, write that as 5 <= 2 x + y <= 12";
    const holds = names.length === 0 && (direction === 0 ? constant === 0 : direction * constant <= 0);
    if (!holds) throw this.#origin.error(`this limit has nothing on its left; ${remedy}`, line);
    if (this.#bareLimits++ === 0)
      this.#origin.warn(`this limit has nothing on its left, so it has no effect; ${remedy}`, line);
  }

  #side(wraps: boolean): Expression {
    const side = this.#expression("rows", wraps);
    if (side.empty) throw this.#tokens.expected("a number");
    return side;
  }

  #expression(section: Section, wraps: boolean): Expression {
    const tokens = this.#tokens;
    const expression: Expression = { terms: Object.create(null), constant: 0, names: [], empty: true };
    const continues = (): boolean => wraps || !tokens.peek().startsLine;
    const variableAhead = (): boolean => {
      const { type, startsLine } = tokens.peek();
      if (type !== "name" || tokens.peek(1).type === ":") return false;
      const heading = headingAhead(tokens, section);
      return !heading || (!startsLine && heading.length === 1);
    };

    for (; expression.empty || (tokens.peek().type === "sign" && continues()); expression.empty = false) {
      const signed = tokens.peek().type === "sign";
      let value = 1;
      while (tokens.peek().type === "sign") value *= tokens.next().value;

      const number = tokens.accept("number");
      const times = number && tokens.accept("*");
      if (number) value *= number.value;
      if (tokens.peek().type === "[") {
        if (section !== "objective") throw tokens.expected("a variable");
        for (const term of readBracket(tokens, this.#origin)) {
          this.#draft.addProduct(term.first, term.second, value * term.coefficient, term.line);
        }
      } else if (number ? (times || continues()) && variableAhead() : variableAhead()) {
        const token = tokens.next();
        const second = section === "objective" ? readSecondFactor(tokens, token.text, this.#origin) : undefined;
        if (second !== undefined) {
          this.#draft.addProduct(token.text, second, value, token.line);
          continue;
        }
        if (tokens.peek().type === "*") {
          throw this.#origin.error(
            `${quote(token.text)} is multiplied by what follows it; only a number, then a variable, is supported`,
            token.line,
          );
        }
        this.#draft.addTerm(expression.terms, token.text, value, token.line);
        expression.names.push(token);
      } else if (number && !times) expression.constant += value;
      else if (signed || times) throw tokens.expected("a number or a variable");
      else break;
    }
    return expression;
  }

  /** Subtracts the right side's terms from the left. Variables from position `firstNew` on are new to the draft. */
  #moveLeft(right: Expression, terms: Terms, firstNew: number): void {
    for (const [variable, value] of Object.entries(right.terms)) {
      this.#draft.addTerm(terms, variable, -value, right.names[0]!.line);
    }
    for (const token of right.names) {
      const isNew = this.#draft.variables.get(token.text)!.position >= firstNew;
      if (isNew && !this.onlyOnTheRight.has(token.text)) this.onlyOnTheRight.set(token.text, token);
    }
  }

  #addOneSided(name: string | undefined, line: number, terms: Terms, direction: number, limit: number): void {
    this.#add(name, line, terms, direction < 0 ? -Infinity : limit, direction > 0 ? Infinity : limit);
  }

  #add(name: string | undefined, line: number, terms: Terms, lower: number, upper: number): void {
    const above = this.#rows.at(-1);
    const closesRange = name !== undefined && this.#upperLimits.has(name) && lower === -Infinity;
    if (closesRange && above?.upper === Infinity && JSON.stringify(above.terms) === JSON.stringify(terms)) {
      above.upper = upper;
      return;
    }
    this.#rows.push({ name, line, terms, lower, upper });
    checkSize("constraints", this.#rows.length, this.#origin.place(line));
  }
}
