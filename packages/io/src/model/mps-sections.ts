import { quadraticSections } from "./mps-quadratic.js";

export const sections = new Set([
  ..."NAME OBJSENSE OBJNAME ROWS LAZYCONS COLUMNS RHS RANGES BOUNDS ENDATA".split(" "),
  ...quadraticSections,
]);
/** By a section's word, what it holds. */
export const unsupported = new Map(
  Object.entries({
    "quadratic constraints": "QCMATRIX",
    "special ordered sets": "SOS SETS",
    "indicator constraints": "INDICATORS",
    cones: "CSECTION",
    "user cuts": "USERCUTS",
    "general constraints, piecewise objectives and scenarios": "GENCONS PWLOBJ SCENARIOS",
  }).flatMap(([feature, words]) => words.split(" ").map((word) => [word, feature] as const)),
);

export function isSectionWord(word: string): boolean {
  return sections.has(word.toUpperCase()) || unsupported.has(word.toUpperCase());
}
