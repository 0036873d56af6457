import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { firefoxPath, launchFirefox, serveApp } from "../../../test/chromium.js";
import { qioBin, scratch } from "../../../test/workspace.js";
import { eventually, PATIENCE } from "./app.js";
import { shopDays, shopModel } from "./shop.js";

if (!firefoxPath)
  process.stderr.write("Skipped the Firefox test: no Firefox is on PATH, and QIO_FIREFOX names none.\n");

test.runIf(firefoxPath)(
  "Firefox fits, keeps the fit over a reload, and predicts",
  { timeout: 2 * PATIENCE },
  async () => {
    const server = await serveApp(qioBin);
    onTestFinished(server.stop);
    const browser = await launchFirefox();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE);
    await page.setViewport({ width: 1280, height: 900 });
    await page.goto(server.address);
    const texts = (selector) => page.$$eval(selector, (found) => found.map(({ textContent }) => textContent));

    const folder = scratch();
    for (const [label, name, text] of [
      ["The model", "shop.lp", shopModel],
      ["The decisions", "days.csv", shopDays()],
    ]) {
      writeFileSync(join(folder, name), text);
      await (await page.waitForSelector(`input[aria-label="${label}"]`)).uploadFile(join(folder, name));
    }
    await page.locator('[type="submit"][aria-disabled="false"]').click();
    await page.waitForSelector('[aria-label="Verdict"]');
    await eventually(() => texts(".kept span")).toEqual(["Your work is kept on this device."]);
    await page.reload();

    await page.locator('nav [href="#what-if"]').click();
    await page.locator('[aria-label="oven at most"]').click({ count: 3 });
    await page.keyboard.type("6,5");
    await eventually(() => texts(".amounts b")).toEqual(["4", "2.5"]);
    expect(await texts('[role="alert"]')).toEqual([]);
  },
);
