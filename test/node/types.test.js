import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratch } from "../support/check.js";

const folder = scratch();
const installed = join(folder, "node_modules/polyrods");

test.before(() => {
  // Packing a checkout would build it again, under the other tests' feet.
  const copy = scratch();
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  execFileSync("cp", ["-R", "dist", "docs", "examples", "src", "test", "shaders", "README.md", "LICENSE", copy]);
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  const name = execFileSync("npm", ["pack", "--silent", "--offline"], { cwd: copy, encoding: "utf8" }).trim();
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", join(copy, name), "-C", installed, "--strip-components=1"]);
});

const CONSUMER = `import { critical, levels, line, sample, spectrum, sweep, type Response } from "polyrods";
const numbers: (number | null | undefined)[] = [
  (await spectrum({ width: 6, r: [0.5] })).points[0].r,
  (await spectrum({ width: 6, zi: 1, ze: 1 })).points[0].ze,
  (await sweep({ points: [{ width: 6, r: 1 }] })).points[0].r,
  (await critical()).crossings[0].r,
  (await critical({ ze: 1 })).crossings[0].zi,
  (await critical({ zi: 2 })).crossings[0].ze,
  (await line({ ze: [1] })).points[0].crossings[0].zi,
  (await sample({ width: 6, r: 1 })).point.r,
  (await spectrum({ model: "trimers", width: 6 })).points[0].occupancy.rod,
  (await levels({ model: "trimers", width: 6 })).levels[0].ratio,
];
const [point] = (await spectrum({ width: 6, r: 1, response: "r" })).points;
export const response: Response | undefined = point.response?.r;
numbers.push("r" in point ? point.r : point.zi);
// @ts-expect-error
await spectrum({ width: "6", r: 1 });
`;

for (const [name, flags] of [
  ["Node", ["--module", "nodenext"]],
  ["a bundler", ["--module", "esnext", "--moduleResolution", "bundler"]],
]) {
  test(`a strict consumer compiles for ${name}, with no DOM, no other types and no skipLibCheck`, () => {
    writeFileSync(join(folder, "main.mts"), CONSUMER);
    const args = [
      resolve("node_modules/typescript/bin/tsc"),
      "--noEmit",
      "--strict",
      "--target",
      "es2022",
      "--lib",
      "es2022",
      ...flags,
      "main.mts",
    ];
    const { status, stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    assert.is(status, 0, stdout);
  });
}

test("the tarball holds every file that its docs link to", () => {
  const pages = ["README.md", ...readdirSync(join(installed, "docs")).map((name) => `docs/${name}`)].filter((name) =>
    name.endsWith(".md"),
  );
  const links = pages.flatMap((page) =>
    Array.from(readFileSync(join(installed, page), "utf8").matchAll(/\]\((?!http)([^)#]+)/g), ([, path]) =>
      join(dirname(page), path),
    ),
  );
  assert.ok(links.includes("examples/plus.json"));
  assert.equal(
    links.filter((path) => !existsSync(join(installed, path))),
    [],
  );
});

test.run();
