import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { groupLine, openGroupLog } from "../src/groups/log.js";

describe("a log of groups", () => {
  const line = (group: string) => groupLine({ group, status: "error", error: "é" }, { run: "run" });
  function fileWith(content: string | Buffer) {
    const folder = mkdtempSync(join(tmpdir(), "qio-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "log"), content);
    return join(folder, "log");
  }

  test("loses only its last line, wherever that is torn", async () => {
    const last = Buffer.from(line("zoë"));
    for (let length = 0; length < last.length; length++) {
      const file = fileWith(Buffer.concat([Buffer.from(line("né")), last.subarray(0, length)]));
      const done = [];
      await openGroupLog(file, "run", ({ group }) => done.push(group));
      expect(done).toEqual(["né"]);
      expect(readFileSync(file, "utf8")).toBe(line("né"));
    }
  });

  test.each(["my notes", '{"status": "optimal"}\n', "null\n"])("leaves a file that holds %j alone", async (text) => {
    const file = fileWith(text);
    await expect(openGroupLog(file, "run", () => {})).rejects.toThrow(`${file}:1: this is no line of a fit by groups`);
    expect(readFileSync(file, "utf8")).toBe(text);
  });
});
