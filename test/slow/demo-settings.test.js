// All that the demo shows or offers belongs to the settings shown, and nothing that a visitor made is lost without a word.

import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { cell, launch, linkTo, modelOn, open, particle, saved, servedDemo, settled, type } from "../support/browser.js";
import { close } from "../support/check.js";

const demo = servedDemo(test);
const PLUS = { ...particle("plus", [".#.", "###", ".#."]), parameters: { z: 1 } };
const PHONE = { viewport: { width: 360, height: 640 } };

/** The tables that are wider than their place. */
const cutOff = (page) =>
  page.$$eval(".table", (all) => all.filter((own) => own.scrollWidth > own.clientWidth).map((own) => own.textContent));

test("a race says how closely its sides agree, waits for a search, and leaves nothing of the last race", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?widest=18&raceWidest=7&view=critical`);
  await page.click("#find");
  await page.click("[data-view=race]");
  await page.click("#start-race");
  await page.waitForSelector("#race .job:has-text('Waiting for the search for the critical point')");
  assert.is(await page.locator("#timings tr").count(), 0);
  await page.click("[data-view=critical]");
  await page.click("#critical .job button");
  await page.click("[data-view=race]");
  await page.waitForSelector("#verdict:not(:empty), #race .failed");
  assert.match(await page.textContent("#verdict"), /at width 7.* agree (to \de-1\d|in every digit)\. .*WebGPU \(\w+/);
  assert.not.match(await page.textContent("#verdict"), /e\+/);
  assert.is(parse(await saved(page, "race.csv"), { columns: true }).length, 4);
  assert.equal(await page.locator('#times [aria-label="x-axis tick label"] text').allTextContents(), ["6", "7"]);
  assert.not.match(await page.textContent("#times"), "factored");

  await page.click("#start-race");
  await page.click("#race .job button");
  await page.waitForSelector("#race .job:has-text('Cancelled')");
  assert.is(await page.locator("#race :is(code, [data-file], #verdict:not(:empty))").count(), 0);
  await type(page, "[name=raceWidest]", "8");
  assert.match(await page.textContent("#race .job"), "The settings have changed");
  assert.is(await page.locator("#timings tr").count(), 0);
  await type(page, "[name=raceWidest]", "80");
  assert.match(await page.textContent("[data-problem=raceWidest]"), "The race's widest strip must be");
  assert.equal(errors, []);
  await page.close();
});

test("a plus gets its regions and its crystal on a phone, and they outlast a visit to the race", async () => {
  const { page, errors } = await open(demo.browser, linkTo(demo, PLUS, "view=critical&effort=0.3"), PHONE);
  await page.click("#locate");
  await page.waitForSelector("#model-verdict:has-text('So far')");
  assert.ok(await page.locator("#model-answer tbody tr").count());
  await page.click("[data-view=race]");
  await page.click("[data-view=critical]");
  await page.waitForSelector("#search [data-file], #search .failed");
  assert.match(await page.textContent("#model-verdict"), /^One transition.*z = 39\.\d+ ± .*first order.*√5×√5/);
  assert.equal(await cutOff(page), []);

  await page.click("#solve-endless");
  await page.waitForSelector("#endless [data-file], #endless .failed");
  await page.waitForSelector("#isotherm:has-text('crystal order')");
  assert.match(await page.textContent("#crystals"), "(√5×√5)R26.6°");
  const last = parse(await saved(page, "bulk.csv"), { columns: true }).at(-1);
  close(Number(last["crystalOrder.value"]), 1, 0.01);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  assert.equal(errors, []);
  await page.close();
});

test("what a small effort leaves open is said, and a closer look takes more", async () => {
  const { page } = await open(demo.browser, `${demo.url}?model=gas-2nn&view=critical&effort=0.01&bulkEffort=0.01`);
  await page.click("#solve-endless");
  await page.waitForSelector("#endless-closer:visible");
  assert.match(await page.textContent("#endless .warnings"), /with this effort, .* at z = \d/);
  await page.click("#locate");
  await page.waitForSelector("#search .warnings:has-text('the phase is unknown')");
  await page.click("#closer");
  await page.waitForURL((url) => Number(url.searchParams.get("effort")) >= 0.03);
  assert.is(await page.locator("#search code").count(), 0);
  await page.close();
});

test("a text with a slip stays, shows its cause in every view, and has no results beside it", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?model=dimers&set=z%3D3&width=4&look=flat`);
  await page.waitForSelector("#model-curves svg");
  const slip = '{ "lattice": "square", "parameters": { "z": 1 }, "particles": [{ "shape": ["##"] "weight": "z" }] }';
  await page.fill("#json", slip);
  await page.click(cell(5, 5), { force: true });
  assert.match(await page.textContent("#grid-hint"), "mend the text");
  await page.click("[data-view=critical]");
  await page.waitForSelector("#model-problem:has-text('not JSON'):visible");
  await page.waitForSelector("#model-curves svg", { state: "detached" });
  assert.ok(await page.isDisabled("#locate"));
  await page.click("[data-view=explore]");
  assert.is(await page.inputValue("#json"), slip);

  const rotations = [["##"], ["#", "#"]].map((shape, i) => ({ name: `p${i}`, shape, weight: "z" }));
  const ambiguous = { lattice: "square", parameters: { z: 1 }, particles: rotations };
  await page.fill("#json", JSON.stringify(ambiguous));
  await page.waitForSelector(`#json-problem:has-text('write "turns"')`);
  ambiguous.particles.pop();
  await page.fill("#json", JSON.stringify(ambiguous, null, 2).replaceAll(" ", "\u00a0"));
  await page.waitForSelector("#occupancy:has-text('p0')");
  assert.is(await page.inputValue("[data-parameter=z]"), "3");

  await page.goto(linkTo(demo, PLUS, "view=critical").slice(0, -20));
  await page.waitForSelector("#model-problem:has-text('not JSON'):visible");
  assert.equal(errors, []);
  await page.close();
});

