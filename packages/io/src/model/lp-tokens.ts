import { type Origin, quote } from "../file/origin.js";
import { lineAt } from "../file/text.js";

export interface Token {
  readonly type: "name" | "number" | "sign" | "compare" | ":" | "*" | ";" | "[" | "]" | "^" | "/" | "eof";
  readonly text: string;
  /** A number's value, a sign's ±1, and for a comparison -1 (at most), 0 or 1 (at least). */
  readonly value: number;
  readonly line: number;
  /** Counted from 0. */
  readonly column: number;
  readonly startsLine: boolean;
}

const number = /(?:\d+\.?\d*|\.\d+)(?:[eE][+\-−]?\d+)?/y;
const comparison = /<=?|>=?|=[<>=]?|[≤≥]/y;
// Brackets hold indices, in which writers leave almost any character: flow[a-b,-1], buy[hot dog], p(12:00+01:00).
const index = String.raw`\[[^[\]\p{Cc}<>=\\]{0,255}\]|\((?:[^\s\p{Cc}()*<>=\\]|\([^\s\p{Cc}()*<>=\\]{0,255}\)){0,255}\)`;
// CPLEX allows a semicolon within a name. At its end, one closes the statement.
const name = new RegExp(
  String.raw`[^\s\p{Cc}\d.,/#()[\]+\-−–*^:;<>=≤≥\\](?:[^\s\p{Cc}([\]+\-−–*^:;<>=≤≥\\/]|/(?!\*)|;(?=[\p{L}\d_])|${index}|\(){0,1024}`,
  "uy",
);
// Before a colon, "vitamin-a", "2nd_shift" and "7[0]" can only be a row's name.
const looseLabel = new RegExp(String.raw`[\p{L}\d_](?:[\p{L}\d_.#-]|${index}){0,255}(?= ?:)`, "uy");
// A comment between \* and *\ may run over several lines.
const blockComment = /\\\*[^\\\n]*\n[^\\]*\*\\/y;
const longestName = 1000;
const quadratic = "a quadratic term can stand only in the objective, as in 3 x + [ x ^ 2 + 4 x * y ] / 2";

/** The tokens of an LP file, read on demand. */
export class Tokens {
  readonly #text: string;
  readonly #origin: Origin;
  readonly #ahead: Token[] = [];
  readonly #spellings = new Map<string, string>();
  #at = 0;
  #line = 1;
  #lineStart = 0;
  #lastLine = 0;
  #lastType: Token["type"] | undefined;

  constructor(text: string, origin: Origin) {
    this.#text = text;
    this.#origin = origin;
  }

