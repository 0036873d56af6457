import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { markdownTable } from "../markdown.js";
import type { Target } from "./target.js";

const ENTRIES = ["@quantile-io/algorithms/predict", "@quantile-io/algorithms"];

/** In kB, minified and then gzipped: what a page loads at first, and all that it may come to load. */
async function sizesOf(entry: string): Promise<number[]> {
  const { build } = await import("rolldown");
  const { output } = await build({
    input: entry,
    cwd: fileURLToPath(new URL(".", import.meta.url)),
    platform: "browser",
    write: false,
    output: { minify: true },
  });
  const chunks = new Map(output.flatMap((file) => (file.type === "chunk" ? [[file.fileName, file] as const] : [])));
  const first = new Set([output[0].fileName]);
  for (const name of first) for (const next of chunks.get(name)!.imports) first.add(next);
  return [[...first], [...chunks.keys()]].flatMap((names) => {
    const codes = names.map((name) => Buffer.from(chunks.get(name)!.code));
    return [codes, codes.map((code) => gzipSync(code))].map((parts) => Math.round(Buffer.concat(parts).length / 1000));
  });
}

export const predictOnly: Target = async () => {
  const rows = await Promise.all(ENTRIES.map(async (entry) => [entry, ...(await sizesOf(entry))]));
  return {
    claims: [],
    details: [
      "Every export of each entry, bundled for a browser by Rolldown and minified. No solver is included.",
      markdownTable(["entry", "at first, kB", "gzipped", "with lazy chunks, kB", "gzipped"], rows),
    ],
  };
};
