// Writes the survey's tables: node examples/survey/generate.js
import { writeFileSync } from "node:fs";

let state = 7;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}
const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
const pick = (values) => values[Math.floor(random() * values.length)];

const ways = {
  locker: { cost: 0.6, fees: [0, 1, 2] },
  shop: { cost: 0.9, fees: [0, 1] },
  door: { cost: 0, fees: [2, 3, 5] },
};

function question() {
  const offered = Object.keys(ways).filter((way) => way !== "locker" || random() < 0.8);
  return offered.map((way) => ({ way, fee: pick(ways[way].fees), days: pick([1, 2, 3, 5]) }));
}

const answers = ["person,question,area,option,fee,days,chosen"];
const [today, dearer] = [0, 1].map(() => ["person,question,area,option,fee,days"]);
for (let number = 1; number <= 60; number++) {
  const [person, area] = [`p${number}`, pick(["city", "city", "town", "village"])];
  const [perFee, perDay] = [0.8, 0.6 + 0.7 * normal()];
  const costOf = ({ way, fee, days }) =>
    ways[way].cost + perFee * fee + perDay * days - (way === "door" && area === "village" ? 1.5 : 0);
  for (let asked = 1; asked <= 10; asked++) {
    const offers = question();
    const felt = offers.map((offer) => costOf(offer) + Math.log(-Math.log(random())));
    for (const [at, { way, fee, days }] of offers.entries()) {
      answers.push([person, asked, area, way, fee, days, felt[at] === Math.min(...felt) ? "yes" : "no"].join());
    }
  }
  for (const { way, fee, days } of number <= 12 ? question() : []) {
    today.push([person, 11, area, way, fee, days].join());
    dearer.push([person, 11, area, way, fee + (way === "door" ? 1 : 0), days].join());
  }
}
for (const [name, lines] of Object.entries({ answers, today, dearer })) {
  writeFileSync(new URL(`${name}.csv`, import.meta.url), `${lines.join("\n")}\n`);
}
