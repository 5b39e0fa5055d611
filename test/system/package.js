// Installs the package into empty folders, from `npm pack` and from the committed tree by a git URL, and uses it there.
// It needs the network. Run it with `npm run test:package`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { launch, open } from "../support/browser.js";
import { close, scratch } from "../support/check.js";
import { start, until } from "../support/cli.js";
import { softwareEnvironment } from "../support/software-gpu.js";

const env = Object.assign(process.env, softwareEnvironment());
const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe", timeout: 600_000 });

const packed = scratch();
const tarball = join(
  packed,
  run(".", "npm", "pack", "--silent", "--pack-destination", packed).trim().split("\n").at(-1),
);

/** The package is built once, under this Node, and must run under these. */
const NODES = ["20.20.1", "22", "24"].map((version) => {
  const folder = scratch();
  const name = `node-${process.platform}-${process.arch}`;
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--no-audit", "--no-fund", `${name}@${version}`);
  return join(folder, "node_modules", name, "bin/node");
});

for (const source of [tarball, `git+${pathToFileURL(resolve("."))}`]) {
  const folder = scratch();
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", source);
  const command = join(folder, "node_modules/.bin/polyrods");
  assert.match(run(folder, command, "critical"), /r_c +0\.600688/);
  const limit = (node, ...flags) => JSON.parse(run(folder, node, command, "critical", "--json", ...flags)).critical;
  const expected = limit(process.execPath);
  for (const node of NODES) {
    assert.deepEqual(limit(node).value.toFixed(9), expected.value.toFixed(9));
    close(limit(node, "--backend", "gpu").value, expected.value, 1e-9, "r_c on the GPU");
    console.log(
      `Node ${run(folder, node, "--version").trim()} gives r_c = ${expected.value.toFixed(9)} on both back ends`,
    );
  }

  const script = `import { critical } from "polyrods";
const result = await critical({ backend: "gpu" });
console.log(result.critical.value?.toFixed(6));`;
  for (const name of ["main.js", "typed.ts"]) writeFileSync(join(folder, name), script);
  assert.match(run(folder, process.execPath, "main.js"), /^0\.600688/);
  run(folder, resolve("node_modules/.bin/tsc"), "--noEmit", "--strict", "--module", "nodenext", "typed.ts");
  assert.match(run(folder, command, "paper", "--out", "report", "--backend", "cpu"), /index\.html/);

  const browser = await launch({ webgpu: true });
  const server = start([command, "demo", "--port", "0"], {}, folder);
  try {
    await until(() => server.output.stdout.includes("http"));
    const [url] = /http:\S+/.exec(server.output.stdout);
    const { page, errors } = await open(browser, url);
    await page.waitForSelector("#phase:has-text('Isotropic')");
    assert.deepEqual(errors, []);
  } finally {
    server.child.kill();
    await browser.close();
  }
  console.log(`The command, the library, its types and the demo work when installed from ${source}`);
}
