import type { Model } from "@quantile-io/core";
import { isKeyword } from "./lp-sections.js";
import { isSectionWord } from "./mps-sections.js";
import { FreshNames, namesIn } from "./renaming.js";

/** GLPK and CPLEX stop at 255 characters. This leaves room for an ending. */
const longestName = 230;

/** A name like this one that HiGHS and GLPK read in this format. Most names stay as they are. */
export function portableName(name: string, format: "lp" | "mps"): string {
  if (format === "mps") {
    const plain = name.replace(/[^!-~]|['"]|^[*$]/g, "_").slice(0, longestName);
    return isSectionWord(plain) || /^marker$/i.test(plain) ? `${plain}_` : plain;
  }
  const bracketed = name.slice(0, longestName).replaceAll("[", "(").replaceAll("]", ")");
  const plain = /^[^()]*(?:\([^()]*\)[^()]*)*$/.test(bracketed) ? bracketed : bracketed.replace(/[()]/g, "_");
  const spelt = plain.replace(/[^\w().,#]|,$/g, "_");
  // A reader may take the start of "inflow", "nantes" or "e1" for a number.
  if (/^(?:[^a-z_]|inf|nan|e\d)/i.test(spelt)) return `_${spelt}`;
  return isKeyword(spelt) || /^(?:free|to|that|integral)$/i.test(spelt) ? `${spelt}_` : spelt;
}

/** A new name for each of the model's that is not portable. No two are alike. */
export function portableNames(model: Model, format: "lp" | "mps"): Map<string, string> {
  const names = new Set(namesIn(model));
  const fresh = new FreshNames(names);
  const awkward = [...names].filter((name) => portableName(name, format) !== name);
  return new Map(awkward.map((name) => [name, fresh.like(portableName(name, format))]));
}
