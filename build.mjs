// Builds dist/: the library for Node and for browsers, the command, the demo site, and the type declarations.
// With --tests it also bundles the tests, with the source they import, into .build/test.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(dirname(fileURLToPath(import.meta.url)));
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const KERNELS = "src/backends/cpu/kernels";

/** V8 does not inline WebAssembly calls, and `@inline` on a function is not TypeScript, so the hot ones are named here. */
const INLINED = [
  ...["blockAt", "word", "entry", "mapLanes", "plusTimes", "signed"],
  ...["sixElements", "fourElements", "oneElement", "oneTerm", "weightOf"],
  ...["emit", "oneSite", "rank", "term", "timesZe", "turn", "twoSites", "unfold"],
];

async function inliner() {
  const { DecoratorFlags } = await import("assemblyscript");
  return {
    afterInitialize(program) {
      for (const element of program.elementsByName.values()) {
        if (element.internalName.startsWith(KERNELS) && INLINED.includes(element.name)) {
          element.decoratorFlags |= DecoratorFlags.Inline;
        }
      }
    },
  };
}

/** Compiles the AssemblyScript kernels to base64. That takes seconds, so the result is kept until an input changes. */
async function compileKernels(shared) {
  const args = [`${KERNELS}/index.ts`, "-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--noExportMemory"];
  args.push("--maximumMemory", "65536", "--enable", ...(shared ? ["simd,threads", "--sharedMemory"] : ["simd"]));
  const sources = readdirSync(KERNELS, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const inputs = ["build.mjs", ...sources.map((name) => `${KERNELS}/${name}`), "package.json"];
  const hash = inputs.reduce((sum, path) => sum.update(readFileSync(path)), createHash("sha256").update(args.join()));
  const path = `.build/kernels/${hash.digest("hex").slice(0, 16)}.wasm`;
  if (!existsSync(path)) {
    const { main } = await import("assemblyscript/asc");
    const { error, stderr } = await main([...args, "--outFile", path], { transforms: [await inliner()] });
    if (error) throw new Error(`${error.message}\n${stderr}`);
  }
  return readFileSync(path).toString("base64");
}

/** Tells this source from any other, with or without a git checkout. */
function sourceDigest() {
  const files = ["src", "shaders"].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /\.(ts|wgsl|json|html|css)$/.test(name))
      .map((name) => `${folder}/${name}`),
  );
  const hash = createHash("sha256");
  for (const path of ["build.mjs", "package.json", ...files.sort()])
    hash.update(`${path}\n`).update(readFileSync(path));
  return hash.digest("hex").slice(0, 12);
}

/** The modules declared in src/embedded.d.ts. */
const embedded = {
  kernels: { ownMemory: await compileKernels(false), sharedMemory: await compileKernels(true) },
  version: { version: manifest.version, build: `${manifest.version}+${sourceDigest()}` },
};

const common = {
  bundle: true,
  format: "esm",
  target: "es2022",
  loader: { ".wgsl": "text" },
  logLevel: "warning",
  plugins: [
    {
      name: "embedded",
      setup(bundler) {
        bundler.onResolve({ filter: /^embedded:/ }, ({ path }) => ({
          path: path.split(":")[1],
          namespace: "embedded",
        }));
        bundler.onLoad({ filter: /./, namespace: "embedded" }, ({ path }) => ({
          contents: JSON.stringify(embedded[path]),
          loader: "json",
        }));
      },
    },
  ],
};

async function bundleWorker(path) {
  const options = { entryPoints: [path], format: "iife", minify: true, globalName: "helper", write: false };
  return (await build({ ...common, ...options })).outputFiles[0].text;
}

embedded.worker = { workerSource: await bundleWorker("src/backends/cpu/worker.ts") };
embedded.corners = { cornerSource: await bundleWorker("src/bulk/worker.ts") };

/** Bundled, the few parts of these that are used load in a fraction of the time. */
const BUNDLED = ["@exodus/bytes", "csv-stringify", "jsep", "jsonc-parser", "leven", "shlex", "zod"];
const external = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).filter(
  (name) => !BUNDLED.includes(name),
);
const forNode = { ...common, platform: "node", external, mainFields: ["module", "main"], splitting: true };

rmSync("dist", { recursive: true, force: true });
// Each is split by itself, so that neither loads a file for what only the other needs.
await build({ ...forNode, entryPoints: { node: "src/node/index.ts" }, outdir: "dist" });
await build({ ...forNode, entryPoints: { cli: "src/node/cli/main.ts" }, outdir: "dist", minifyWhitespace: true });
chmodSync("dist/cli.js", 0o755);
await build({ ...common, entryPoints: { browser: "src/index.ts" }, outdir: "dist" });
await build({
  ...common,
  entryPoints: ["main.ts", "worker.ts", "style.css", "index.html"].map((name) => `src/demo/${name}`),
  loader: { ...common.loader, ".html": "copy" },
  minify: true,
  outdir: "dist/demo",
});
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--emitDeclarationOnly"], { stdio: "inherit" });
rmSync("dist/types/demo", { recursive: true });

if (process.argv.includes("--tests")) {
  const files = readdirSync("test", { recursive: true }).filter((name) => name.endsWith(".test.js"));
  rmSync(".build/test", { recursive: true, force: true });
  await build({ ...forNode, entryPoints: files.map((name) => `test/${name}`), outdir: ".build/test", outbase: "test" });
}
