// Serves the built demo on loopback. Requests are looked up in a fixed list, so no path reaches the file system.

import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { InputError, messageOf } from "../common/errors.js";
import { checkInteger } from "../engine/options.js";
import { codeOf } from "./files.js";
import { writeSite } from "./site.js";

const HOST = "127.0.0.1";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** The two cross-origin headers allow shared memory, and so CPU threads. */
const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

function demoFiles(): Map<string, string> {
  const folder = new URL("demo/", import.meta.url);
  return new Map(readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]));
}

export function exportDemo(directory: string): void {
  const files = demoFiles();
  writeSite(directory, /<title>(.*)<\/title>/.exec(String(files.get("index.html")))?.[1] ?? "", files);
}

/** Resolves to the address once it listens, and serves until the signal is aborted. */
export async function serveDemo(port: number, signal: AbortSignal | undefined): Promise<string> {
  checkInteger("the port", port, 0, 65535);
  const files = demoFiles();
  const server = createServer((request, response) => {
    const name = String(request.url).split("?")[0].slice(1) || "index.html";
    const status = request.method !== "GET" && request.method !== "HEAD" ? 405 : files.has(name) ? 200 : 404;
    const type = (status === 200 && TYPES[extname(name)]) || "text/plain";
    response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` });
    response.end(status === 200 ? files.get(name) : "This server has only the polyrods demo.\n");
  });
  try {
    await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, HOST, resolve));
  } catch (error) {
    const cause = codeOf(error) === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new InputError(`cannot listen on port ${port}: ${cause}; choose another with --port`);
  }
  signal?.addEventListener("abort", () => server.close().closeAllConnections());
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}
