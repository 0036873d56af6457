// Bundles the command from the workspace's source, beside a copy of the built app: node build.js [FOLDER]
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(here, "dist"));

const { metafile } = await build({
  absWorkingDir: here,
  // Threads find the last two beside the chunk that asks for them, so all output stays in one folder.
  entryPoints: {
    main: "src/main.ts",
    worker: "../../packages/parallel/src/worker.ts",
    "solver-highs": "../../packages/solver-highs/src/index.ts",
  },
  outdir,
  chunkNames: "[name]-[hash].chunk",
  bundle: true,
  splitting: true,
  // Less to parse at start-up. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  format: "esm",
  platform: "node",
  target: "node20",
  conditions: ["@quantile-io/source"],
  external: ["highs", "piscina"],
  loader: { ".lp": "text", ".csv": "text" },
  // Bundled CommonJS packages call `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
  metafile: true,
  logLevel: "warning",
}).catch(() => process.exit(1));

// A thread's entry must stay CommonJS, so the package's own build of it goes beside the bundled worker.
cpSync(join(here, "../../packages/parallel/dist/worker-entry.cjs"), join(outdir, "worker-entry.cjs"));

const written = new Set(Object.keys(metafile.outputs).map((file) => resolve(here, file)));
for (const name of readdirSync(outdir)) {
  if (name.endsWith(".chunk.js") && !written.has(join(outdir, name))) rmSync(join(outdir, name), { force: true });
}

rmSync(join(outdir, "ui"), { recursive: true, force: true });
cpSync(join(here, "../web/dist"), join(outdir, "ui"), { recursive: true });
