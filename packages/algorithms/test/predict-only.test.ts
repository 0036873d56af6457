import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { predict } from "@quantile-io/algorithms/predict";
import { readFit } from "@quantile-io/io";
import { highs } from "@quantile-io/solver-highs";
import { build } from "rolldown";
import { expect, test } from "vitest";

const ESTIMATOR =
  /algorithms\/src\/(fit\.ts|exact|paper|learned|verdict)|learner\/src\/(learn\.ts|descent|fitting|candidates|logit\/estimate)|smooth\/src\/fit\/learn|ml-matrix/;

/** Every file that Node would load, at once or later, but for the drawing of `samples`. */
async function loadedBy(entry: string): Promise<string[]> {
  const { output } = await build({
    input: fileURLToPath(new URL(`../src/${entry}`, import.meta.url)),
    resolve: { conditionNames: ["@quantile-io/source", "default"] },
    external: /sample-weights/,
    treeshake: false,
    write: false,
    logLevel: "silent",
  });
  return output.flatMap(({ moduleIds = [] }) => moduleIds.map((id) => id.replaceAll("\\", "/")));
}

test("the entry for predictions loads no estimator, where the main entry does", async () => {
  const estimatorsOf = async (entry) => (await loadedBy(entry)).filter((file) => ESTIMATOR.test(file));
  expect(await estimatorsOf("predict-only.ts")).toEqual([]);
  expect((await estimatorsOf("index.ts")).length).toBeGreaterThan(30);
});

test("it predicts from a stored fit", async () => {
  const fit = await readFit(readFileSync(new URL("../../../test/recorded/v1-attributes.fit.json", import.meta.url)));
  expect(await predict(fit, { solver: await highs() })).toMatchObject({ status: "optimal", decision: fit.decision });
});
