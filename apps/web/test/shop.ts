// A problem small enough to fit at once. The shop makes loaves first, up to 4, and buns with the oven time that is left.
export const shopModel =
  "Maximize\n obj: 0 loaves + 0 buns\nSubject To\n oven: loaves + buns <= 10\nBounds\n loaves <= 4\n buns <= 9\nEnd\n";

export function shopDays(ovenHeader = "oven.rhs") {
  const rows = Array.from({ length: 24 }, (_, k) => `${(k - 12) / 4},${5 + (k % 4)},4,${1 + (k % 4)}\n`);
  rows[7] = "-1.25,8,1,7\n";
  return `frost,${ovenHeader},loaves,buns\n${rows.join("")}`;
}