  peek(distance = 0): Token {
    while (this.#ahead.length <= distance) this.#ahead.push(this.#scan());
    return this.#ahead[distance]!;
  }

  next(): Token {
    return this.#ahead.shift() ?? this.#scan();
  }

  /** Takes the next token if it is of this type. */
  accept(type: Token["type"]): Token | undefined {
    return this.peek().type === type ? this.next() : undefined;
  }

  /** An error that says what should have come next. */
  expected(what: string): Error {
    const { type, text, line } = this.peek();
    if (type === "[" || type === "^") return this.#origin.error(quadratic, line);
    const reason =
      type === "eof"
        ? `the file ends where ${what} should follow; it seems to be cut short`
        : `found ${quote(text)} where ${what} should follow`;
    return this.#origin.error(reason, line);
  }

  #scan(): Token {
    this.#skipBlanks();
    const char = this.#text[this.#at];
    if (char === undefined)
      return { type: "eof", text: "", value: 0, line: this.#lastLine || 1, column: 0, startsLine: true };
    if (char === ":" || char === "*" || char === ";") return this.#token(char, char, 0);
    if (char === "[" || char === "]" || char === "^") return this.#token(char, char, 0);
    if (char === "/" && this.#lastType === "]") return this.#token(char, char, 0);
    if (char === "+") return this.#token("sign", char, 1);
    if (char === "-" || char === "−" || char === "–") {
      if (this.#text[this.#at + 1] === ">") this.#refuse("indicator constraints are not supported; remove this one");
      return this.#token("sign", char, -1);
    }
    let text = this.#line === this.#lastLine ? undefined : this.#match(looseLabel);
    if (text !== undefined) return this.#token("name", text, 0);
    text = this.#match(number);
    if (text !== undefined) {
      this.#checkNumber(text);
      return this.#token("number", text, Number(text.replace("−", "-")));
    }
    text = this.#match(name);
    if (text !== undefined) {
      if (/^(?:inf|infinity|∞)$/i.test(text)) return this.#token("number", text, Infinity);
      this.#checkName(text);
      const token = this.#token("name", text, 0);
      return /[^ -~]/.test(text) ? { ...token, text: this.#firstSpelling(text) } : token;
    }
    text = this.#match(comparison);
    if (text !== undefined) return this.#token("compare", text, /[<≤]/.test(text) ? -1 : /[>≥]/.test(text) ? 1 : 0);
    if (char === "(") this.#refuse("the LP format has no parentheses; multiply them out");
    if (char === "/") this.#refuse("the LP format has no division; write the coefficient as a decimal number");
    return this.#refuse(`${quote(char)} has no meaning here; remove it, or begin a comment with a backslash`);
  }

  #skipBlanks(): void {
    const text = this.#text;
    for (;;) {
      const char = text[this.#at];
      if (char === undefined) return;
      if (char === "\n") [this.#line, this.#lineStart] = [this.#line + 1, this.#at + 1];
      if (char === " " || ((char < " " || char > "~") && /\s/.test(char))) this.#at++;
      else if ((char === "/" || char === "\\") && this.#skipBlockComment()) continue;
      else if (char === "\\" || ((char === "#" || char === "/") && /^(?:#[\s#]|\/\/)/.test(this.#following(0, 2)))) {
        const end = text.indexOf("\n", this.#at);
        this.#at = end < 0 ? text.length : end;
      } else return;
    }
  }

  #skipBlockComment(): boolean {
    let comment = this.#match(blockComment);
    if (this.#following(0, 2) === "/*") {
      const end = this.#text.indexOf("*/", this.#at + 2);
      if (end < 0) this.#refuse('this comment is never closed; end it with "*/"');
      comment = this.#text.slice(this.#at, end + 2);
    }
    if (comment === undefined) return false;
    this.#line += lineAt(comment, comment.length) - 1;
    if (comment.includes("\n")) this.#lineStart = this.#at + comment.lastIndexOf("\n") + 1;
    this.#at += comment.length;
    return true;
  }

  #checkNumber(text: string): void {
    const after = this.#text[this.#at + text.length];
    if (after !== "," && after !== "." && after !== "_" && after !== "'") return;
    const rest = /^[,._']\d[\d.,_']*/.exec(this.#following(text.length, 40))?.[0];
    if (rest === undefined) return;
    this.#refuse(`${quote(text + rest)} is not a number; write a decimal point, and no thousands separators`);
  }

  #checkName(text: string): void {
    if (text.length > longestName) this.#refuse(`${quote(text)} is longer than ${longestName} characters; shorten it`);
    if (text.endsWith(",")) this.#refuse(`${quote(text)} ends in a comma; separate names with spaces`);
    if (!/[()]/.test(text)) return;
    const bare = text.replace(/\[[^\]]*\]/g, "");
    if (bare.split("(").length !== bare.split(")").length) {
      this.#refuse(`${quote(text)} has an unmatched parenthesis; the LP format allows them only within a name`);
    }
  }

  /** An accent can be one character or two. Both look the same, so they must not make two variables. */
  #firstSpelling(name: string): string {
    const composed = name.normalize();
    if (!this.#spellings.has(composed)) this.#spellings.set(composed, name);
    return this.#spellings.get(composed)!;
  }

  #following(skip: number, length: number): string {
    return this.#text.slice(this.#at + skip, this.#at + skip + length);
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#text) ? this.#text.slice(this.#at, pattern.lastIndex) : undefined;
  }

  #token(type: Token["type"], text: string, value: number): Token {
    const startsLine = this.#line !== this.#lastLine;
    this.#lastLine = this.#line;
    this.#lastType = type;
    const column = this.#at - this.#lineStart;
    this.#at += text.length;
    return { type, text, value, line: this.#line, column, startsLine };
  }

  #refuse(reason: string): never {
    throw this.#origin.error(reason, this.#line);
  }
}
