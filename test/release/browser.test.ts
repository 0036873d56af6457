import { build, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../chromium.js";
import { fitSquare, project, squareFit, tarball } from "./project.js";

test.each(["highs", "glpk", "jslp"])("a page bundled with Vite fits in Chromium on %s", async (backend) => {
  const root = await project(
    ["core", "solver", "io", "geometry", "learner", "smooth", "problems", "algorithms", `solver-${backend}`].map(
      tarball,
    ),
    {
      "index.html":
        '<!doctype html><link rel="icon" href="data:,"><output></output><script type="module" src="/main.ts"></script>',
      "main.ts": fitSquare(backend, 'document.querySelector("output")!.append'),
    },
  );
  const config = { root, configFile: false, logLevel: "error" } as const;
  await build(config);
  const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const failed = new Promise((_, reject) => page.on("pageerror", reject));
  await page.goto(server.resolvedUrls.local[0]);
  const shown = await Promise.race([page.locator("output:not(:empty)").textContent({ timeout: 120_000 }), failed]);
  expect(JSON.parse(shown)).toEqual(squareFit(backend));
});
