import type { Constraint, Model, Variable } from "@quantile-io/core";
import { suggest } from "@quantile-io/core/internal";
import { type Origin, quoteSome } from "../file/origin.js";
import type { Cell } from "../table/grid.js";
import type { LongOptions } from "./plan.js";

export interface GapContext extends Pick<LongOptions, "missingRows"> {
  readonly model: Model;
  readonly origin: Origin;
  /** Whether the variables' values are wanted. Conditions have none. */
  readonly wantsValues: boolean;
  /** Whether the file speaks of every variable, as a solution does. */
  readonly listsAll?: boolean;
  /** Whether the file leaves open what it does not list, as a MIP start does. */
  readonly leavesOpen?: boolean;
}

/**
 * What stands in each column where a decision has no row, and for the variables that have no row at all. Solvers
 * leave zeros out. They do not leave out what cannot be 0, and a file often holds only some families of variables.
 */
export function fillGaps(
  targets: readonly { readonly header: string }[],
  hasGap: ReadonlySet<string>,
  strays: readonly string[],
  context: GapContext,
): { gaps: Cell[]; unlisted: Map<string, Cell> } {
  const { model, origin, missingRows, wantsValues } = context;
  const listed = new Set(targets.map(({ header }) => header));
  const listedVariables = model.variables.filter(({ name }) => listed.has(name));
  const families = new Set(["", ...listedVariables.map(({ name }) => familyOf(name))]);
  const zeros = missingRows === "unobserved" || !wantsValues ? new Set<string>() : mayBeZero(model);
  const isSpokenOf = (name: string): boolean =>
    context.listsAll || (listedVariables.length > 0 && families.has(familyOf(name)));
  const absent = [...zeros].filter((name) => !listed.has(name) && isSpokenOf(name));
  const doubted = new Set(
    missingRows === undefined
      ? perhapsRespelt([...absent, ...[...hasGap].filter((name) => zeros.has(name))], strays)
      : [],
  );
  const unlisted = absent.filter((name) => !doubted.has(name));
  if (doubted.size > 0) {
    const reason = `a skipped row may be another spelling of ${quoteSome([...doubted])}, so that is read as unobserved`;
    origin.warn(`${reason}; match the names with \`rename\`, or for 0 set \`missingRows: zero\``);
  }

  const zeroed = [...[...hasGap].filter((name) => zeros.has(name) && !doubted.has(name)), ...unlisted];
  const unobserved = listedVariables.flatMap(({ name }) => (hasGap.has(name) && !zeros.has(name) ? name : []));
  if (missingRows === undefined && zeroed.length > 0) {
    origin.warn(
      `a missing row is read as 0, for ${quoteSome(zeroed)}; set \`missingRows: zero\` to confirm, or \`missingRows: unobserved\``,
    );
  }
  if (missingRows !== "unobserved" && wantsValues && unobserved.length > 0) {
    origin.warn(`a missing row is read as unobserved where the variable cannot be 0: ${quoteSome(unobserved)}`);
  }
  const open = context.leavesOpen
    ? model.variables.flatMap(({ name }) => (listed.has(name) ? [] : name))
    : absent.filter((name) => doubted.has(name));
  return {
    gaps: targets.map(({ header }) => (zeros.has(header) && !doubted.has(header) ? 0 : "")),
    unlisted: new Map([
      ...unlisted.map((name) => [name, 0] as [string, Cell]),
      ...open.map((name) => [name, ""] as [string, Cell]),
    ]),
  };
}

function familyOf(name: string): string {
  return /^([^([]+)[([]/.exec(name)?.[1] ?? "";
}

/** Unknown names that are compared with each variable's, which takes time. */
const mostCompared = 10;

/**
 * The variables with no row that an unknown name may stand for: one that differs only in marks and accents, or the
 * nearest of its family. With many such names, it is all of the family.
 */
function perhapsRespelt(absent: readonly string[], strays: readonly string[]): string[] {
  if (strays.length === 0) return [];
  const lettersOf = (name: string): string =>
    name
      .normalize("NFKD")
      .replace(/[^\p{L}\d]/gu, "")
      .toLowerCase();
  const spellings = new Set(strays.map(lettersOf));
  const indexed = strays.filter((name) => familyOf(name) !== "");
  const families = new Set(indexed.map(familyOf));
  const kin = absent.filter((name) => families.has(familyOf(name)));
  const nearest = indexed.length > mostCompared ? kin : indexed.map((name) => /"(.*)"/.exec(suggest(name, kin))?.[1]);
  const doubted = new Set(nearest);
  return absent.filter((name) => doubted.has(name) || spellings.has(lettersOf(name)));
}

/** A constraint on one variable counts as a bound, since that is how Pyomo fixes its ONE_VAR_CONSTANT in MPS. */
function mayBeZero({ variables, constraints }: Model): Set<string> {
  const allowsZero = ({ lower, upper }: Variable | Constraint): boolean => (lower ?? 0) <= 0 && (upper ?? 0) >= 0;
  const names = new Set(variables.filter(allowsZero).map(({ name }) => name));
  for (const { coefficients } of constraints.filter((constraint) => !allowsZero(constraint))) {
    const [name, other] = Object.keys(coefficients);
    if (name !== undefined && other === undefined) names.delete(name);
  }
  return names;
}
