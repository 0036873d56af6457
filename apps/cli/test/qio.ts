import { type ChildProcess, spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
/** The built command. QIO_MAIN names another build. */
const main = resolve(root, process.env.QIO_MAIN ?? "apps/cli/bin/qio.js");
export const built = process.env.QIO_MAIN ? dirname(main) : join(root, "apps/cli/dist");
export const highsAdapter = join(built, "solver-highs.js");

/** A library's warning about its caller, which the user could do nothing about. */
const UNKNOWN_OPTION = /has no option "/;

export interface Finished {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  /** Default: the repository's root. */
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string>;
  main?: string;
}

/** Starts the command. It is killed when the test ends, which fails if it gave a library an unknown option. */
export function start(args: string[], options: RunOptions = {}) {
  const child: ChildProcess = spawn(process.execPath, [options.main ?? main, ...args], {
    cwd: options.cwd ?? root,
    env: { ...process.env, ...options.env },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name]!.setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin!.on("error", () => {}).end(options.input);
  onTestFinished(() => {
    child.kill("SIGKILL");
    expect(output.stderr).not.toMatch(UNKNOWN_OPTION);
  });
  const finished = new Promise<Finished>((done) =>
    child.on("close", (code, signal) => done({ code, signal, ...output })),
  );
  return { child, output, finished };
}

export function qio(args: string[], options: RunOptions = {}): Promise<Finished> {
  return start(args, options).finished;
}

/** A folder with these files, which is removed when the test ends. */
export function scratch(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "qio-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The environment in which the command runs this CommonJS script first. */
export function preloading(script: string): Record<string, string> {
  return { NODE_OPTIONS: `--require ${JSON.stringify(join(scratch({ "first.cjs": script }), "first.cjs"))}` };
}

/** A summary has a second for its ranges, which a busy machine may use up. This clock runs 100 times slower. */
export const slowClock = () =>
  preloading("const now = performance.now.bind(performance); performance.now = () => now() / 100;");

/** The command gets a signal just after its first call of this function of `fs`. One sent from here may come too late. */
export const signalAfter = (call: "appendFileSync" | "renameSync" | "fsyncSync", signal: NodeJS.Signals) =>
  preloading(`
    const fs = require("node:fs");
    const original = fs.${call};
    let calls = 0;
    fs.${call} = (...args) => {
      original(...args);
      // The loader's own calls, which keep bytecode, do not count.
      if (!new Error().stack.includes("load.chunk.js") && ++calls === 1) process.kill(process.pid, "${signal}");
    };
    require("node:module").syncBuiltinESMExports();`);

/** The command as a user installs it: with HiGHS, and none of the optional packages. */
export function installAlone(): string {
  const folder = scratch({ "package.json": '{"type": "module"}' });
  cpSync(built, join(folder, "dist"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(realpathSync(join(root, "apps/cli/node_modules/highs")), join(folder, "node_modules/highs"), "junction");
  return join(folder, "dist/main.js");
}
