import { listed, percent } from "@quantile-io/core/internal";
import { formatFlagValue, formatNumber } from "@quantile-io/view/internal";
import { expect, test, vi } from "vitest";
import { nameList } from "../src/flags/values.js";
import { showProgress } from "../src/terminal/streams.js";
import { table } from "../src/terminal/table.js";
import { safe, safeLines, withFlags } from "../src/terminal/text.js";

test("a library's options become flags", () => {
  expect(withFlags('use `timeLimit`, `faces: shared`, `tau: "auto"`, `relax: true` or `transpose: false`')).toBe(
    "use --time-limit, --faces shared, --tau auto, --relax or --no-transpose",
  );
  expect(withFlags('column "`theta`" is odd; see `theta`')).toBe('column "`theta`" is odd; see --theta');
});

test("a name cannot start a line of its own, or return to the start of one", () => {
  expect(safe("a\nb\u2028")).toBe("a\\u000ab\\u2028");
  expect(safeLines("a\r\nb\rc\té")).toBe("a\r\nb\\u000dc\té");
});

test("numbers keep their whole part", () => {
  expect([15903.4, 0.123456, -0, 2e-7, 1e20].map((value) => formatNumber(value))).toEqual([
    "15,903",
    "0.1235",
    "0",
    "2e-7",
    "1e+20",
  ]);
});

test("only all reads as 100%, and only none as 0%", () => {
  const shares = [0, 0.0001, 0.754, 0.9996, 1];
  expect(shares.map((share) => percent(share, { decimals: 1 }))).toEqual([
    "0%",
    "under 0.1%",
    "75.4%",
    "over 99.9%",
    "100%",
  ]);
  expect(shares.map((share) => percent(share))).toEqual(["0%", "under 1%", "75%", "over 99%", "100%"]);
});

test("a value for a flag is rounded to its safe side", () => {
  expect([0.1 + 0.2, 1 / 3, 12341].map((value) => formatFlagValue(value, "up"))).toEqual(["0.3", "0.3334", "12350"]);
  expect(formatFlagValue(2 / 3, "down")).toBe("0.6666");
});

test("a table aligns numbers on the right", () => {
  const rows = [
    ["milk", 1200],
    ["tea", null],
  ];
  expect(table(["food", "amount"], rows)).toBe("  food  amount\n  milk   1,200\n  tea        -");
});

test("lists are cut only where that saves something", () => {
  expect(listed(["a", "b", "c"], 2)).toBe("a, b and c");
  expect(listed(["a", "b", "c", "d"], 2)).toBe("a, b and 2 more");
});

test("a comma inside brackets belongs to its name", () => {
  expect(nameList("x[1,2], y(a,b),z", ["w"])).toEqual(["w", "x[1,2]", "y(a,b)", "z"]);
});

test("the progress line leaves room for the echo of Ctrl-C", () => {
  const write = vi.fn();
  vi.stubGlobal("process", { ...process, env: {}, stderr: { isTTY: true, columns: 20, write } });
  showProgress("x".repeat(50), { atOnce: true });
  vi.unstubAllGlobals();
  expect(write.mock.calls).toEqual([[`\r\u001b[K${"x".repeat(16)}…`]]);
});
