/** A warning where fewer clusters were left with rows than were asked for. */
export function fewerClusters(asked: number | "auto" | undefined, found: number, row = "row"): string[] {
  if (typeof asked !== "number" || found >= asked) return [];
  return [`Of the ${asked} clusters asked for, only ${found} explained any ${row}. Try \`clusters: auto\`.`];
}
