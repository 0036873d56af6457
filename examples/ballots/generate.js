// Writes the model and the ballots: node examples/ballots/generate.js
import { writeFileSync } from "node:fs";

let state = 11;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}
const whim = () => Math.log(1 / random() - 1);

// Each project's appeal at the age of 50, and what 20 more years add to it.
const projects = {
  playground: [0.6, -1.2],
  benches: [0.2, 1.3],
  bike_lanes: [1.2, -0.9],
  trees: [1.8, 0.1],
  library: [0.9, 0.4],
  skate_park: [-1, -1.4],
  lighting: [1, 0.7],
  bus_shelters: [0, 0.8],
  murals: [-1.2, -0.3],
  allotments: [-0.4, 0.6],
  pool: [0.5, -0.4],
  toilets: [-0.2, 0.5],
  wifi: [-0.9, -0.8],
  dog_park: [-0.7, 0],
};
const names = Object.keys(projects);
const VOTES = 5;

function ballot() {
  const age = 18 + Math.floor(65 * random());
  const appeals = Object.values(projects).map(([usual, slope]) => usual + (slope * (age - 50)) / 20 + whim());
  const least = appeals.toSorted((a, b) => b - a)[VOTES - 1];
  return [age, ...appeals.map((appeal) => Number(appeal >= least))].join(",");
}

const write = (name, lines) => writeFileSync(new URL(name, import.meta.url), `${lines.join("\n")}\n`);
const sum = names.join(" + ");
write("model.lp", [
  "Maximize",
  " appeal:",
  "Subject To",
  ` votes: ${sum} = ${VOTES}`,
  "Binary",
  ` ${names.join(" ")}`,
  "End",
]);
write("ballots.csv", [["age", ...names].join(","), ...Array.from({ length: 300 }, ballot)]);
write("voters.csv", ["age", 20, 50, 80]);
