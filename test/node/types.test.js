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

const CONSUMER = `import { critical, levels, line, phases, sample, spectrum, sweep, type Point, type Response } from "polyrods";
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
const either = (await sweep({ points: await Promise.resolve<Point[]>([]) })).points[0];
numbers.push("r" in either ? either.r : either.zi, point.scalingDimension, (await levels({ width: 6, r: 1 })).levels[0].r);
await critical({ ze: 1, class: "ising", onProgress: ({ fraction }) => numbers.push(fraction) });
numbers.push((await critical({ model: "ising", vary: "K" })).crossings[0].eta);
numbers.push((await phases()).transitions.length, (await phases({ model: "ising", set: { h: 0 } })).transitions.length);
numbers.push((await phases({ model: "blume-capel", set: { T: [0.5, 1] } })).tricritical.length);
// @ts-expect-error
await spectrum({ width: "6", r: 1 });
`;

function compiled(text, flags) {
  writeFileSync(join(folder, "main.mts"), text);
  const strict = ["--noEmit", "--strict", "--target", "es2022", "--lib", "es2022"];
  const args = [resolve("node_modules/typescript/bin/tsc"), ...strict, ...flags, "main.mts"];
  return spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
}

test("the compiler names the option that is misspelt", () => {
  const text = `import { critical, spectrum } from "polyrods";
await spectrum({ model: "ising", widht: 6 });
await critical({ model: "ising", vary: "K", clas: "ising" });`;
  assert.match(
    compiled(text, ["--module", "nodenext"]).stdout,
    /'widht' does not exist.*'width'.*'clas' does not exist.*'class'/s,
  );
});

for (const [name, flags] of [
  ["Node", ["--module", "nodenext"]],
  ["a bundler", ["--module", "esnext", "--moduleResolution", "bundler"]],
]) {
  test(`a strict consumer compiles for ${name}, with no DOM, no other types and no skipLibCheck`, () => {
    const { status, stdout } = compiled(CONSUMER, flags);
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
