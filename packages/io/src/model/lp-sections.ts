import { senseWord } from "../file/kind.js";
import type { Tokens } from "./lp-tokens.js";

export type Section = "objective" | "rows" | "bounds" | "integers" | "binaries" | "end" | Unsupported;
export type Unsupported = keyof typeof unsupported;

/** Sections that are refused unless they are empty, as HiGHS leaves them. */
export const unsupported = {
  semi: "semi-continuous variables",
  sos: "special ordered sets",
  cuts: "user cuts",
  nonlinear: "general constraints, piecewise objectives and scenarios",
} as const;

const spellings: Readonly<Record<Exclude<Section, "objective">, readonly string[]>> = {
  rows: ["subject to", "such that", "lazy constraints", "subjectto", "subject_to", "st", "s.t.", "s.t", "st."],
  bounds: ["bounds", "bound"],
  integers: ["general", "generals", "gen", "integer", "integers", "int"],
  binaries: ["binary", "binaries", "bin"],
  end: ["end"],
  semi: ["semi - continuous", "semicontinuous", "semis", "semi"],
  sos: ["sos", "sos1", "sos2"],
  cuts: ["user cuts"],
  nonlinear: ["general constraints", "general constraint", "gencons", "pwlobj", "pwl", "scenario"],
};
const headings = new Map(
  Object.entries(spellings).flatMap(([section, words]) => words.map((word) => [word, section as Section] as const)),
);
const firstWords = new Set(Array.from(headings.keys(), (heading) => heading.split(" ")[0]!));

export function isKeyword(word: string): boolean {
  return senseWord.test(word) || firstWords.has(word.toLowerCase());
}

/**
 * The heading that comes next, if one does, and its length in tokens. People name rows and variables "bin", "gen"
 * and "end", so a keyword that goes on like a row or a bound is no heading.
 */
export function headingAhead(tokens: Tokens, current?: Section): { section: Section; length: number } | undefined {
  const first = tokens.peek();
  if (first.type !== "name" || !isKeyword(first.text)) return undefined;
  const sameLine = !first.startsLine;

  let section: Section | undefined = senseWord.test(first.text) ? "objective" : undefined;
  let length = 1;
  let words = "";
  for (let count = 1; count <= 3 && (count === 1 || !tokens.peek(count - 1).startsLine); count++) {
    words = `${words} ${tokens.peek(count - 1).text.toLowerCase()}`.trim();
    if (headings.has(words)) [section, length] = [headings.get(words), count];
  }
  if (section === undefined) return undefined;

  const after = tokens.peek(length);
  const opensRows = section === "rows" && (current === "objective" || current === undefined || length > 1);
  if (sameLine && !opensRows) return undefined;
  if (after.startsLine) return after.type === "compare" && !opensRows ? undefined : { section, length };
  // Gurobi gives lazy constraints a level.
  const isLevel = /^lazy$/i.test(first.text) && after.type === "number" && tokens.peek(length + 1).startsLine;
  if (isLevel) return { section, length: length + 1 };
  if (after.type === ":") {
    const alone = tokens.peek(length + 1).startsLine && /^(?:bounds|binaries|generals|integers)$/i.test(first.text);
    return opensRows || alone ? { section, length: length + 1 } : undefined;
  }
  if (opensRows) return { section, length };
  const goesOn = after.type === "compare" || after.type === "sign" || after.type === "*" || /^free$/i.test(after.text);
  return goesOn ? undefined : { section, length };
}
