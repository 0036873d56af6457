import type { ByName, NoFit, Side } from "@quantile-io/core";
import { listed } from "@quantile-io/core/internal";
import type { Advice, FittedDay, NoPreferences, NutrientLimit, Preferences, Recommendation } from "@quantile-io/diet";
import { countOf, formatFlagValue, formatNumber, formatTau } from "@quantile-io/view/internal";
import { type Cell, table } from "../terminal/table.js";
import { wrap } from "../terminal/text.js";

export const EXAMPLE_NOTE =
  "A built-in example: the food table of Shahmoradi and Lee's paper, with the minimum of vitamin A lowered from 900 " +
  "to 700 so that a diet exists, and a simulated diary. For your own: qio diet DIARY --foods FILE --nutrients FILE";

const MOST_DAYS = 5;
/** In servings: less shows as none. */
const CRUMB = 0.005;

const servingsWithin = (tau: number): string => `${formatTau(tau, 2)} ${tau === 1 ? "serving" : "servings"}`;
const hundredths = (amount: number): string => (Math.abs(amount) < CRUMB ? 0 : amount).toFixed(2);

/** The recommendations beside the usual intake, for a reader who knows food and not the method. */
export function summariseDiet(preferences: Preferences, advice: Advice, asked: number): string {
  return [
    wrap(verdict(preferences)),
    wrap(changes(preferences, advice)),
    foodTable(preferences, advice),
    nutrientTable(preferences, advice),
    reasons(preferences, advice, asked),
    oddDays(preferences),
  ]
    .filter((section) => section !== "")
    .join("\n\n");
}

export function summariseNoPreferences({ status, fit }: NoPreferences, wouldWork: NoFit["wouldWork"]): string {
  const goal = `${fit.quorum} of the ${countOf(fit.observations.length, "day")}`;
  const remedies = [
    ...(wouldWork?.tau ? [`--tau ${formatFlagValue(wouldWork.tau, "up")}`] : []),
    ...(wouldWork?.theta ? [`--theta ${formatFlagValue(wouldWork.theta, "down")}`] : []),
    ...(fit.autoTau ? [] : ["--tau auto"]),
    ...(fit.stopped === "time-limit" ? ["a longer --time-limit"] : []),
  ];
  const head =
    status === "infeasible"
      ? `No preferences explain this diary: none bring ${goal} within tau of their best diets.`
      : `No preferences were found that explain ${goal}, though some may exist.`;
  return wrap(remedies.length === 0 ? head : `${head} Try ${remedies.join(", or ")}.`);
}

function verdict({ status, days, tau, halfLife, usual, fit }: Preferences): string {
  const fitting = `${formatNumber(days.filter((day) => day.verdict === "fits").length)} of ${countOf(days.length, "day")}`;
  const target = fit.dimension === 0 ? "one diet that meets every limit" : "a range of diets that meet every limit";
  const sentences = [
    halfLife === undefined
      ? `${fitting} lie within ${servingsWithin(tau)}, in every food, of ${target}.`
      : `${fitting} lie near ${target}: within ${servingsWithin(tau)} of every food on the latest day, and twice as far for every ${countOf(halfLife, "day")} before it.`,
  ];
  const best = fit.autoTau ? "no diet that a liking singles out is nearer" : "this tau allows nothing narrower";
  if (status === "optimal") sentences.push(`It is proved that ${best}.`);
  else if (fit.stopped === "time-limit")
    sentences.push("The time ran out, so better preferences may exist (see --time-limit).");
  else sentences.push("These are the best preferences found, though not proved best.");
  if (Object.values(usual.servings).every((amount) => amount < tau)) {
    sentences.push(
      "This is weak evidence: that gap exceeds the usual amount of every food. The days have little in common, or are",
      "far from the limits. If several people kept them, give each person a diary.",
    );
  }
  return sentences.join(" ");
}

function limitsOf({ min, max }: NutrientLimit): string {
  if (max === 0) return "none";
  if (max == null) return min ? `${formatNumber(min)} or more` : "";
  return min ? `${formatNumber(min)} to ${formatNumber(max)}` : `up to ${formatNumber(max)}`;
}

function changes({ table: before }: Preferences, { table: after, changed }: Advice): string {
  const old = [...before.foods, ...before.nutrients];
  const edits = [...after.foods, ...after.nutrients]
    .filter((item, at) => limitsOf(item) !== limitsOf(old[at]!))
    .map((item) => `${item.name}: ${limitsOf(item) || "no limit"}`);
  return changed && edits.length > 0 ? `The diets below meet these changed limits. ${edits.join("; ")}.` : "";
}

function marked(amount: string, { reaches }: Recommendation, kind: Side["kind"], name: string): string {
  return amount + (reaches.some((side) => side.kind === kind && side.name === name) ? "*" : " ");
}

/** The cells of a column that carries marks line up only if they are padded alike. */
function aligned(header: readonly string[], rows: Cell[][], marks: readonly number[]): string {
  for (const column of marks) {
    const width = Math.max(header[column]!.length, ...rows.map((row) => String(row[column]).length));
    for (const row of rows) row[column] = String(row[column]).padStart(width);
  }
  return table(header, rows);
}

