// What a release promised, as recorded in test/recorded. docs/architecture.md says which changes are allowed.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readFit, readLearnerState, readModel, readObservations } from "@quantile-io/io";
import { expect, test } from "vitest";
import { declarationsOf } from "./declarations.js";
import { filesIn, libraries, qioBin, read, root, run, scratch } from "./workspace.js";

const qio = async (args, cwd) => (await run(process.execPath, [qioBin, ...args], cwd)).stdout;
const closeTo = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 6)]));
const V1_MODEL = "test/recorded/v1.model.json";

test.each(libraries)("$name exports what it did", async ({ name, folder, manifest }) => {
  const entries = Object.entries(manifest.exports).filter(
    ([path, target]) => !path.includes("internal") && typeof target === "object",
  );
  const typesOf = (target) => target.types ?? typesOf(target.node ?? target.default);
  const text = entries.map(
    ([path, target]) => `# ${manifest.name}${path.slice(1)}\n${declarationsOf(join(root, folder, typesOf(target)))}`,
  );
  await expect(text.join("\n")).toMatchFileSnapshot(`recorded/exports/${name}.txt`);
});

test("the commands and flags are what they were", async () => {
  const overview = await qio(["--help"]);
  const commands = [...overview.split("Commands:")[1].matchAll(/^ {2}([a-z]+)/gm)].map(([, name]) => name);
  const pages = [overview];
  for (const command of commands.filter((name) => name !== "help" && name !== "qio"))
    pages.push(await qio([command, "--help"]));
  await expect(pages.join("\n")).toMatchFileSnapshot("recorded/help.txt");
});

test.each(filesIn("test/recorded", ".fit.json"))("%s opens whole, and still predicts", async (file) => {
  const saved = JSON.parse(read(file));
  expect(await readFit(read(file))).toEqual(saved);
  const [prediction] = [JSON.parse(await qio(["predict", file, "--json"]))].flat();
  expect(prediction.decision).toEqual(closeTo(saved.decision));
});

test.each(filesIn("test/recorded", ".predictions.csv"))("%s is what its stored file still predicts", async (file) => {
  const stored = file.replace("predictions.csv", "json");
  const folder = scratch();
  const [state, learned] = [join(folder, "state.json"), join(folder, "fit.json")];
  if (stored.endsWith(".state.json")) {
    cpSync(join(root, stored), state);
    const later = [V1_MODEL, "test/recorded/later-weeks.csv", "--batch-column", "week"];
    await qio(["learn", ...later, "--state", state, "--out", learned]);
  }
  // A table of predictions holds its own conditions.
  const [fit, model] = [stored.endsWith(".state.json") ? learned : stored, await readModel(read(V1_MODEL))];
  const found = JSON.parse(await qio(["predict", fit, file, "--json"]));
  const expected = await readObservations(read(file), model);
  expect(found.map(({ decision }) => decision)).toEqual(expected.map(({ values }) => closeTo(values)));
});

test.each(filesIn("test/recorded", ".state.json"))("%s opens whole, and goes on learning", async (file) => {
  const saved = JSON.parse(read(file));
  expect(await readLearnerState(read(file))).toEqual(saved);
  const state = join(scratch(), "state.json");
  cpSync(join(root, file), state);
  await qio(["learn", V1_MODEL, "test/recorded/later-weeks.csv", "--batch-column", "week", "--state", state]);
  expect(JSON.parse(readFileSync(state, "utf8"))).not.toEqual(saved);
});

test.each(filesIn("test/recorded", ".model.json"))("%s opens as the model that was saved", async (file) => {
  expect(await readModel(read(file))).toEqual(JSON.parse(read("test/recorded/v1.fit.json")).model);
});

test.each(filesIn("test/recorded", ".predicted.json"))("%s is what its stored fit still predicts", async (file) => {
  const beside = (ending) => file.replace("predicted.json", ending);
  const found = JSON.parse(await qio(["predict", beside("json"), beside("conditions.csv"), "--json"]));
  const expected = JSON.parse(read(file));
  expect(found.map(({ decision }) => decision)).toEqual(expected.map(({ decision }) => closeTo(decision)));
});
