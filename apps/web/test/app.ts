import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { chromiumPath, launchChromium, serveApp } from "../../../test/chromium.js";
import { qioBin, run, scratch } from "../../../test/workspace.js";

export const hasChromium = chromiumPath !== undefined;
if (!hasChromium)
  process.stderr.write("Skipped the app's tests: no Chromium is on PATH, and QIO_CHROMIUM names none.\n");

/** Long enough for a machine that is busy with other tests. */
export const PATIENCE = 150_000;
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE });

/** Call it in a `describe`. It gives a function that opens the built app in a new tab. */
export function useApp() {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof serveApp>>;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchChromium(), serveApp(qioBin)]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  /** Unless it `isFaulty` on purpose, the test fails at its end if the page complained, or asked another origin for anything. */
  return async function open({ address = server.address, isFaulty = false, ...settings } = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...settings });
    context.setDefaultTimeout(PATIENCE);
    const faults = [];
    const requests = [];
    context.on("request", (request) => requests.push(request.url()));
    context.on("weberror", (fault) => faults.push(fault.error().message));
    context.on(
      "console",
      (message) => (message.type() === "error" || message.text().startsWith("qio: ")) && faults.push(message.text()),
    );
    onTestFinished(async () => {
      await context.close();
      if (isFaulty) return;
      expect(faults).toEqual([]);
      expect(requests.some((url) => url.endsWith(".wasm"))).toBe(true);
      const isOwn = (url) => url.startsWith("data:") || new URL(url).origin === new URL(address).origin;
      expect(requests.filter((url) => !isOwn(url))).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(address);
    return userOf(page, scratch());
  };
}

/** What a user does, with a folder of their own. */
function userOf(page, folder) {
  const button = (name) => page.getByRole("button", { name, exact: typeof name === "string" });
  const region = (name) => page.getByRole("region", { name, exact: true });
  return {
    page,
    folder,
    button,
    region,
    go: (name) => page.getByRole("navigation").getByRole("link", { name }).click(),
    async choose(label, name, text) {
      if (text !== undefined) writeFileSync(join(folder, name), text);
      const input = await page.getByLabel(label, { exact: true }).elementHandle();
      await input.setInputFiles(join(folder, name));
      // The page reads the file first, and empties the input as it takes it.
      await eventually(() => input.evaluate(({ files }) => files.length)).toBe(0);
    },
    /** Drops files, given as texts by name, on the page or on one of its parts. */
    async drop(files, target = page.locator("body")) {
      await page.getByRole("navigation").waitFor();
      await target.evaluate((element, texts) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of Object.entries(texts)) dataTransfer.items.add(new File([text], name));
        element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      }, files);
    },
    async reload() {
      await page.getByText("Your work is kept on this device").waitFor();
      await page.reload();
    },
    command: () => page.locator("code", { hasText: "qio fit" }).textContent(),
    async fit() {
      await button("Fit").click();
      await region("Verdict").waitFor();
    },
    async download(name) {
      const [file] = await Promise.all([page.waitForEvent("download"), button(name).click()]);
      return readFileSync(await file.path(), "utf8");
    },
    /** Runs in the folder the command that the page shows. */
    async runShown(start) {
      const command = await page.locator("code", { hasText: start }).textContent();
      return run("bash", ["-ec", `qio() { "${process.execPath}" "${qioBin}" "$@"; }\n${command}`], folder);
    },
    read: (name) => readFileSync(join(folder, name), "utf8"),
    /** The fit that the shown command has saved. */
    readFit: () =>
      readFileSync(
        join(
          folder,
          readdirSync(folder).find((name) => name.endsWith("-fit.json")),
        ),
        "utf8",
      ),
    cells: (table, row) => region(table).locator("tbody tr").nth(row).locator("td").allTextContents(),
  };
}
