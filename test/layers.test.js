// The folders of src/ are layers: each imports only from those before it, so there is no ring.

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";

const LAYERS =
  "common model tensor strip linalg backends solve observables scaling bulk engine studies report paper library".split(
    " ",
  );
/** On top of those, and apart from each other. The demo runs in a browser. */
const PLATFORMS = { node: [], browser: [], demo: ["browser"] };

const imports = readdirSync("src", { recursive: true })
  .map((name) => name.replaceAll("\\", "/"))
  .filter((name) => name.includes("/") && name.endsWith(".ts"))
  .flatMap((from) =>
    Array.from(readFileSync(`src/${from}`, "utf8").matchAll(/(?:from |import\(?\s*)"(\.[^"]*)"/g), ([, path]) => ({
      from,
      to: posix.join(posix.dirname(from), path),
    })),
  )
  .filter(({ to }) => !to.endsWith(".wgsl"));

function isAllowed({ from, to }) {
  const [own, other] = [from, to].map((path) => path.split("/")[0]);
  const below = own in PLATFORMS ? [...LAYERS, ...PLATFORMS[own]] : LAYERS.slice(0, Math.max(0, LAYERS.indexOf(own)));
  return own === other || below.includes(other);
}

test("no folder imports a higher one, even for a type", () => {
  assert.ok(imports.length > 500);
  assert.not.ok(isAllowed({ from: "backends/backend.ts", to: "paper/points.js" }));
  assert.equal(
    imports.filter((each) => !isAllowed(each)),
    [],
  );
});

test("neither back end imports the other", () => {
  const backendOf = (path) => /^backends\/(cpu|webgpu)\//.exec(path)?.[1];
  assert.equal(
    imports.filter(({ from, to }) => backendOf(from) && backendOf(to) && backendOf(from) !== backendOf(to)),
    [],
  );
});

test("the demo's files import each other in no circle, even for a type", () => {
  const own = imports.filter(({ to }) => to.startsWith("demo/")).map(({ from, to }) => [from, to.replace(/js$/, "ts")]);
  assert.ok(own.length > 50);
  // What is left once all imports of files that import nothing more are taken away.
  const knot = (links) => {
    const left = links.filter(([, to]) => links.some(([from]) => from === to));
    return left.length < links.length ? knot(left) : left;
  };
  assert.is(knot([...own, ["demo/dom.ts", "demo/main.ts"]]).length > 0, true);
  assert.equal(knot(own), []);
});

test.run();
