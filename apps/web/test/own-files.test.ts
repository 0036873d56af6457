import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { root } from "../../../test/workspace.js";
import { eventually, hasChromium, PATIENCE, useApp } from "./app.js";
import { shopDays, shopModel, shopSeasons } from "./shop.js";

describe.runIf(hasChromium)("the app with a user's own files", { timeout: 2 * PATIENCE }, () => {
  const open = useApp();

  async function withShop(days = shopDays()) {
    const user = await open();
    await user.choose("The model", "shop.lp", shopModel);
    await user.choose("The decisions", "days.csv", days);
    return user;
  }

  test("a role holds for a corrected table, for the cases, and in the terminal", async () => {
    const user = await withShop(shopDays("Oven minutes"));
    await user.page.getByLabel("The role of Oven minutes").selectOption("Limit");
    await user.page.getByLabel("The limit in Oven minutes").selectOption("oven, at most");
    await user.page.getByLabel("The role of frost").selectOption("Feature");
    await user.choose("The decisions", "days 2.csv", shopDays("Oven minutes").replace("frost", "note"));
    await user.page.getByText('You gave a role to "frost"').waitFor();
    expect(await user.command()).toBe(
      "qio fit shop.lp 'days 2.csv' --rename 'Oven minutes=oven.rhs' --out 'days 2-fit.json'",
    );
    await user.fit();
    await user.runShown("qio fit");
    expect(await user.download(/^The report/)).toMatch(/<title>[^<]*days 2/);

    await user.go("What if");
    await user.choose("A table of cases", "cases.csv", "Oven minutes\n6\n");
    const predictions = await user.download("Download the predictions");
    expect(predictions).toMatch(/\n6,optimal,4,2\n/);
    expect(predictions).toBe((await user.runShown("qio predict")).stdout);

    await user.go("Score");
    await user.drop({ "later.csv": "Oven minutes,loaves,buns\n6,4,2\n7,4,3\n8,4,1\n" });
    // Of the six amounts, one is 3 away.
    await eventually(() => user.cells("The fit beside plain baselines", 0)).toEqual(
      expect.arrayContaining(["the fit", "0.5"]),
    );

    await user.go("The idea");
    await user.button("Your data").click();
    await user.page.getByText("they share no one region").waitFor();
    expect(await user.region("The quantile fit").count()).toBe(0);

    await user.go("Data");
    await user.button("Remove the role").click();
    await user.page.getByText("You gave a role").waitFor({ state: "detached" });
  });

  test("an example's settings go with its files, and a number takes either decimal mark", async () => {
    const user = await open();
    await user.button(/A bakery/).click();
    await eventually(user.command).toContain("--nonnegative");
    await user.choose("The model", "shop.lp", shopModel);
    await user.choose("The decisions", "days.csv", shopDays());
    await eventually(user.command).toBe("qio fit shop.lp days.csv --out days-fit.json");

    await user.page.getByText("More settings").click();
    const tau = user.page.getByLabel("Tolerance (tau)");
    await tau.pressSequentially("2,5");
    await eventually(user.command).toContain("--tau 2.5 ");
    await tau.fill("2,500");
    await user.button("Fit").click();
    await user.page.getByText("This could be 2.5 or 2500").waitFor();
    expect(await user.page.locator(":focus").getAttribute("id")).toBe("field-tau");

    await tau.fill("-1");
    await user.button("Fit").click();
    await user.page.getByRole("alert").waitFor();
    await tau.fill("1");
    await user.page.getByRole("alert").waitFor({ state: "detached" });
  });

  test("a broken model leaves the table alone, and can be mended at its line or undone", async () => {
    const user = await withShop();
    await user.drop({ "new.lp": "no model at all" });
    await eventually(() => user.page.getByRole("alert").textContent()).toMatch(/^new\.lp/);
    await user.button("Undo").click();
    await eventually(user.command).toContain("shop.lp days.csv");

    const text = user.page.getByLabel("The model's text");
    await text.fill(shopModel.replace("<= 10", "<= <= 10"));
    await user.button("Go to line 4").click();
    expect(await text.evaluate(({ value, selectionStart }) => value.slice(selectionStart))).toMatch(/^ oven:/);
    await text.fill(shopModel.replace("Bounds", " tins: buns <= 8\nBounds"));
    await user.page.getByText("2 variables and 2 constraints").waitFor();
    expect(await user.download("Download the model")).toContain("tins: buns <= 8");
  });

  test("what is on show outlasts another view and a reload, until it is forgotten", async () => {
    const user = await withShop();
    await user.fit();
    await user.page.getByLabel("Relative to").selectOption("buns");
    await user.go("Rows");
    await eventually(() => user.cells("Rows", 0)).toEqual(
      expect.arrayContaining(["More buns. Less loaves.", "1expected 4"]),
    );
    await user.button(/^Fits/).click();
    await user.button("frost").click();
    await eventually(() => user.cells("Rows", 1)).toContain("-2.75");
    await user.button("Next").click();
    await user.go("What if");
    await user.page.getByLabel("buns at least", { exact: true }).fill("7");
    const cases = `oven.rhs\n${"6\n".repeat(29)}90\n`;
    await user.drop({ "cases.csv": cases }, user.region("Many cases"));
    await user.button(/^Far from the data/).click();

    await user.reload();
    await eventually(() => user.cells("Predictions", 0)).toEqual(
      expect.arrayContaining(["31", expect.stringMatching(/oven.rhs at 90/)]),
    );
    await eventually(() => user.region("Prediction").locator("li b").allTextContents()).toEqual(["3", "7"]);
    await user.go("Rows");
    await user.page.getByText("Rows 21 to 23 of 23").waitFor();
    expect(await user.cells("Rows", 2)).toContain("2.75");
    await user.go("Result");
    expect(await user.page.getByLabel("Relative to").inputValue()).toBe("buns");
    await user.go("Data");
    await eventually(user.command).toContain("shop.lp days.csv");

    await user.button("Forget it").click();
    await user.button("Yes, forget them").click();
    await eventually(() => user.page.evaluate(storedValues)).toEqual([expect.not.stringMatching(/shop|days|cases/)]);
    await user.region("Examples").waitFor();
  });

  test("a second table's header and a long table's misspelt name are mended in the page", async () => {
    const user = await open();
    const long = "day,item,amount\n1,loaves,4\n1,buns,6\n2,loaves,4\n2,bunz,6\n";
    await user.drop({ "shop.lp": shopModel, "a.csv": long, "b.csv": "loaves,rolls\n4,6\n" });
    await user.page.getByLabel("Read bunz as").selectOption("buns");
    await user.page.getByLabel("The role of rolls").selectOption("Decision");
    await user.page.getByLabel("The variable in rolls").selectOption("buns");
    await eventually(user.command).toContain("--rename bunz=buns --rename rolls=buns");
    await user.fit();
    const { observations } = JSON.parse(await user.download(/^The fit/));
    expect(observations.map(({ values }) => values)).toEqual(Array(3).fill({ loaves: 4, buns: 6 }));
  });

  test("a spreadsheet alone is fitted, and its model can be given a limit", async () => {
    const user = await open();
    const rows = [10, 12, 14, 16, 18, 20].map((total, k) => `day ${k},${total},0,0\n`);
    await user.choose("The decisions", "hours.csv", `name,paid work,chores,rest\n${rows.join("")}`);
    await user.button(/^Shares of a total/).click();
    await eventually(() => user.page.getByLabel("The role of rest").inputValue()).toBe("amount");
    await user.fit();
    await user.runShown("qio fit");
    expect(JSON.parse(await user.download(/^The fit/))).toMatchObject({
      kind: "shares",
      decision: JSON.parse(user.readFit()).decision,
    });
    await user.go("What if");
    await user.page.getByLabel("total exactly", { exact: true }).fill("13");
    await eventually(() => user.region("Prediction").locator("li b").allTextContents()).toEqual(["13", "0", "0"]);

    await user.go("Data");
    await user.page.getByText("See or edit the model").click();
    const text = user.page.getByLabel("The model's text");
    await text.fill((await text.inputValue()).replace(/^Subject To$/m, "Subject To\n cap: paid_work <= 30"));
    await user.page.getByText("3 variables and 2 constraints").waitFor();
    expect(await user.command()).toContain("qio fit hours-model.lp hours.csv");
  });

  test("after a change of cost, each row keeps its own line and cells", async () => {
    const user = await withShop(shopSeasons);
    await user.page.getByLabel("The role of day").selectOption("Time");
    await eventually(user.command).toContain("--time-column day");
    await user.fit();
    await user.go("Rows");
    await user.button("Fits 20").click();
    await user.button("Line").click();
    await eventually(() => user.cells("Rows", 0)).toEqual(["22", expect.anything(), "", "21", "0", "5", "5"]);
    await user.button("Too old 20").waitFor();
  });

  test("a mix is fitted by a curved cost, whose odd row and intervals are shown", async () => {
    const user = await open();
    // Rent takes 10 and a fifth of the rest, give or take 0.1. One month is the other way round.
    const months = Array.from({ length: 48 }, (_, k) => {
      const [total, rent] = [20 + 2 * k, 12 + 0.4 * k + 0.1 * ((k % 3) - 1)];
      const amounts = [rent, total - rent].map((amount) => amount.toFixed(1));
      return `${total},${k === 20 ? amounts.reverse() : amounts}\n`;
    });
    await user.choose("The decisions", "months.csv", `income,rent,rest\n${months.join("")}`);
    await user.button(/^Shares of a total/).click();
    await user.fit();
    await user.go("Rows");
    await eventually(() => user.cells("Rows", 0)).toEqual(
      expect.arrayContaining(["22", expect.stringMatching(/^39\.9expected (19\.9|20)/)]),
    );
    await user.go("What if");
    await user.page.getByText("Where 90% of recorded values lie").waitFor();
    await user.choose("A table of cases", "cases.csv", "income\n40\n");
    const predictions = await user.download("Download the predictions");
    const [header, row] = predictions.split("\n").map((line) => line.split(","));
    const [low, high] = ["rent low", "rent high"].map((name) => Number(row[header.indexOf(name)]));
    expect([low < 16, high > 16, high - low < 2]).toEqual([true, true, true]);
  });

  test("roads and trips find their places, and a closed road changes the route", async () => {
    const user = await open();
    const files = {
      "trips.csv": `path\n${"a b d\nb d\na c\n".repeat(4)}a c d\n`,
      "roads.csv": "from,to,minutes\na,b,1\nb,d,1\na,c,2\nc,d,2\n",
    };
    await user.drop(files);
    await user.button(/^Routes/).click();
    await eventually(user.command).toBe("qio fit roads.csv trips.csv --kind routes --out trips-fit.json");
    await user.fit();
    await user.go("Rows");
    await eventually(() => user.cells("Rows", 0)).toEqual([
      "14",
      "Detour100%",
      "Took a → c → dexpected a → b → d",
      "a",
      "d",
    ]);
    await user.button("14").click();
    await user.page.getByLabel("Close b – d").check();
    await user.drop({ "cases.csv": "from,to\na,d\n" });
    expect(await user.download("Download the roads' loads")).toContain("a>b,a,b,1\n");
    await user.reload();
    await eventually(() => user.page.locator(".route").textContent()).toBe("a → c → d");
    await user.go("Score");
    await user.drop({ "later.csv": "path\na b d\na c d\n" });
    await eventually(() => user.cells("The fit beside plain baselines", 0)).toContain("50%");
  });

  test("a page that cannot start says why", async () => {
    const { page, button } = await open({ isFaulty: true });
    await page.route("**/*.wasm", (route) => route.fulfill({ body: "<!doctype html>" }));
    await page.reload();
    await button(/A workshop/).click();
    expect(await page.getByRole("alert").textContent()).toMatch(/^The solver's file highs.*\.wasm did not load/);
    await page.goto(pathToFileURL(join(root, "apps/web/dist/index.html")).href);
    await page.getByText("If you opened this page as a file").waitFor();
  });
});

function storedValues() {
  return new Promise((resolve) => {
    indexedDB.open("qio").onsuccess = ({ target }) => {
      target.result.transaction("work").objectStore("work").getAll().onsuccess = (event) =>
        resolve(event.target.result);
    };
  });
}
