import { posix } from "node:path";
import { describe, expect, test } from "vitest";
import { filesIn, read, workspaces } from "./workspace.js";

/** A workspace imports only from rows above its own. docs/architecture.md explains them. */
const layers = [
  ["core"],
  ["learner"],
  ["solver"],
  ["solver-highs", "solver-glpk", "solver-jslp"],
  ["io"],
  ["geometry"],
  ["smooth"],
  ["problems"],
  ["algorithms"],
  ["stability"],
  ["view"],
  ["diet", "transshipment"],
  ["report"],
  ["parallel"],
  ["cli", "bench", "web"],
];
const layerOf = (name) => layers.findIndex((layer) => layer.includes(name));
const adapterOf = { highs: "solver-highs", "glpk.js": "solver-glpk", "javascript-lp-solver": "solver-jslp" };
/** Each has a twin that its package's conditional exports give to a browser, or is imported only by one that has. */
const nodeOnly = [
  "packages/solver/src/internal/node.ts",
  "packages/solver-glpk/src/index.ts",
  "packages/solver-jslp/src/index.ts",
];

/** What a source text names in `from "…"`, `import "…"` or `import("…")`, for types or for values. */
const specifiersIn = (text) =>
  [...text.matchAll(/^(?:import|export|\}) (?:[^"\n]*?from )?"([^"]+)"|\bimport\(\s*["`]([^"`$]+)["`]\s*[,)]/gm)].map(
    ([, stated, lazy]) => stated ?? lazy,
  );
const importsOf = (file) => specifiersIn(read(file));
const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

test.each([
  'import { a } from "@quantile-io/core/internal";',
  'import type { A } from "@quantile-io/core/internal";',
  'import {\n  a,\n} from "@quantile-io/solver/internal/node";',
  'import "@quantile-io/core/internal";',
  'export * from "@quantile-io/core/internal";',
  'const { a } = await import(\n  "@quantile-io/core/internal"\n);',
  'type A = import("@quantile-io/core/internal").A;',
])("%j counts as one import", (text) => {
  expect(specifiersIn(text)).toHaveLength(1);
});

/** Takes pairs of a file and one that it imports. Gives the imports between a folder and its siblings that lie on a circle. */
function circlesIn(pairs) {
  const edges = pairs.map((pair) => {
    const [from, to] = pair.map((path) => path.replace(/\.[jt]sx?$/, ".ts").split("/"));
    const depth = from.findIndex((part, at) => part !== to[at]) + 1;
    return { from: from.slice(0, depth).join("/"), to: to.slice(0, depth).join("/"), pair };
  });
  const reachedFrom = (start) => {
    const reached = new Set([start]);
    for (const entry of reached) for (const { from, to } of edges) if (from === entry) reached.add(to);
    return reached;
  };
  return edges
    .filter(({ from, to }) => !(from.endsWith(".ts") && to.endsWith(".ts")) && reachedFrom(to).has(from))
    .map(({ pair }) => pair.join(" imports "));
}

test("a circle of folders is found, through other files and folders too", () => {
  const oneWay = [
    ["src/a/x.ts", "src/b/y.js"],
    ["src/b/z.ts", "src/main.js"],
  ];
  expect(circlesIn(oneWay)).toEqual([]);
  expect(circlesIn([...oneWay, ["src/main.ts", "src/a/deep/w.js"]])).toHaveLength(3);
});

describe.each(workspaces)("$name", ({ name, folder, manifest }) => {
  const isApp = folder.startsWith("apps/");
  const imports = [".ts", ".tsx"]
    .flatMap((ending) => filesIn(`${folder}/src`, ending))
    .flatMap((file) => importsOf(file).map((specifier) => ({ file, specifier })));
  const outside = imports.filter(({ specifier }) => !/^(\.|#|node:)/.test(specifier));
  const offenders = (breaks) => outside.filter(({ specifier }) => breaks(packageOf(specifier)));

  test("imports only from the layers above it", () => {
    expect(layerOf(name)).toBeGreaterThanOrEqual(0);
    expect(imports).not.toHaveLength(0);
    expect(
      offenders((used) => used.startsWith("@quantile-io/") && layerOf(used.split("/")[1]) >= layerOf(name)),
    ).toEqual([]);
    expect(imports.filter(({ specifier }) => /^\.\.\/.*\/(src|dist)\//.test(specifier))).toEqual([]);
  });

  test("has folders that import one way", () => {
    const inside = imports.filter(({ specifier }) => /^\..*\.js$/.test(specifier));
    expect(circlesIn(inside.map(({ file, specifier }) => [file, posix.join(file, "..", specifier)]))).toEqual([]);
  });

  test("leaves adapters to the apps, and solvers to the adapters", () => {
    expect(offenders((used) => used.startsWith("@quantile-io/solver-") && !isApp)).toEqual([]);
    expect(offenders((used) => Object.hasOwn(adapterOf, used) && adapterOf[used] !== name)).toEqual([]);
  });

  test("declares what it imports", () => {
    const declared = { ...manifest.dependencies, ...manifest.peerDependencies, ...(isApp && manifest.devDependencies) };
    expect(offenders((used) => !(used in declared))).toEqual([]);
  });

  if (!isApp) {
    test("imports what it depends on", () => {
      const mapped = Object.values(manifest.imports ?? {}).flatMap((targets) => Object.values(targets));
      const used = new Set([...outside.map(({ specifier }) => specifier), ...mapped].map(packageOf));
      expect(Object.keys(manifest.dependencies ?? {}).filter((dependency) => !used.has(dependency))).toEqual([]);
    });
  }

  if (!isApp && name !== "parallel") {
    test("needs nothing of Node", () => {
      expect(
        imports.filter(({ file, specifier }) => specifier.startsWith("node:") && !nodeOnly.includes(file)),
      ).toEqual([]);
    });
  }

  if (!manifest.private && name !== "solver-glpk") {
    test("installs neither GPL code nor a queue", () => {
      const optional = Object.keys(manifest.peerDependenciesMeta ?? {});
      const installed = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
        (other) => !optional.includes(other),
      );
      expect(installed.filter((other) => /glpk|bullmq|ioredis/.test(other))).toEqual([]);
    });
  }
});

test("geometry's internal entry has at most 40 names", () => {
  const source = read("packages/geometry/src/internal.ts");
  const names = [...source.matchAll(/\{([^}]*)\}/g)].flatMap(([, list]) => list.match(/\w+(?=\s*(,|$))/g));
  expect(source).not.toContain("export *");
  expect(names).toContain("DistanceOracle");
  expect(names.length).toBeLessThanOrEqual(40);
});
