// A problem small enough to fit at once. The shop makes loaves first, up to 4, and buns with the oven time that is left.
export const shopModel =
  "Maximize\n obj: 0 loaves + 0 buns\nSubject To\n oven: loaves + buns <= 10\nBounds\n loaves <= 4\n buns <= 9\nEnd\n";

export function shopDays(ovenHeader = "oven.rhs") {
  const rows = Array.from({ length: 24 }, (_, k) => `${(k - 12) / 4},${5 + (k % 4)},4,${1 + (k % 4)}\n`);
  rows[7] = "-1.25,8,1,7\n";
  return `frost,${ovenHeader},loaves,buns\n${rows.join("")}`;
}

/** The shop fills its 4 loaves first for 20 days, and then bakes only buns. */
export const shopSeasons = `day,oven.rhs,loaves,buns\n${Array.from({ length: 40 }, (_, k) => {
  const oven = 5 + (k % 5);
  return `${k + 1},${oven},${k < 20 ? `4,${oven - 4}` : `0,${oven}`}\n`;
}).join("")}`;
