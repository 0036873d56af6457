import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { defineConfig } from "vite";

const require = createRequire(import.meta.url);
const highsWasm = createRequire(require.resolve("@quantile-io/solver-highs")).resolve("highs/runtime");

/** Puts the script of an adapter's own worker in the bundle, so that starting it needs no network. */
const inlineWorkers = () => ({
  name: "inline-workers",
  enforce: "pre",
  transform: {
    filter: { id: /solver-jslp.*browser\.js$/ },
    handler(code) {
      const [start, script] = /new Worker\(new URL\("(.+?)", import\.meta\.url\), \{.*?\}\)/.exec(code);
      return `import InlineWorker from "${script}?worker&inline";\n${code.replace(start, "new InlineWorker()")}`;
    },
  },
});

/** Vite's own list of licences leaves out what workers bundle, which is nearly everything here. */
const bundled = new Set([require.resolve("@fontsource-variable/inter")]);
const licences = ({ write }) => ({
  name: "licences",
  generateBundle(_, files) {
    for (const { moduleIds = [] } of Object.values(files)) for (const id of moduleIds) bundled.add(id);
    if (!write) return;
    const folders = [...bundled].flatMap((id) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);
    const notices = [...new Set(folders)].map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
      const file = readdirSync(folder).find((entry) => /^(un)?licen[cs]e/i.test(entry));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : ""}\n`;
    });
    this.emitFile({ type: "asset", fileName: "licences.txt", source: notices.sort().join(`\n${"-".repeat(80)}\n\n`) });
  },
});

/** Waiting for the worker's bundle counts as a slow plugin. */
const checks = { pluginTimings: false };

export default defineConfig({
  // Relative addresses, so that it works in any folder of any host.
  base: "./",
  logLevel: "warn",
  resolve: { alias: { "#highs.wasm?url": `${highsWasm}?url` } },
  oxc: { jsx: { runtime: "automatic", importSource: "preact" } },
  plugins: [licences({ write: true })],
  worker: {
    format: "es",
    plugins: () => [inlineWorkers(), licences({ write: false })],
    // HiGHS imports this only under Node.
    rolldownOptions: { external: ["node:module"], checks, output: { codeSplitting: false } },
  },
  build: {
    rolldownOptions: { checks },
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 4000,
  },
});
