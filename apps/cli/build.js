// Bundles the command from the workspace's source, beside a copy of the built app: node build.js [FOLDER]
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

const here = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(here, "dist"));

// Threads find the last two beside the chunk that asks for them, so all output stays in one folder.
const input = {
  main: join(here, "src/main.ts"),
  worker: join(here, "../../packages/parallel/src/worker.ts"),
  "solver-highs": join(here, "../../packages/solver-highs/src/index.ts"),
};
const entries = new Set(Object.values(input).map((path) => resolve(path)));

const { output } = await build({
  cwd: here,
  input,
  platform: "node",
  transform: { target: "node20" },
  resolve: { conditionNames: ["@quantile-io/source", "node", "default"] },
  external: ["highs", "piscina"],
  moduleTypes: { ".lp": "text", ".csv": "text" },
  onLog: (level, log, handle) => handle(log.code === "UNRESOLVED_IMPORT" ? "error" : level, log),
  output: {
    dir: outdir,
    chunkFileNames: "[name]-[hash].chunk.js",
    // Node takes a millisecond to load each file, so all that a plain fit needs is in one.
    codeSplitting: { groups: [{ name: "start", tags: ["$initial"], test: (id) => !entries.has(resolve(id)) }] },
    // Less to parse at start-up. The names of functions and classes stay, for stack traces.
    minify: { compress: true, mangle: { toplevel: false } },
  },
});

// A thread's entry must stay CommonJS, so the package's own build of it goes beside the bundled worker.
cpSync(join(here, "../../packages/parallel/dist/worker-entry.cjs"), join(outdir, "worker-entry.cjs"));

const written = new Set(output.map(({ fileName }) => fileName));
for (const name of readdirSync(outdir)) {
  if (name.endsWith(".chunk.js") && !written.has(name)) rmSync(join(outdir, name), { force: true });
}

rmSync(join(outdir, "ui"), { recursive: true, force: true });
cpSync(join(here, "../web/dist"), join(outdir, "ui"), { recursive: true });
