import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratch } from "../support/check.js";
import { start } from "../support/cli.js";

for (const script of readdirSync("examples/open-problems").filter((name) => /^\d/.test(name))) {
  test(`${script} runs at tiny widths, and makes its figure and CSV`, async () => {
    const out = scratch();
    const { code, stdout, stderr } = await start([`examples/open-problems/${script}`, "--wider=-9", "--out", out]).done;
    assert.is(code, 0, stderr);
    assert.not.match(stdout, /NaN|undefined/);
    const figures = readdirSync(out).filter((name) => name.endsWith(".svg"));
    assert.ok(figures.length && figures.every((name) => existsSync(join(out, name.replace("svg", "csv")))));
  });
}

test.run();
