import { type ByName, InputError, type Model } from "@quantile-io/core";
import { entry, quadraticTerms } from "@quantile-io/core/internal";
import { Origin, quote } from "../file/origin.js";
import { Tokens } from "./lp-tokens.js";
import { note } from "./notes.js";
import { portableName } from "./portable-names.js";
import { FreshNames, namesIn } from "./renaming.js";
import type { Restated } from "./stand-ins.js";

/** Other readers refuse lines of more than 255 to 560 characters. */
const lineWidth = 100;

/** GLPK takes no "inf" in a row. Other readers take this for no limit. */
const noLimit = "-1e+30";

/** Writes what CPLEX, Gurobi, HiGHS and GLPK share: no row with two limits or none. */
export function writeLp({ model, notes }: Restated): string {
  const { variables, constraints } = model;
  const names = namesIn(model);
  for (const name of names) checkName(name);
  const fresh = new FreshNames(names);

  // The objective mentions every variable, which keeps their order and those that no constraint uses.
  const objective = variables.map(({ name }) => term(entry(model.objective, name) ?? 0, name));
  const lines = [
    ...(model.name ? [`\\ Problem name: ${model.name.replace(/[\s\p{Cc}]+/gu, " ")}`] : []),
    ...notes.map((text) => `\\ ${text}`),
    model.sense === "maximize" ? "Maximize" : "Minimize",
    wrap([
      `${fresh.like("obj")}:`,
      ...objective,

      ...bracket(model),
    ]),
    "Subject To",
  ];
  const addRow = (name: string, coefficients: ByName, limit: string): void => {
    const terms = Object.entries(coefficients).map(([variable, value]) => term(value, variable));
    const last = terms.pop() ?? term(0, variables[0]!.name);
    lines.push(wrap([`${name}:`, ...terms, `${last} ${limit}`]));
  };
  for (const { name, coefficients, lower, upper } of constraints) {
    if (upper !== null && (lower === null || lower === upper)) {
      addRow(name, coefficients, `${lower === null ? "<=" : "="} ${upper}`);
      continue;
    }
    addRow(name, coefficients, `>= ${lower ?? noLimit}`);
    if (upper === null) continue;
    const second = fresh.like(`${portableName(name, "lp")}_upper`);
    lines.push(`\\ ${note("upperLimit", second)}`);
    addRow(second, coefficients, `<= ${upper}`);
  }
  if (constraints.length === 0) {
    const filler = fresh.like("empty");
    lines.push(`\\ ${note("filler", filler)}`);
    addRow(filler, {}, ">= 0");
  }

  lines.push("Bounds");
  for (const { name, lower, upper } of variables) {
    if (lower !== null && lower === upper) lines.push(` ${name} = ${lower}`);
    else if (lower !== 0 || upper !== null) lines.push(` ${lower ?? "-inf"} <= ${name} <= ${upper ?? "+inf"}`);
  }
  const integers = variables.flatMap(({ name, integer }) => (integer ? name : []));
  if (integers.length > 0) lines.push("General", wrap(integers));
  return `${lines.join("\n")}\nEnd\n`;
}

/** Other readers insist on the division by 2. */
function bracket(model: Model): string[] {
  const terms = quadraticTerms(model).map(({ first, second, coefficient }) =>
    term(2 * coefficient, first === second ? `${first} ^ 2` : `${first} * ${second}`),
  );
  return terms.length === 0 ? [] : ["+ [", ...terms, "] / 2"];
}

function term(value: number, name: string): string {
  return `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`;
}

function wrap([first, ...rest]: readonly string[]): string {
  const lines = [` ${first}`];
  rest.forEach((piece, index) => {
    if (index > 0 && lines.at(-1)!.length + piece.length >= lineWidth) lines.push(`   ${piece}`);
    else lines[lines.length - 1] += ` ${piece}`;
  });
  return lines.join("\n");
}

function checkName(name: string): void {
  try {
    const { type, text } = new Tokens(name, new Origin({})).next();
    if (type === "name" && text === name) return;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  refuseName(name);
}

function refuseName(name: string): never {
  throw new InputError(
    `the LP format cannot hold the name ${quote(name)}; rename it, set \`portableNames\`, or use \`format: json\``,
  );
}
