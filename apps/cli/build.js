// Bundles the command from the workspace's source, beside a copy of the built app: node build.js [FOLDER]
import { cpSync, readdirSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { Visitor } from "rolldown/utils";

const here = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(here, "dist"));

// Threads find the last two beside the chunk that asks for them, so all output stays in one folder.
const input = {
  main: join(here, "src/main.ts"),
  worker: join(here, "../../packages/parallel/src/worker.ts"),
  "solver-highs": join(here, "../../packages/solver-highs/src/internal.ts"),
};
const entries = new Set(Object.values(input).map((path) => resolve(path)));

const shared = {
  cwd: here,
  platform: "node",
  transform: { target: "node20" },
  onLog: (level, log, handle) => handle(log.code === "UNRESOLVED_IMPORT" ? "error" : level, log),
};

/** The chunks run as scripts, which have no `import()`. src/start/load.ts gives them `importModule` in its place. */
const scriptImports = {
  name: "script-imports",
  renderChunk(code) {
    if (!code.includes("import(")) return null;
    const starts = [];
    new Visitor({ ImportExpression: ({ start }) => starts.push(start) }).visit(this.parse(code));
    const ends = starts.sort((a, b) => a - b).map((start) => start + "import".length);
    return [0, ...ends].map((from, at) => code.slice(from, ends[at])).join("Module");
  },
};

const chunks = await build({
  ...shared,
  input,
  resolve: { conditionNames: ["@quantile-io/source", "node", "default"] },
  external: ["highs", "piscina"],
  moduleTypes: { ".lp": "text", ".csv": "text" },
  plugins: [scriptImports],
  output: {
    dir: outdir,
    format: "cjs",
    strict: true,
    exports: "named",
    entryFileNames: "[name].chunk.cjs",
    chunkFileNames: "[name].chunk.cjs",
    // Each file takes time to load, so all that a plain fit needs is in one.
    codeSplitting: { groups: [{ name: "start", tags: ["$initial"], test: (id) => !entries.has(resolve(id)) }] },
    // The names of functions and classes stay, for stack traces.
    minify: { compress: true, mangle: { toplevel: false } },
    // This changes nothing. Minifying hides the statements by which tools such as publint know that a file is CommonJS.
    postFooter: "module.exports = exports;",
  },
});

// Each entry is a small module of the same name, which loads its chunk.
const starters = await build({
  ...shared,
  input: Object.fromEntries(Object.keys(input).map((name) => [name, join(here, `src/start/${name}.ts`)])),
  output: { dir: outdir, chunkFileNames: "[name].chunk.js" },
});

// A thread's entry must stay CommonJS, so the package's own build of it goes beside the bundled worker.
cpSync(join(here, "../../packages/parallel/dist/worker-entry.cjs"), join(outdir, "worker-entry.cjs"));

const written = new Set([...chunks.output, ...starters.output].map(({ fileName }) => fileName));
for (const name of readdirSync(outdir)) {
  if (/\.chunk\.c?js$/.test(name) && !written.has(name)) rmSync(join(outdir, name), { force: true });
}

rmSync(join(outdir, "ui"), { recursive: true, force: true });
cpSync(join(here, "../web/dist"), join(outdir, "ui"), { recursive: true });
