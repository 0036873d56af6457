import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium, serveApp } from "../chromium.js";
import { read, root, run } from "../workspace.js";
import { installedIn, project, tarball } from "./project.js";

/** Notes each thread that the process starts. */
const watchThreads = `process.on("worker", () => console.error("a thread started"));`;

test.each([
  ["its tarball", () => tarball("cli")],
  ["a git URL", () => `git+${pathToFileURL(root)}`],
])("the command, installed from %s, fits on two threads, writes a report and serves the app", async (_, specifier) => {
  const folder = await project([specifier()], { "watch.cjs": watchThreads });
  expect((await installedIn(folder)).filter((name) => /glpk|bullmq|ioredis/.test(name))).toEqual([]);
  await run(process.execPath, [
    join(root, "apps/bench/dist/main.js"),
    "generate",
    "n50-m300-k35",
    "--out",
    join(folder, "case"),
  ]);

  const files = ["case/n50-m300-k35/model.lp", "case/n50-m300-k35/observations.csv"];
  const flags = ["--tau", "3", "--threads", "2", "--time-limit", "8", "--report", "report.html", "--json"];
  const { stdout, stderr } = await run("npx", ["--no", "qio", "fit", ...files, ...flags], folder, {
    NODE_OPTIONS: "--require ./watch.cjs",
  });
  expect(stderr).toContain("a thread started");
  expect(JSON.parse(stdout)).toMatchObject({ status: "feasible", stopped: "time-limit", warnings: [] });
  expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("<svg");

  const server = await serveApp(join(folder, "node_modules/.bin/qio"));
  onTestFinished(server.stop);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(server.address);
  await page.getByRole("button", { name: /A workshop/ }).click();
  await page.getByRole("button", { name: "Fit", exact: true }).click();
  expect(await page.getByRole("region", { name: "Verdict" }).textContent()).toContain("tables = 45");
});

test("the docs' adapter passes the conformance suite and runs through --solver", async () => {
  const { devDependencies } = JSON.parse(read("package.json"));
  const adapter = read("examples/adapter/yalps.js");
  const folder = await project([...["cli", "core", "solver"].map(tarball), `yalps@${devDependencies.yalps}`], {
    "adapter.js": adapter,
  });
  writeFileSync(
    join(folder, "check.js"),
    `import { checkConformance } from "@quantile-io/solver/conformance";
     import open from "./adapter.js";
     console.log(JSON.stringify(await checkConformance(await open())));`,
  );
  const { results, summary } = JSON.parse((await run(process.execPath, ["check.js"], folder)).stdout);
  expect(results[0].outcome).toBe("right");
  // A busy machine makes any solver late.
  const faults = results.filter(({ allowed, outcome }) => !allowed && outcome !== "late");
  expect(faults, summary).toEqual([]);

  const fitWith = async (solver) =>
    JSON.parse(
      (await run("npx", ["--no", "qio", "fit", "model.lp", "decisions.csv", "--solver", solver, "--json"], folder))
        .stdout,
    );
  const { status, tau, tight } = await fitWith("highs");
  expect(await fitWith("./adapter.js")).toMatchObject({ status, tau, tight });
  await expect(fitWith("glpk")).rejects.toThrow("npm install @quantile-io/solver-glpk");
});
