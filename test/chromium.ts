import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";

/** QIO_CHROMIUM, or the first on PATH. */
export const chromiumPath =
  process.env.QIO_CHROMIUM ||
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);

export async function launchChromium() {
  if (!chromiumPath) throw new Error("No Chromium is on PATH, and QIO_CHROMIUM names none.");
  return (await import("playwright-core")).chromium.launch({
    executablePath: chromiumPath,
    args: ["--disable-quic", "--disable-sync"],
  });
}

/** Starts `qio ui` from this script, on a free port. */
export async function serveApp(bin) {
  const child = spawn(process.execPath, [bin, "ui", "--port", "0"], { stdio: ["ignore", "pipe", "pipe"] });
  let complaint = "";
  child.stderr.on("data", (text) => {
    complaint += text;
  });
  const closed = new Promise((resolve) => child.on("close", resolve));
  const stop = () => {
    child.kill();
    return closed;
  };
  for await (const address of createInterface(child.stdout)) return { address, stop };
  await closed;
  throw new Error(`qio ui printed no address: ${complaint}`);
}