test("a drawing outlasts the editing of a built-in model, and that its own", async () => {
  const { page } = await open(demo.browser, `${demo.url}?look=flat`);
  await page.click("[data-model=own]");
  await page.click(cell(5, 5));
  const drawing = await modelOn(page);
  await page.click("[data-model=trimers]");
  await page.click(cell(5, 5));
  const edited = await modelOn(page);
  assert.not.equal(edited, drawing);
  await page.click("[data-model=own]");
  assert.equal(await modelOn(page), drawing);
  await page.click("[data-model=own-1]");
  assert.equal(await modelOn(page), edited);
  await page.close();
});

test("a spectrum's warning is shown, and its parameter's slip names the only one there is", async () => {
  const { page } = await open(demo.browser, `${demo.url}?model=hard-squares&set=w%3D1&width=4&look=flat`);
  assert.match(await page.textContent("#parameter-problem"), "the only one is z");
  await type(page, "[data-parameter=z]", "1e-30");
  await page.waitForSelector("#explore .warnings:has-text('Warning: L = 4')");
  await type(page, "[data-parameter=z]", "1");
  await settled(page);
  assert.is(await page.textContent("#explore .warnings"), "");
  await page.close();
});

test("without WebGPU a link to the GPU still works, and no result outlives its settings", async () => {
  const bare = await launch({ webgpu: false });
  try {
    const address = `${demo.url}?backend=gpu&mode=finite&zi=0&ze=0.01&width=3&widest=8`;
    const { page, errors } = await open(bare, address, { ...PHONE, permissions: ["clipboard-write"] });
    await page.waitForSelector("#shares:has-text('no rods')");
    assert.is(await page.inputValue("#explore [name=backend]"), "auto");
    await settled(page);
    await page.click("#explore button:has-text('Copy link')");
    await page.waitForSelector("#explore button:has-text('Copied')");
    await type(page, "[name=zi]", "1");
    assert.is(await page.locator("button:has-text('Copied')").count(), 0);

    await page.click("[data-view=critical]");
    await page.click("#find");
    await page.waitForSelector("#ratio:has-text('0.600')");
    const { y, height } = await page.locator("#ratio").boundingBox();
    assert.ok(y + height + (await page.evaluate(() => scrollY)) < 640);
    assert.equal(await cutOff(page), []);
    await type(page, "[name=widest]", "9");
    await page.waitForFunction(() => !document.querySelector("#curves").textContent.includes("L = 8"));
    assert.is(await page.locator("#critical :is(table, code)").count(), 0);
    assert.equal(errors, []);
  } finally {
    await bare.close();
  }
});

test.run();
