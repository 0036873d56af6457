import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { arch, availableParallelism, cpus, totalmem, type } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export interface Machine {
  readonly processor: string;
  readonly cores: number;
  readonly memoryGb: number;
  readonly system: string;
  readonly node: string;
}

export function thisMachine(): Machine {
  return {
    processor: cpus()[0]?.model.trim() ?? "unknown processor",
    cores: availableParallelism(),
    memoryGb: Math.round(totalmem() / 2 ** 30),
    system: `${type()} ${arch()}`,
    node: process.versions.node,
  };
}

export function describeMachine({ processor, cores, memoryGb, system, node }: Machine): string {
  return `${processor}, ${cores} ${cores === 1 ? "core" : "cores"}, ${memoryGb} GB, ${system}, Node ${node}`;
}

/** The app is private, so it always runs inside the repository. */
export function inRepository(path: string): string {
  return fileURLToPath(new URL(`../../../${path}`, import.meta.url));
}

/** A built file of this app. Node cannot run the source, which is what tests import. */
export function builtFile(path: string): string {
  return inRepository(`apps/bench/dist/${path}`);
}

export function digest(parts: readonly (string | Uint8Array)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash("sha256"))
    .digest("hex")
    .slice(0, 12);
}

const MEASURED = [
  "core",
  "solver",
  "solver-highs",
  "solver-glpk",
  "solver-jslp",
  "geometry",
  "learner",
  "smooth",
  "problems",
  "algorithms",
  "parallel",
];

/** Changes whenever the code that a fit runs does. */
export function buildDigest(folders = MEASURED.map((name) => inRepository(`packages/${name}/dist`))): string {
  const files = folders
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)))
    .filter((file) => /\.c?js$/.test(file));
  return digest(files.sort().map((file) => readFileSync(file)));
}

/** The most that this process has held, all threads together. */
export function peakMegabytes(): number {
  // On Linux, maxRSS starts from the size of the process that forked this one.
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  const kibibytes = Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  return (kibibytes * 1024) / 1e6;
}
