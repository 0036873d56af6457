import type { Files, Reading, Settings } from "./request/request.js";
import type { Upload } from "./request/uploads.js";
import { uploadOf } from "./request/uploads.js";

export interface Example {
  readonly title: string;
  readonly story: string;
  /** What it shows of qio. */
  readonly topic: string;
  readonly files: Files;
  readonly options?: Reading;
  readonly settings?: Settings;
  /** Cases to predict for. */
  readonly conditions?: Upload;
}

const texts = import.meta.glob<string>(
  "../../../examples/{bakery,workshop,projects,routes,travel,growers,survey,budget,town}/*.{lp,csv}",
  {
    query: "?raw",
    import: "default",
    eager: true,
  },
);

const EXAMPLE = "example:";

function file(folder: string, name: string): Upload {
  const text = texts[`../../../examples/${folder}/${name}`];
  if (text === undefined) throw new Error(`examples/${folder}/${name} is not in the build`);
  return uploadOf(name, text, `${EXAMPLE}${folder}/${name}`);
}

export const isExampleFile = ({ id }: Upload): boolean => id.startsWith(EXAMPLE);

const inputsIn = (folder: string, others?: Files): Pick<Example, "files" | "conditions"> => ({
  files: { model: file(folder, "model.lp"), decisions: [file(folder, "decisions.csv")], ...others },
  conditions: file(folder, "conditions.csv"),
});

export const workshop = { model: file("workshop", "model.lp"), decisions: [file("workshop", "weeks.csv")] };

export const examples: readonly Example[] = [
  {
    title: "A bakery",
    story: "A month of baking, each day with its own oven time, staff and butter. One day is odd.",
    topic: "Start here",
    ...inputsIn("bakery", { decisions: [file("bakery", "changing.csv")] }),
    settings: { nonnegative: true },
  },
  {
    title: "A workshop",
    story: "Tables and chairs, so that the whole problem fits in one picture.",
    topic: "Two variables",
    files: workshop,
  },
  {
    title: "A town's projects",
    story: "Which of ten works were chosen each year, as the budget and the crews changed.",
    topic: "Whole numbers",
    ...inputsIn("projects"),
  },
  {
    title: "Delivery routes",
    story: "The roads that a courier took as traffic and tolls changed. What is a minute worth?",
    topic: "Attributes",
    ...inputsIn("routes", { attributeTable: file("routes", "roads.csv") }),
    options: { attributes: ["minutes", "toll"] },
  },
  {
    title: "Getting to work",
    story: "Bike, bus, train or car, by time, fare and rain. Each choice has a chance.",
    topic: "Choices and features",
    ...inputsIn("travel"),
    options: { attributes: ["minutes", "fare"], features: ["rain"] },
    settings: { loss: "logit" },
  },
  {
    title: "A survey",
    story: "How people would have a parcel delivered, by its fee and its days. There is no model file.",
    topic: "A spreadsheet alone",
    files: { decisions: [file("survey", "answers.csv")] },
    conditions: file("survey", "today.csv"),
    options: { kind: "choice", features: ["area"] },
  },
  {
    title: "A household's budget",
    story: "How each month's income was split four ways. Each further unit of one thing is worth less.",
    topic: "Shares and curved costs",
    files: { decisions: [file("budget", "months.csv")] },
    conditions: file("budget", "incomes.csv"),
    options: { kind: "shares" },
  },
  {
    title: "Trips across a town",
    story: "The ways that drivers took, with each road's minutes, toll and lights. What if a road closes?",
    topic: "Roads and trips",
    files: { decisions: [file("town", "trips.csv")], roads: file("town", "roads.csv") },
    conditions: file("town", "journeys.csv"),
    options: { kind: "routes" },
  },
  {
    title: "Twelve growers",
    story: "They share out their land among five crops, and do not all prize the same ones.",
    topic: "Several decision makers",
    ...inputsIn("growers"),
    options: { personColumn: "grower" },
    settings: { clusters: "auto" },
  },
];
