// Serves the built demo on loopback. The folder is listed once, so no request's path reaches the file system.

import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import sirv from "sirv";
import { InputError, messageOf } from "../common/errors.js";
import { codeOf } from "./files.js";
import { writeSite } from "./site.js";

const HOST = "127.0.0.1";

/** The two cross-origin headers allow shared memory, and so CPU threads. */
const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

const FOLDER = new URL("demo/", import.meta.url);

export function exportDemo(directory: string): void {
  const files = new Map(readdirSync(FOLDER).map((name) => [name, readFileSync(new URL(name, FOLDER), "utf8")]));
  writeSite(directory, /<title>(.*)<\/title>/.exec(String(files.get("index.html")))?.[1] ?? "", files);
}

/** Resolves to the address once it listens, and serves until the signal is aborted. */
export async function serveDemo(port: number, signal: AbortSignal | undefined): Promise<string> {
  const serveFile = sirv(fileURLToPath(FOLDER));
  const server = createServer((request, response) => {
    response.setHeaders(new Headers(HEADERS));
    if (request.method === "GET" || request.method === "HEAD") serveFile(request, response);
    else response.writeHead(405).end();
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
