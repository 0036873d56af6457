import { fit } from "@quantile-io/algorithms";
import { defineModel } from "@quantile-io/core";
import { seededRandom } from "@quantile-io/core/internal";
import { highs } from "@quantile-io/solver-highs";

export const solver = await highs();

/** Names and labels that would be markup, or break XML, if they were not escaped. */
export const awkward = {
  label: "<img src=x>",
  x: '"><script>x</script>',
  y: "__proto__",
  row: "a&amp;b</title>\u0000\u202e",
};

export function awkwardFit() {
  const { x, y, row, label } = awkward;
  const model = defineModel({
    name: "</style><b>",
    sense: "maximize",
    variables: { [x]: { upper: 4 }, [y]: {} },
    constraints: { [row]: { coefficients: { [x]: 1, [y]: 2 }, upper: 10 } },
  });
  const points = [
    [3.9, 3],
    [3.8, 2.9],
    [4, 2.8],
    [3.9, 3.1],
    [1, 1],
  ];
  return fit(
    model,
    points.map(([a, b]) => ({ values: { [x]: a, [y]: b }, labels: { [label]: label } })),
    { solver, theta: 0.8 },
  );
}

/** Rows near a corner of a cube, of which every tenth is far off. */
export function cubeFit(width, count) {
  const random = seededRandom(1);
  const names = Array.from({ length: width }, (_, j) => `a_variable_with_a_very_long_generated_name_${j}`);
  const model = defineModel({ variables: Object.fromEntries(names.map((name) => [name, { upper: 1000 }])) });
  const observations = Array.from({ length: count }, (_, k) => ({
    values: Object.fromEntries(names.map((name, j) => [name, 1000 * (j % 2) + (k % 10 ? 1 : 300) * (random() - 0.5)])),
  }));
  return fit(model, observations, { solver, tau: 0.5, timeLimit: Infinity });
}
