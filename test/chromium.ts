import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";

const firstOnPath = (...names) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);

export const chromiumPath = process.env.QIO_CHROMIUM || firstOnPath("chromium", "chromium-browser", "google-chrome");
export const firefoxPath = process.env.QIO_FIREFOX || firstOnPath("firefox-esr", "firefox");

export async function launchChromium() {
  if (!chromiumPath) throw new Error("No Chromium is on PATH, and QIO_CHROMIUM names none.");
  return (await import("playwright-core")).chromium.launch({
    executablePath: chromiumPath,
    args: ["--disable-quic", "--disable-sync"],
  });
}

/** Playwright needs a patched Firefox, so Puppeteer drives the stock one. The preferences keep it from calling home. */
export async function launchFirefox() {
  const extraPrefsFirefox = {
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "network.dns.disabled": true,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "dom.push.connection.enabled": false,
    "media.gmp-manager.updateEnabled": false,
  };
  const { launch } = await import("puppeteer-core");
  const env = { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" };
  return launch({ browser: "firefox", executablePath: firefoxPath, extraPrefsFirefox, env, timeout: 0 });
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
