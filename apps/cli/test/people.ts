const corners = [
  { x: 0, y: 0 },
  { x: 4, y: 0 },
  { x: 0, y: 4 },
];

/** People who each keep near one corner of a triangle. */
export function people(count: number) {
  const rows = [0.1, -0.1, 0.2].flatMap((noise) =>
    Array.from({ length: count }, (_, at) => `p${at},${corners[at % 3].x + noise},${corners[at % 3].y - noise}`),
  );
  return {
    "model.lp": "Minimize\n obj: x\nSubject To\n total: x + y <= 4\nEnd\n",
    "days.csv": ["Person,x,y", ...rows].join("\n"),
  };
}

export const byPerson = ["fit", "model.lp", "days.csv", "--group-by", "person", "--tau", "0.5"];
export const parseLines = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
export const expected = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ group: `p${at}`, status: "optimal", decision: corners[at % 3] }));
