import { InputError } from "@quantile-io/core";
import { expect, test } from "vitest";
import { parseAddress } from "../src/queue/address.js";

// Nothing here connects.
const plain = { host: "db.example", port: 6379 };
const secure = { ...plain, tls: { servername: "db.example" } };

test.each([
  ["redis://db.example", "redis://db.example", plain],
  ["redis://db.example:7000/", "redis://db.example:7000", { ...plain, port: 7000 }],
  ["redis://db.example?port=7000", "redis://db.example:7000", { ...plain, port: 7000 }],
  ["redis://:p%25%40s@db.example/3", "redis://db.example/3", { ...plain, password: "p%@s", db: 3 }],
  ["redis://ada:p@s@db.example", "redis://db.example", { ...plain, username: "ada", password: "p@s" }],
  ["redis://db.example?password=pw&family=6", "redis://db.example", { ...plain, password: "pw", family: 6 }],
  ["redis://db.example?db=2", "redis://db.example/2", { ...plain, db: 2 }],
  ["redis://db.example/0?db=2", "redis://db.example/0", { ...plain, db: 0 }],
  ["redis://db.example?path=/run/r.sock", "redis://db.example?path=/run/r.sock", { ...plain, path: "/run/r.sock" }],
  ["redis://db.example?tls=false", "redis://db.example", plain],
  ["redis://db.example?tls=true", "rediss://db.example", secure],
  ["rediss://db.example", "rediss://db.example", secure],
  ["rediss://db.example?tls=", "rediss://db.example", secure],
  [" REDISS://:pw@db.example", "rediss://db.example", { ...secure, password: "pw" }],
  ["rediss://[::1]:7000", "rediss://[::1]:7000", { host: "::1", port: 7000, tls: {} }],
  [
    "redis://db.example?tls=RedisCloudFixed",
    "rediss://db.example",
    { ...plain, tls: { ...secure.tls, profile: "RedisCloudFixed" } },
  ],
])("%s is %s", (url, shown, options) => {
  expect(parseAddress(url, expect.unreachable)).toStrictEqual({ shown, options });
});

test("a parameter that qio does not read is ignored, with a warning", () => {
  const warnings = [];
  expect(parseAddress("rediss://db.example?secret=none", (text) => warnings.push(text)).options).toEqual(secure);
  expect(warnings).toEqual([expect.stringMatching(/^(?!.*secret).*is ignored/)]);
});

test.each([
  ["db.example:1", "no Redis URL"],
  ["http://:secret@db.example:1", "no Redis URL"],
  ["redis://db.example:1/secret@x", "no Redis URL"],
  ["redis://db.example:1#secret@x", "no Redis URL"],
  ["redis://:100%secret@db.example", "write it as %25"],
  ["redis://db.example?db=secret", '"db" in the queue\'s address must be a whole number'],
])("%s is refused without being repeated", (url, reason) => {
  expect(() => parseAddress(url)).toThrow(InputError);
  expect(() => parseAddress(url)).toThrow(reason);
  expect(() => parseAddress(url)).toThrow(/^(?!.*secret)/);
});
