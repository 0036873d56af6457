// Loaded ahead of a timed command. At its end, this writes what it used to file descriptor 3.
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { peakMegabytes } from "../machine.js";

if (isMainThread) {
  process.on("exit", () => {
    const { user, system } = process.cpuUsage();
    writeSync(3, JSON.stringify({ cpuSeconds: (user + system) / 1e6, megabytes: peakMegabytes() }));
  });
}
