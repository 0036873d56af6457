import { uploadOf } from "./state/uploads.js";
import type { Settings } from "./worker/fits.js";
import type { Files, Reading } from "./worker/inputs.js";
import type { Upload } from "./worker/messages.js";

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

const texts = import.meta.glob<string>("../../../examples/{bakery,workshop}/*.{lp,csv}", {
  query: "?raw",
  import: "default",
  eager: true,
});

function file(folder: string, name: string): Upload {
  const text = texts[`../../../examples/${folder}/${name}`];
  if (text === undefined) throw new Error(`examples/${folder}/${name} is not in the build`);
  return uploadOf(name, text);
}

export const workshop = { model: file("workshop", "model.lp"), decisions: [file("workshop", "weeks.csv")] };

export const examples: readonly Example[] = [
  {
    title: "A bakery",
    story: "A month of baking within the same oven time, labour and butter, with two odd days.",
    topic: "Start here",
    files: { model: file("bakery", "model.lp"), decisions: [file("bakery", "decisions.csv")] },
    settings: { nonnegative: true },
    conditions: file("bakery", "conditions.csv"),
  },
  {
    title: "The bakery, day by day",
    story: "Each day has its own oven time, staff and butter, which tells far more about the bakers.",
    topic: "Changing limits",
    files: { model: file("bakery", "model.lp"), decisions: [file("bakery", "changing.csv")] },
    settings: { nonnegative: true },
    conditions: file("bakery", "conditions.csv"),
  },
  {
    title: "A workshop",
    story: "Tables and chairs, so that the whole problem fits in one picture.",
    topic: "Two variables",
    files: workshop,
  },
];
