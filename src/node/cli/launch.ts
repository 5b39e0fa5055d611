#!/usr/bin/env node
// Starts the command from one bundle, with the bytecode that V8 made of it when it was built. Parsing and linking
// modules would otherwise take longer than a small job. A V8 that cannot use that bytecode compiles the bundle as usual.

const { readFileSync } = process.getBuiltinModule("node:fs");
const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);
const beside = (name: string): Buffer => readFileSync(new URL(name, import.meta.url));

/** A Node that cannot `require` an ES module must have these in hand before the bundle asks for them. */
const loaded = new Map<string, unknown>();
if (!process.features.require_module)
  for (const name of ["@observablehq/plot", "linkedom"]) loaded.set(name, await import(name));

/** build.mjs saves its bytecode. */
export const script = new (process.getBuiltinModule("node:vm").Script)(beside("command.cjs").toString("latin1"), {
  filename: "command.cjs",
  cachedData: beside("command.bytecode"),
});

script.runInThisContext()(
  (name: string): unknown => loaded.get(name) ?? require(name),
  (name: string): Promise<unknown> => import(name),
  import.meta.url,
);
