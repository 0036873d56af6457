import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError } from "@quantile-io/core";

const LOOPBACK = "127.0.0.1";
/** Another site can point its own name at loopback, and a browser then sends that name. A tunnel may change the port. */
const loopbackHost = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i;
const mediaTypes = new Map([
  [".html", "text/html; charset=utf-8"],
  [".css", "text/css; charset=utf-8"],
  [".js", "text/javascript; charset=utf-8"],
  [".txt", "text/plain; charset=utf-8"],
  [".svg", "image/svg+xml"],
  [".wasm", "application/wasm"],
  [".woff2", "font/woff2"],
]);

/** Each file below a folder, under its path in an address. */
function filesBelow(folder: URL, path = "/"): [string, Buffer][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((item): [string, Buffer][] => {
    if (item.isDirectory()) return filesBelow(new URL(`${item.name}/`, folder), `${path}${item.name}/`);
    return item.isFile() ? [[path + item.name, readFileSync(new URL(item.name, folder))]] : [];
  });
}

/** Serves a folder on loopback, and gives its address. It is read once, so that no request ever reaches the disk. */
export async function serveSite(folder: URL, port: number): Promise<string> {
  const files = new Map(filesBelow(folder));
  const server = createServer(({ method, url = "/", headers }, response) => {
    const path = url.replace(/\?.*/s, "").replace(/^\/$/, "/index.html");
    const body = files.get(path);
    if (!loopbackHost.test(headers.host ?? "")) {
      response.writeHead(403, { "content-type": "text/plain" }).end(`Open this page at ${LOOPBACK} or localhost\n`);
    } else if (method !== "GET" && method !== "HEAD") response.writeHead(405, { allow: "GET, HEAD" }).end();
    else if (!body) response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    else {
      response.writeHead(200, {
        "content-type": mediaTypes.get(extname(path)) ?? "application/octet-stream",
        "content-length": body.length,
        "cache-control": "no-cache",
        "x-content-type-options": "nosniff",
      });
      response.end(body);
    }
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EACCES") throw error;
    const cause = code === "EADDRINUSE" ? "is in use" : "needs rights that you lack";
    throw new InputError(`\`port\` ${port} ${cause}; give another, or leave it out`);
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}
