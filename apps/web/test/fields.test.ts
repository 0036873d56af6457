import { flagOf } from "@quantile-io/core/internal/options";
import { expect, test } from "vitest";
import { qio } from "../../cli/test/qio.js";
import { furtherFields, mainFields, readingFields } from "../src/fields.js";

test("qio fit takes every choice of the form", async () => {
  const flags = [...mainFields, ...furtherFields, ...readingFields].flatMap(({ name, choices = [] }) =>
    choices.flatMap(([value]) => (["string", "number"].includes(typeof value) ? `--${flagOf(name)}=${value}` : [])),
  );
  expect(flags).toContain("--missing-rows=zero");
  // The values are checked before the help is printed.
  expect(await qio(["fit", ...flags, "--help"])).toMatchObject({ code: 0, stderr: "" });
});