const dietNames = ({ diets }: Advice): string[] => diets.map((_, at) => `diet ${at + 1}`);

function foodTable({ usual, liking }: Preferences, advice: Advice): string {
  const { diets } = advice;
  const eaten = advice.table.foods.filter(({ name }) =>
    [usual, ...diets].some((diet) => diet.servings[name]! >= CRUMB),
  );
  const rows = eaten.map((food) => [
    food.name,
    hundredths(usual.servings[food.name]!),
    ...diets.map((diet) => {
      const amount = diet.servings[food.name]!;
      return amount === 0 ? "0.00 " : marked(hundredths(amount), diet, "bound", food.name);
    }),
    hundredths(liking[food.name]!),
    limitsOf(food),
  ]);
  const marks = diets.map((_, at) => at + 2);
  const rest = advice.table.foods.length - eaten.length;
  const notes = [
    "Liking runs from -1, eaten as little as the limits allow, to 1, as much. It is one of many likings that fit as well.",
    ...(rest > 0 ? [`Not shown: ${countOf(rest, "food")} neither eaten nor recommended.`] : []),
  ];
  return `${aligned(["servings a day", "usual", ...dietNames(advice), "liking", "limits"], rows, marks)}\n${wrap(notes.join(" "), "  ")}`;
}

function nutrientTable({ usual }: Preferences, advice: Advice): string {
  const { nutrients } = advice.table;
  if (nutrients.length === 0) return "";
  const rows = nutrients.map((nutrient) => {
    const { name, min, max } = nutrient;
    const total = usual.nutrients[name]!;
    const fault = min != null && total < min ? "usual is low" : max != null && total > max ? "usual is high" : "";
    const totals = advice.diets.map((diet) => marked(formatNumber(diet.nutrients[name]!), diet, "row", name));
    return [name, total, ...totals, limitsOf(nutrient), fault];
  });
  const marks = advice.diets.map((_, at) => at + 2);
  return `${aligned(["nutrients a day", "usual", ...dietNames(advice), "limits", ""], rows, marks)}\n  * at a limit`;
}

function reasons({ fit, halfLife }: Preferences, { diets, changed }: Advice, asked: number): string {
  const why = ({ basis, tau }: Recommendation): string =>
    ({
      best: "suits the learned liking best.",
      tie: "suits it just as well, and is near a day of the diary.",
      "other-liking": "is best for another liking that explains the diary just as well.",
      "runner-up": `is best for a different liking, which explains the diary to within ${servingsWithin(tau)}${halfLife ? " on the latest day" : ""}.`,
    })[basis];
  const lines = diets.map((diet, at) => wrap(`Diet ${at + 1} ${why(diet)}`));
  if (diets.length >= asked) return lines.join("\n");
  const other = "No other diet was found that differs by half a serving";
  const closing = changed
    ? `${other} and suits a liking that fits the diary.`
    : fit.dimension > 0
      ? `${other}, is liked as much, and is near a day of the diary.`
      : `${other} and explains the diary nearly as well. Under these limits, every liking that fits picks diet 1.`;
  return [...lines, wrap(closing)].join("\n");
}

function oddDays({ days, fit }: Preferences): string {
  const count = (verdict: FittedDay["verdict"]): number => days.filter((day) => day.verdict === verdict).length;
  const near =
    count("near") > 0 ? ` ${countOf(count("near"), "day")} missed narrowly, by less than twice the gap allowed.` : "";
  if (count("odd") === 0) return wrap(near ? `No day was far off.${near}` : "Every day fits.");
  const odd = [...days.entries()]
    .filter(([, day]) => day.verdict === "odd")
    .sort(([, a], [, b]) => b.distance / b.tau - a.distance / a.tau || b.distance - a.distance)
    .slice(0, MOST_DAYS);
  const rows = odd.map(([at, day]) => [
    day.date ?? `${at + 1}`,
    ...(day.line === undefined ? [] : [`${day.line}`]),
    hundredths(day.distance),
    widestGaps(day, fit.decision!),
  ]);
  const header = ["day", ...(days[0]!.line === undefined ? [] : ["line"]), "servings off", "most unusual"];
  const which = count("odd") > odd.length ? "The farthest:" : "";
  return `${wrap(`${countOf(count("odd"), "day")} did not fit.${near} ${which}`.trim())}\n${table(header, rows)}`;
}

function widestGaps(day: FittedDay, diet: ByName): string {
  const gap = (name: string): number => Math.abs((day.servings[name] ?? diet[name]!) - diet[name]!);
  const names = Object.keys(day.servings).sort((a, b) => gap(b) - gap(a));
  const wide = names.slice(0, 2).filter((name) => gap(name) > gap(names[0]!) / 2);
  return listed(wide.map((name) => `${formatNumber(day.servings[name]!)} of ${name}`));
}
