import type { Conditions, FoundFit } from "@quantile-io/core";
import { checkArgument, listed, suggest } from "@quantile-io/core/internal";
import { PersonalCost, personIn } from "./personal-cost.js";

/** Where a fit has each person's tastes: a warning about the rows whose person it does not know, as a clause. */
export function unknownPeople(fit: FoundFit, conditions: readonly Conditions[]): string[] {
  checkArgument("unknownPeople", "fit", fit, "a fit");
  checkArgument("unknownPeople", "conditions", conditions, "a list");
  if (!fit.tastes) return [];
  const personal = new PersonalCost(fit, fit.model, fit.terms);
  const rows = conditions.filter((row) => !personal.knownIn(row));
  if (rows.length === 0) return [];
  const names = [...new Set(rows.map((row) => personIn(fit, row)))].filter((name) => name !== undefined);
  const effect = "predicted from everyone's tastes together";
  if (names.length === 0) return [`there is no column "${fit.personColumn}", so each row is ${effect}`];
  const { line } = rows[0]!;
  const hint =
    names.length === 1 && /\p{L}{3}/u.test(names[0]!) ? suggest(names[0]!, Object.keys(fit.tastes.people)) : "";
  const who = listed(
    names.map((name) => JSON.stringify(name)),
    3,
  );
  return [
    `${line === undefined ? "" : `line ${line}: `}the fit does not know ${who}, so ${rows.length === 1 ? "that row is" : `${rows.length} rows are`} ${effect}${hint}`,
  ];
}
