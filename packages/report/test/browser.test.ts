import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { report } from "@quantile-io/report";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { chromiumPath, launchChromium } from "../../../test/chromium.js";
import { awkward, awkwardFit, cubeFit, solver } from "./examples.js";

if (!chromiumPath) {
  process.stderr.write("Skipped the report's browser tests: no Chromium is on PATH, and QIO_CHROMIUM names none.\n");
}

describe.runIf(chromiumPath)("in Chromium", () => {
  let browser: Browser;
  let folder: string;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "qio-report-"));
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  /** Opens a file, and lists each complaint and each request for anything else. */
  async function open(name, text) {
    writeFileSync(join(folder, name), text);
    const url = pathToFileURL(join(folder, name)).href;
    const page = await browser.newPage({ offline: true, viewport: { width: 1000, height: 800 } });
    const faults = [];
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url() !== url && faults.push(request.url()));
    await page.goto(url);
    return { page, faults };
  }

  test("the page shows its charts and the user's text, and asks for nothing", async () => {
    const { html, charts } = await report(await awkwardFit(), { solver, title: awkward.label, timeLimit: Infinity });
    const { page, faults } = await open("awkward.html", html);
    expect(Object.keys(charts)).toEqual(["region", "cost", "decision", "distances", "binding", "path"]);
    for (const name of Object.keys(charts)) {
      const chart = page.locator(`[data-chart=${name}] svg:visible`);
      expect((await chart.boundingBox()).width).toBe(720);
      expect(await chart.locator("text").count()).toBeGreaterThan(1);
    }
    expect(await page.title()).toBe(awkward.label);
    expect(await page.locator("#rows td").allInnerTexts()).toContain(`${awkward.label} ${awkward.label}`);
    expect(await page.locator("#cost svg:visible text").allTextContents()).toEqual(
      expect.arrayContaining([awkward.x, awkward.y]),
    );
    expect(await page.locator("img, script").count()).toBe(0);

    const brokenFiles = await page.evaluate(
      (files) =>
        files.filter((file) =>
          new DOMParser().parseFromString(file, "image/svg+xml").querySelector("parsererror, script"),
        ),
      Object.values(charts),
    );
    expect(brokenFiles).toEqual([]);
    expect(faults).toEqual([]);
  });

  test("the page's policy stops a script that is put into it", async () => {
    const { html } = await report(await awkwardFit(), { solver, title: "Kept", signal: AbortSignal.abort() });
    const { page, faults } = await open(
      "edited.html",
      html.replace("</main>", "<script>document.title = 'Ran'</script></main>"),
    );
    expect(await page.title()).toBe("Kept");
    expect(faults).toEqual([expect.stringContaining("Content Security Policy")]);
  });

  test.each([
    [300, 20],
    [2, 10_000],
  ])("%i variables and %i rows stay readable on a desk, on a phone and in print", async (width, count) => {
    const { html } = await report(await cubeFit(width, count), { solver, signal: AbortSignal.abort() });
    // Drawing every one of 10,000 rows would take about twice this.
    expect(html.length).toBeLessThan(1_000_000);
    const { page, faults } = await open("large.html", html);
    for (const [media, across] of [
      ["screen", 1000],
      ["screen", 360],
      ["print", 670],
    ]) {
      await page.emulateMedia({ media });
      await page.setViewportSize({ width: across, height: 800 });
      const layout = await page.evaluate(() => {
        const charts = [...document.querySelectorAll("figure svg")].filter((svg) => svg.checkVisibility());
        const cutOff = charts.flatMap((svg) => {
          const frame = svg.getBoundingClientRect();
          return [...svg.querySelectorAll("text")]
            .filter((text) => {
              const { left, right } = text.getBoundingClientRect();
              return left < right && (left < frame.left - 1 || right > frame.right + 1);
            })
            .map((text) => text.textContent);
        });
        const zoom = Math.min(...charts.map((svg) => svg.getScreenCTM().a));
        // A table may scroll sideways, but these should not need to.
        const boxes = [document.documentElement, ...document.querySelectorAll("section > .table")];
        const overflow = Math.max(...boxes.map((box) => box.scrollWidth - box.clientWidth));
        return {
          cutOff,
          zoom,
          overflow,
          charts: charts.length,
          figures: document.querySelectorAll("figure").length,
        };
      });
      expect(layout).toMatchObject({ cutOff: [], overflow: 0, charts: layout.figures });
      expect(layout.zoom).toBeGreaterThan(0.9);
    }
    expect(faults).toEqual([]);
  });
});
