import type { Fit, FoundFit, Model } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { type Origin, quote } from "../file/origin.js";
import type { Fault } from "../json/validate.js";
import { modelFingerprint } from "./model-fingerprint.js";

export const GIVE_MODEL = "give the one it was fitted to with `model`";
const GROUP_FIELD = /^\s*\{\s*"group"\s*:\s*("[^"\\]*(?:\\.[^"\\]*)*")/;

/** The line of a fit by groups that holds this group, after enough blank lines to keep its line number. */
export function lineOfGroup(text: string, group: string, origin: Origin): string {
  const lines = text.split(/\r\n?|\n/);
  const groups = lines.map(groupOf);
  const index = groups.indexOf(group);
  if (index >= 0) return "\n".repeat(index) + lines[index];
  const known = groups.filter((name) => name !== undefined);
  if (known.length === 0) throw origin.error("this file holds no lines of a fit by groups; leave `group` out");
  const remedy = suggest(group, known) || `; the first is ${quote(known[0]!)}`;
  throw origin.error(`there is no group ${quote(group)}${remedy}`);
}

function groupOf(line: string): string | undefined {
  const first = GROUP_FIELD.exec(line)?.[1];
  try {
    // Only a line whose fields another tool has reordered is parsed whole.
    const name: unknown = first ? JSON.parse(first) : line.includes('"group"') && JSON.parse(line).group;
    return typeof name === "string" ? name : undefined;
  } catch {
    return undefined;
  }
}

/** Why a group's line, which leaves the model out, cannot become a fit. */
export function groupFault(value: Readonly<Record<string, unknown>>, model: Model | undefined): Fault | undefined {
  if (value.status === "error") {
    return { path: [], reason: 'this group failed, and its "error" field says why; mend that and fit again' };
  }
  if (model) return undefined;
  return { path: [], reason: `a group's fit leaves out the model; ${GIVE_MODEL}` };
}

const TOLERANCE = 1e-5;

/** Refuses a group's fit whose `model` is not the one that it was fitted to, or with `changedModel` warns of it. */
export function checkGroupModel(
  fit: Fit & { readonly modelFingerprint?: unknown },
  origin: Origin,
  line: number,
  changedModel: boolean,
): void {
  const { modelFingerprint: saved, model } = fit;
  if (typeof saved !== "string") {
    // The first release saved no fingerprint, and its lines must still open.
    const misfit = "cost" in fit ? misfitOf(fit) : undefined;
    if (misfit)
      origin.warn(`this group seems to have been fitted to another model, since ${misfit}; ${GIVE_MODEL}`, line);
  } else if (!saved.startsWith(`${model.sense}-`)) {
    throw origin.error(`this group was fitted to a model that does not ${model.sense}; ${GIVE_MODEL}`, line);
  } else if (saved !== modelFingerprint(model)) {
    const reason = "this group was fitted to a model with other limits or integer variables";
    if (!changedModel) throw origin.error(`${reason}; ${GIVE_MODEL}, and \`relax\` if the fit had it`, line);
    origin.warn(`${reason}, so its cost is used under this model's`, line);
  }
}

/** How the fit's decision shows that this is not its model. */
function misfitOf({ model, decision, tight, observations }: FoundFit): string | undefined {
  if (!decision) return undefined;
  // Under the rows' own limits, others may bind than under the model's.
  const binding = new Set(
    observations.some(({ limits }) => limits) ? [] : tight.map(({ kind, name, side }) => `${kind} ${side} ${name}`),
  );
  const limits = [
    ...model.variables.map((variable) => ({ ...variable, kind: "bound", terms: [decision[variable.name]!] })),
    ...model.constraints.map((constraint) => {
      const terms = Object.entries(constraint.coefficients).map(([name, value]) => value * decision[name]!);
      return { ...constraint, kind: "row", terms };
    }),
  ];
  for (const { kind, name, lower, upper, terms } of limits) {
    const value = terms.reduce((sum, term) => sum + term, 0);
    const allowance = TOLERANCE * terms.reduce((sum, term) => sum + Math.abs(term), 1);
    const slacks = { lower: value - (lower ?? -Infinity), upper: (upper ?? Infinity) - value };
    for (const [side, slack] of Object.entries(slacks)) {
      if (slack < -allowance) return `its decision breaks the ${side} limit of ${quote(name)}`;
      if (slack > allowance && binding.has(`${kind} ${side} ${name}`)) return `${quote(name)} no longer binds`;
    }
  }
  return undefined;
}
