import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = new URL("packages/", import.meta.url);

// Any test may import any workspace package, and gets its source. So a library's tests can use an adapter that the
// library itself must not depend on.
const alias = readdirSync(packages).flatMap((folder) => {
  const { name, exports } = JSON.parse(readFileSync(new URL(`${folder}/package.json`, packages), "utf8"));
  return Object.keys(exports)
    .filter((path) => exports[path]["@quantile-io/source"])
    .map((path) => ({
      find: new RegExp(`^${name}${path.slice(1)}$`),
      replacement: fileURLToPath(new URL(`${folder}/${exports[path]["@quantile-io/source"]}`, packages)),
    }));
});

// Mode "release" installs the built packages outside the checkout, which takes minutes and needs the registry.
export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test:
    mode === "release"
      ? {
          include: ["test/release/*.test.ts"],
          globalSetup: "test/release/pack.ts",
          testTimeout: 600_000,
          hookTimeout: 600_000,
        }
      : {
          include: ["{packages,apps}/*/test/**/*.test.ts", "test/*.test.ts"],
          maxWorkers: "100%",
          // Transforming the source takes longer than most files of tests, so it is kept between runs.
          experimental: { fsModuleCache: true },
          testTimeout: 120_000 * Number(process.env.QIO_RUNS ?? 1),
          hookTimeout: 120_000,
        },
}));
