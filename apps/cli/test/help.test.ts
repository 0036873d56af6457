import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { qio, root } from "./qio.js";

const flagsIn = (text: string) => new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g));

test("the manual has every command and flag of the help, and no flag that is gone", async () => {
  const manual = readFileSync(join(root, "docs/commands.md"), "utf8");
  const sections = manual.split(/^## /m);
  const shared = sections.find((section) => section.startsWith("What commands share"));
  const listed = /^Commands:\n(.*?)\n {2}help /ms.exec((await qio(["--help"])).stdout)![1];
  const commands = listed.match(/(?<=^ {2})\w+/gm)!;
  const rows = new Map(Array.from(sections[0].matchAll(/^\| `(?!qio`)(\w+).*/gm), ([row, command]) => [command, row]));
  expect([...rows.keys()]).toEqual(commands);

  const offered = new Set<string>();
  for (const command of commands) {
    const own = sections.find((section) => section.startsWith(`qio ${command}\n`));
    const documented = flagsIn(`--help ${shared} ${rows.get(command)} ${own}`);
    const flags = (await qio([command, "--help"])).stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm)!;
    expect(
      flags.filter((flag) => !documented.has(flag)),
      command,
    ).toEqual([]);
    for (const flag of flags) offered.add(flag);
  }
  expect([...flagsIn(manual)].filter((flag) => !offered.has(flag))).toEqual([]);
});
