import type { Observation } from "@quantile-io/core";
import { plainName } from "./column.js";

/** Such as "weight", "Survey weight", "wgt", "n_obs", "count" or "freq". */
const WEIGHT_NAME =
  /^(?:.* )?(?:weights?|wei?ght|wgt|wt|counts?|freq|frequency)(?: ?\d+)?$|^(?:n|w|n ?obs|[fpa]weight|perwt|hhwt|repeats|copies)$/;

/** A warning for a label that looks like the rows' weights, where the rows have none. */
export function unusedWeights(rows: readonly Pick<Observation, "labels" | "weight">[]): string[] {
  if (rows[0]?.weight !== undefined) return [];
  const name = Object.keys(rows[0]?.labels ?? {}).find((name) => {
    if (!WEIGHT_NAME.test(plainName(name.replace(/(?<=[a-z])(?=[A-Z])|-/g, " ")))) return false;
    const cells = new Set(rows.map(({ labels }) => String(labels?.[name] ?? "").trim()));
    return cells.size > 1 && [...cells].every((cell) => /^[\d., ]*(?:e[-+]?\d+)?$/i.test(cell));
  });
  return name === undefined
    ? []
    : [
        `The column "${name}" is not used, so each row counts once. If it says how many decisions a row stands for, name it in \`weightColumn\`.`,
      ];
}
