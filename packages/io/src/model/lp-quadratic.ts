import type { QuadraticTerm } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";
import type { Tokens } from "./lp-tokens.js";

type PlacedTerm = QuadraticTerm & { readonly line: number };

/** Reads the squares and products of `[ x ^ 2 + 4 x * y ] / 2`. The divisor may be left out. */
export function readBracket(tokens: Tokens, origin: Origin): PlacedTerm[] {
  const terms: PlacedTerm[] = [];
  tokens.next();
  while (!tokens.accept("]")) {
    if (terms.length > 0 && tokens.peek().type !== "sign") throw tokens.expected('+, - or "]"');
    let coefficient = 1;
    while (tokens.peek().type === "sign") coefficient *= tokens.next().value;
    const number = tokens.accept("number");
    if (number) tokens.accept("*");
    const name = tokens.accept("name");
    if (!name) throw tokens.expected("a variable");
    const second = readSecondFactor(tokens, name.text, origin);
    if (second === undefined) {
      throw origin.error(`${quote(name.text)} is no square or product; move it out of the brackets`, name.line);
    }
    terms.push({ first: name.text, second, coefficient: coefficient * (number?.value ?? 1), line: name.line });
  }
  if (!tokens.accept("/")) return terms;
  const divisor = tokens.accept("number");
  if (!divisor) throw tokens.expected("a number");
  return terms.map((term) => ({ ...term, coefficient: term.coefficient / divisor.value }));
}

/** Takes the `^ 2` or the `* y` that follows a variable, and gives the variable that it is multiplied by. */
export function readSecondFactor(tokens: Tokens, first: string, origin: Origin): string | undefined {
  if (tokens.peek().type === "*" && tokens.peek(1).type === "name") {
    tokens.next();
    return tokens.next().text;
  }
  if (!tokens.accept("^")) return undefined;
  const { type, value, text, line } = tokens.next();
  if (type === "number" && value === 2) return first;
  throw origin.error(`${quote(first)} is raised to ${quote(text)}; only squares are supported`, line);
}
