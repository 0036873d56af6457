// Learns what a driver weighs from the order in which they visit each day's stops.
import { fitWeights } from "@quantile-io/learner";

/** The cheapest tour from the first stop through all others and back, by Held and Karp's method. For up to 12 stops. */
function bestTour(cost, stops) {
  const count = stops.length;
  const leg = (from, to) => `${stops[from]}>${stops[to]}`;
  const price = stops.map((_, from) => stops.map((_, to) => cost[leg(from, to)] ?? Infinity));
  // Entry `visited * count + last` is for the paths from stop 0 through the set `visited` that end at `last`.
  const [least, before] = [new Float64Array(count << count).fill(Infinity), new Int8Array(count << count)];
  least[count] = 0;
  for (let visited = 1; visited < 1 << count; visited += 2) {
    for (let last = 0; last < count; last++) {
      for (let next = 1; next < count; next++) {
        const total = least[visited * count + last] + price[last][next];
        const state = (visited | (1 << next)) * count + next;
        if (!(visited & (1 << next)) && total < least[state]) [least[state], before[state]] = [total, last];
      }
    }
  }
  let visited = (1 << count) - 1;
  const totals = stops.map((_, last) => least[visited * count + last] + price[last][0]);
  const tour = {};
  for (let [last, next] = [totals.indexOf(Math.min(...totals)), 0]; visited > 0; ) {
    tour[leg(last, next)] = 1;
    [last, next, visited] = [before[visited * count + last], last, visited & ~(1 << last)];
  }
  return tour;
}

// An invented town of 16 places. Each leg has a length, a number of traffic lights and perhaps a toll.
let draws = 0;
const random = () => Math.abs(1e4 * Math.sin(++draws)) % 1;
const places = Array.from({ length: 16 }, (_, at) => ({ name: `p${at}`, x: 10 * random(), y: 10 * random() }));
const pairs = places.flatMap((from) => places.filter((to) => to !== from).map((to) => [from, to]));
const byLeg = (amount) => Object.fromEntries(pairs.map(([a, b]) => [`${a.name}>${b.name}`, amount(a, b)]));
const km = byLeg((a, b) => Math.hypot(a.x - b.x, a.y - b.y));
const [lights, toll] = [byLeg(() => Math.floor(6 * random())), byLeg(() => (random() < 0.3 ? 1 : 0))];

// The driver would go 0.4 km to miss a light and 3 km to miss a toll, but on every eighth day follows a whim.
const felt = Object.fromEntries(Object.keys(km).map((leg) => [leg, km[leg] + 0.4 * lights[leg] + 3 * toll[leg]]));
const days = Array.from({ length: 48 }, (_, day) => {
  const stops = places.flatMap(({ name }, at) => (at < 2 || random() < 0.35 ? name : [])).slice(0, 12);
  return { case: stops, decision: bestTour(day % 8 === 7 ? byLeg(random) : felt, stops) };
});

const fit = await fitWeights(days, bestTour, { attributeTable: { km, lights, toll }, per: "km" });
console.log(`Verdict: ${fit.quality.verdict}.`, ...fit.quality.reasons, ...fit.warnings);
console.table(fit.ranges);
