import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { serveApp } from "../../../test/chromium.js";
import { qioBin, read, root, run } from "../../../test/workspace.js";
import { eventually, hasChromium, PATIENCE, useApp } from "./app.js";

const bakery = (name) => read("examples/bakery", name);
/** The browser's `Math.exp` and the like may differ from Node's in the last bit. */
const nearly = (json) => JSON.parse(json, (_, value) => (typeof value === "number" ? expect.closeTo(value, 8) : value));
const pick = (button, title) => button(new RegExp(title)).click();

describe.runIf(hasChromium)("the app in Chromium", { timeout: 2 * PATIENCE }, () => {
  const open = useApp();

  /** With time enough that a busy machine changes no result. */
  async function withFiles(table, model = bakery("model.lp"), settings = {}) {
    const user = await open(settings);
    await user.choose("The model", "model.lp", model);
    await user.choose("The decisions", "my days.csv", table);
    await user.page.getByLabel("Time limit").fill("600");
    return user;
  }

  test.each(["decisions.csv", "changing.csv"])(
    "%s fits and predicts as the commands that it shows do",
    async (table) => {
      const user = await withFiles(bakery(table));
      await user.page.getByText("More settings").click();
      await user.page.getByLabel("Seed").fill("7");
      await user.fit();
      const saved = await user.download(/^The fit/);
      expect(await user.page.locator("code").first().textContent()).toContain("--seed 7");
      await user.runShown("qio fit");
      expect(JSON.parse(saved).quality.verdict).toBe("good");
      expect(JSON.parse(saved)).toEqual(nearly(user.readFit()));
      expect(await user.download(/^The report/)).toMatch(/^<!doctype html>.*sourdough.*<svg/s);

      await user.go("What if");
      await user.choose("A table of cases", "cases.csv", bakery("conditions.csv"));
      await user.page.getByLabel("Also say how sure").check();
      const predictions = await user.download("Download the predictions");
      expect(await user.cells("Predictions", 1)).toEqual(expect.arrayContaining(["oven service", "330"]));
      expect(predictions.trim().split("\n")).toHaveLength(6);
      expect(predictions).toBe((await user.runShown("qio predict")).stdout);
    },
  );

  test("a changed limit changes the prediction, and limits that clash are named", async () => {
    const user = await open();
    await pick(user.button, "A workshop");
    await user.fit();
    await user.go("What if");
    const amounts = () => user.region("Prediction").locator("li b").allTextContents();
    await eventually(amounts).toEqual(["45", "20"]);
    // 2 × 39 + 3 × 24 = 150 hours of labour, and 3 × 39 + 24 = 141 of timber.
    await user.page.getByLabel("timber at most", { exact: true }).fill("141");
    await eventually(amounts).toEqual(["39", "24"]);
    await eventually(() => user.region("Prediction").textContent()).toMatch(/\d+% give this decision/);
    expect(await user.download("Download")).toMatch(
      /^timber\.rhs,status,tables,chairs,agreement.*\n141,optimal,39,24,/,
    );
    await user.page.getByLabel("timber at most", { exact: true }).fill("-1");
    await eventually(() => user.region("Prediction").textContent()).toMatch(/No decision is possible.*timber/);
  });

  /** Picks an example, with its files in the user's folder for the commands that the page shows. */
  async function withExample(title, folder) {
    const user = await open();
    cpSync(join(root, "examples", folder), user.folder, { recursive: true });
    await pick(user.button, title);
    await user.page.getByLabel("Time limit").fill("600");
    return user;
  }

  test.each([
    ["A town's projects", "projects"],
    ["Delivery routes", "routes"],
  ])("the first rows of the example %s fit and predict as its commands do", async (title, folder) => {
    const user = await withExample(title, folder);
    await user.choose("The decisions", "decisions.csv", user.read("decisions.csv").split("\n", 13).join("\n"));
    if (folder === "routes") await user.button("Use as attributes").click();
    await user.page.getByLabel("Time limit").fill("600");
    await user.fit();
    await user.runShown("qio fit");
    expect(JSON.parse(await user.download(/^The fit/))).toEqual(nearly(user.readFit()));
    await user.go("What if");
    await user.choose("A table of cases", "conditions.csv");
    expect(await user.download("Download the predictions")).toBe((await user.runShown("qio predict")).stdout);
  });

  test("under the logit loss each choice has a chance, which falls as its fare rises", async () => {
    const user = await withExample("Getting to work", "travel");
    await user.fit();
    await user.go("What if");
    const chances = user.region("The chance of each decision");
    const chanceOfCar = async () => Number((await chances.textContent()).match(/car[<>]?([\d.]+)%/)?.[1] ?? 0);
    await user.page.getByLabel("car fare", { exact: true }).fill("0");
    await eventually(chanceOfCar).toBeGreaterThan(80);
    await user.page.getByLabel("car fare", { exact: true }).fill("12");
    await eventually(chanceOfCar).toBeLessThan(20);
  });

  test("a known person decides by their cluster, and someone new by each cluster's share", async () => {
    const user = await withExample("Twelve growers", "growers");
    await user.page.getByLabel("Decision makers").selectOption("3");
    await user.fit();
    await user.region("How the clusters differ").waitFor();
    await user.go("What if");
    await user.button("Use the example's").click();
    await eventually(() => user.region("Predictions").locator("th").allTextContents()).toContain("Cluster");
    await eventually(() => user.region("Each cluster's decision and share").locator("p").count()).toBe(3);
    // Half of the growers are in this one's valley, which makes theirs the first cluster.
    await user.page.getByLabel("Who decides").selectOption("ana");
    await user.page.getByText("This person belongs to cluster 1").waitFor();

    await user.go("Rows");
    await user.button("Line").click();
    await user.button("2").click();
    const [person, , land] = read("examples/growers/decisions.csv").split("\n")[1].split(",");
    await eventually(() => user.page.getByLabel("Who decides").inputValue()).toBe(person);
    expect(await user.page.getByLabel("land at most", { exact: true }).inputValue()).toBe(land);
  });

  test("Stop keeps the best fit so far", async () => {
    const user = await open();
    await run(process.execPath, [
      join(root, "apps/bench/dist/main.js"),
      "generate",
      "n50-m300-k35",
      "--out",
      user.folder,
    ]);
    await user.choose("The model", "n50-m300-k35/model.lp");
    await user.choose("The decisions", "n50-m300-k35/observations.csv");
    await user.page.getByLabel("Time limit").fill("600");
    await user.page.getByText("More settings").click();
    await user.page.getByLabel("Tolerance (tau)").fill("3");
    await user.button("Fit").click();
    await user.region("Progress").getByText("Best so far").waitFor();
    await user.button("Stop and keep the best").click();
    const fit = JSON.parse(await user.download(/^The fit/));
    expect(fit).toMatchObject({ status: "feasible", stopped: "interrupted" });
    expect(fit.observations.filter(({ inlier }) => inlier).length).toBeGreaterThanOrEqual(fit.quorum);
  });

  test("a learner that is stopped keeps a cost, and predicts with it", async () => {
    const user = await withExample("Twelve growers", "growers");
    // This fit ends by itself, so the page presses Stop. A press from here may come too late.
    await user.page.evaluate(() =>
      new MutationObserver((_, observer) => {
        const progress = document.querySelector("[aria-label=Progress]");
        if (!progress?.textContent.includes("of the rows explained")) return;
        observer.disconnect();
        progress.querySelector("button").click();
      }).observe(document.body, { subtree: true, childList: true, characterData: true }),
    );
    await user.button("Fit").click();
    expect(JSON.parse(await user.download(/^The fit/))).toMatchObject({ status: "feasible", stopped: "interrupted" });
    await user.go("What if");
    await eventually(() => user.region("Prediction").locator("li").count()).toBe(5);
  });

  test("corrected roles give the fit of a table with the right headers, here and in the command", async () => {
    const table = bakery("changing.csv")
      .replace("oven.rhs", "Baker's oven")
      .replace("buns", "rolls")
      .replace("week", "flour_rhs");
    const user = await withFiles(table);
    await user.page.getByRole("alert").getByText('"flour_rhs"').waitFor();
    await user.page.getByLabel("The role of flour_rhs").selectOption("Label");
    await user.page.getByText("No column gives buns").waitFor();
    await user.page.getByLabel("The role of rolls").selectOption("Decision");
    await user.page.getByLabel("The variable in rolls").selectOption("buns");
    await user.page.getByLabel("The role of Baker's oven").selectOption("Limit");
    await user.button("Fit").click();
    expect(await user.page.locator(":focus").getAttribute("aria-label")).toBe("The limit in Baker's oven");
    await user.page.getByLabel("The limit in Baker's oven").selectOption("oven, at most");
    await user.fit();
    const fit = JSON.parse(await user.download(/^The fit/));
    expect(fit.observations[1]).toMatchObject({ values: { buns: 40 }, limits: { oven: { rhs: 330 } } });
    await user.runShown("qio fit");
    expect(fit).toEqual(nearly(user.readFit()));
  });

  test("an error names its file, line and column, and goes when the file is corrected", async () => {
    const user = await withFiles(bakery("decisions.csv").replace(",59,78,", ",59,many,"));
    const alert = user.page.getByRole("alert");
    expect(await alert.textContent()).toMatch(/^my days\.csv, line 3.*"baguettes".*"many".*2025-03-04,1,south/);
    expect(await user.button("Fit").isDisabled()).toBe(true);
    await user.choose("The decisions", "my days.csv", bakery("decisions.csv"));
    await alert.waitFor({ state: "detached" });

    await user.page.getByLabel("Share of rows that must fit").fill("75");
    await user.button("Fit").click();
    expect(await alert.textContent()).toMatch(/^Share of rows that must fit is 75; give a share/);
  });

  test("dropped files find their places, and a saved fit opens with its oddest row first", async () => {
    const user = await open();
    const { drop } = user;
    await user.page.getByRole("heading", { level: 1 }).waitFor();
    await user.choose("The model", "first.lp", "no model at all");
    await user.page.getByRole("alert").waitFor();
    await drop({ "a.txt": bakery("decisions.csv"), "b.txt": bakery("model.lp") });
    await eventually(() => user.page.locator("code").textContent()).toBe("qio fit b.txt a.txt --out a-fit.json");

    const { stdout } = await run(process.execPath, [qioBin, "demo", "--json"]);
    await drop({ "saved.json": stdout });
    expect(await user.region("Verdict").textContent()).toMatch(/^Verdict: good/);
    await user.page.getByLabel("Relative to").selectOption("croissants");
    await eventually(() => user.region("The fitted gains").textContent()).toContain("give croissants the size 1");
    await user.go("Rows");
    await eventually(() => user.cells("Rows", 0)).toContain("school fair");
    await user.button("sourdough").click();
    await eventually(() => user.cells("Rows", 0)).toContain("oven repair");
    await user.button(/^Outlier/).click();
    await eventually(() => user.region("Rows").locator("tbody tr").count()).toBe(2);
  });

  test("of several files, none is taken where one cannot be read", async () => {
    const user = await open();
    await user.choose("The model", "model.lp", bakery("model.lp"));
    await user.page.evaluate((table) => {
      File.prototype.arrayBuffer = function () {
        return this.name === "gone.csv" ? Promise.reject(new Error("gone")) : Blob.prototype.arrayBuffer.call(this);
      };
      const dataTransfer = new DataTransfer();
      for (const name of ["days.csv", "gone.csv"]) dataTransfer.items.add(new File([table], name));
      const input = document.querySelector("[aria-label='The decisions']");
      input.files = dataTransfer.files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }, bakery("decisions.csv"));
    await eventually(() => user.page.getByLabel("The decisions").evaluate(({ files }) => files.length)).toBe(0);
    expect(await user.page.getByRole("alert").allTextContents()).toEqual([expect.stringMatching(/^gone\.csv/)]);
    expect(await user.page.getByText("days.csv").count()).toBe(0);
  });

  test("one dragged row swings the classical fit and not the quantile fit", async () => {
    const { page, go, region, button } = await open();
    await go("The idea");
    const answer = (kind) => region(`The ${kind} fit`).getByRole("status").textContent();
    await eventually(() => answer("classical")).toBe("Anywhere along labour");
    const plane = await region("The rows and the region").getByRole("img").boundingBox();
    await button(/^Row 6:/).hover();
    await page.mouse.down();
    await page.mouse.move(plane.x + 0.8 * plane.width, plane.y + 0.8 * plane.height, { steps: 4 });
    await page.mouse.up();
    await eventually(() => answer("classical")).toBe("Anywhere along timber");
    expect(await region("The quantile fit").textContent()).toContain("45 tables and 20 chairsHas not changed");

    const before = await button(/^Row 6:/).getAttribute("title");
    await page.keyboard.press("ArrowUp");
    await eventually(() => button(/^Row 6:/).getAttribute("title")).not.toBe(before);
  });

  test("by keyboard alone, on a narrow dark screen, no view is wider than the screen", async () => {
    const { page, region, button } = await open({ viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    const press = async (target) => {
      await target.waitFor();
      for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
        expect(tabs).toBeLessThan(100);
        await page.keyboard.press("Tab");
      }
      await eventually(() => target.isEnabled()).toBe(true);
      await page.keyboard.press("Enter");
    };
    const fits = async (landmark) => {
      await region(landmark).waitFor();
      expect(await page.evaluate(() => document.documentElement.scrollWidth), landmark).toBeLessThanOrEqual(360);
    };
    await fits("Examples");
    await press(button(/A bakery/));
    await fits("Columns");
    await press(button("Fit"));
    await fits("Verdict");
    for (const [name, landmark] of [
      ["Rows", "Every row"],
      ["What if", "Prediction"],
      ["The idea", "The quantile fit"],
    ]) {
      await press(page.getByRole("navigation").getByRole("link", { name }));
      await fits(landmark);
    }
  });

  test("a user's text stays text in every view", async () => {
    const [name, label] = ["<img src=x>", "<b id=x>&amp;"];
    const model = {
      formatVersion: 1,
      sense: "maximize",
      objective: {},
      variables: [name, "__proto__"].map((variable) => ({ name: variable, lower: 0, upper: 4 })),
      constraints: [],
    };
    const rows = ["3.9,4", "4,3.8", "3.8,3.9", "4,4.1", "1,1"].map((row) => `${row},${label}\n`);
    const user = await withFiles(`${name},__proto__,${label}\n${rows.join("")}`, JSON.stringify(model));
    const staysText = async (landmark) => {
      await eventually(() => user.region(landmark).textContent()).toContain(name);
      expect(await user.page.locator("main img, #x").count()).toBe(0);
    };
    await staysText("Columns");
    await user.fit();
    await staysText("The fitted gains");
    await user.go("Rows");
    await staysText("Rows");
    expect(await user.cells("Rows", 0)).toContain(label);
    await user.go("What if");
    await staysText("Prediction");
    await user.go("The idea");
    await user.button("Your data").click();
    await staysText("The quantile fit");
  });

  test("of 50,000 rows the page holds one page, and finds the oddest", async () => {
    const rows = Array.from({ length: 50_000 }, (_, k) => `w${k},${45 + ((k * 7) % 11) / 10},${20 - (k % 13) / 10}`);
    rows[31_415] = "odd,3,4";
    const user = await withFiles(`week,tables,chairs\n${rows.join("\n")}`, read("examples/workshop/model.lp"));
    await user.fit();
    await user.go("Rows");
    await eventually(() => user.cells("Rows", 0)).toEqual([
      "31417",
      expect.stringMatching(/^Outlier/),
      "Less tables and chairs.",
      "odd",
      "3expected 45",
      "4expected 20",
    ]);
    await user.button("Last").click();
    await user.page.getByText("Rows 49,981 to 50,000 of 50,000").waitFor();
    expect(await user.region("Every row").locator("tr").count()).toBe(21);
  });

  test("once loaded it needs no server, on either backend", async () => {
    const server = await serveApp(qioBin);
    onTestFinished(server.stop);
    const user = await open({ address: server.address });
    await pick(user.button, "A workshop");
    await user.region("Columns").waitFor();
    await user.page.evaluate(() => document.fonts.ready);
    await user.page.waitForLoadState("networkidle");
    await server.stop();
    await user.page.context().setOffline(true);
    await user.page.getByLabel("Time limit").fill("600");
    await user.page.getByText("More settings").click();
    // This method gives the backend whole programs, which jslp solves in a worker of its own.
    await user.page.getByLabel("Method").selectOption("mip");
    await user.page.getByLabel("Tolerance (tau)").fill("5");
    for (const backend of ["undefined", "jslp"]) {
      await user.page.getByLabel("Backend").selectOption(backend);
      await user.fit();
      const { decision, warnings } = JSON.parse(await user.download(/^The fit/));
      expect({ decision, warnings }).toEqual({ decision: { tables: 45, chairs: 20 }, warnings: [] });
      await user.go("Data");
      await user.page.getByText("More settings").click();
    }
  });
});
