import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  cell,
  linkTo,
  modelOn,
  open,
  particle,
  rodPixels,
  saved,
  servedDemo,
  settled,
  type,
} from "../support/browser.js";
import { close, scratch } from "../support/check.js";
import { CLI, json, start } from "../support/cli.js";

const demo = servedDemo(test);

/** Runs a command that the page shows, beside the file that it offers. */
async function repeated(page, place, word) {
  const folder = scratch();
  writeFileSync(join(folder, "model.json"), await saved(page, "model.json"));
  const command = await page.textContent(`${place} code:has-text("polyrods ${word}")`);
  const { code, stdout, stderr } = await start([CLI, ...command.split(" ").slice(1)], {}, folder).done;
  assert.is(code, 0, stderr);
  return stdout;
}

test("an L-tromino drawn with the mouse has the command line's free energy, on the CPU and on WebGPU", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?width=4`);
  await page.click("[data-model=own]");
  await page.click("#clear");
  await page.hover(cell(2, 2));
  await page.mouse.down();
  for (const next of [cell(3, 2), cell(3, 3)]) await page.hover(next);
  await page.mouse.up();
  await settled(page);
  assert.match(await page.textContent("#strip"), /^Width 1\d,/);
  await type(page, "[name=width]", "7");
  await type(page, "[data-parameter=z]", "5/2");
  const [{ freeEnergy }] = (await json("spectrum --model l-trominoes -L 7 --set z=2.5")).points;
  for (const [backend, name] of [
    ["cpu", /on CPU/],
    ["gpu", /on WebGPU/],
  ]) {
    await page.selectOption("#explore [name=backend]", backend);
    await settled(page);
    assert.match(await page.textContent("#strip"), name);
    close(Number(await page.textContent("#free-energy")), freeEnergy, 1e-12, backend);
    close(Number(parse(await saved(page, "spectrum.csv"), { columns: true })[0].freeEnergy), freeEnergy, 1e-13);
  }
  const { x, y } = await rodPixels(page, "#stage");
  assert.ok(x > 0.005 && y > 0.005, "the cylinder shows trominoes of several orientations");
  assert.equal(errors, []);
  await page.close();
});

test("the keyboard and a finger draw too, on the triangular grid, and Back returns to the rods", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?look=flat`, {
    viewport: { width: 375, height: 667 },
    hasTouch: true,
  });
  await page.tap("[data-model=own]");
  await page.selectOption("#lattice", "triangular");
  await page.tap("#clear");
  await page.focus(cell(1, 1));
  for (const key of ["ArrowDown", "Space", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  await page.tap(cell(1, 1));
  const { lattice, particles } = await modelOn(page);
  assert.equal(
    [lattice, particles[0].cells],
    [
      "triangular",
      [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
    ],
  );
  await page.selectOption("#particle", "another…");
  await page.tap(cell(4, 4));
  await settled(page);
  assert.equal(await page.locator("#occupancy bdi").allTextContents(), ["vacancy", "particle", "particle2"]);
  assert.is(await page.locator("#parameters [type=range]").count(), 2);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await page.goBack();
  await page.waitForSelector("#phase:has-text('Isotropic'):visible");
  await page.goForward();
  assert.is((await modelOn(page)).particles.length, 2);
  assert.equal(errors, []);
  await page.close();
});

test("an edit of the JSON shows its error in place, and a shared link and the commands repeat the view", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?model=trimers&look=flat&width=5`);
  await page.fill("#json", '{\n"lattice": square }');
  await page.waitForSelector("#json-problem:has-text('line 2')");
  await page.fill("#json", JSON.stringify(particle("tee", ["###", ".#."])).replace('"weight":"z"', '"weight":"2 * y"'));
  await page.waitForSelector("#json-problem:has-text('particles[0].weight')");
  await page.fill("#json", JSON.stringify(particle("tee", ["###", ".#."])));
  await page.waitForSelector("#occupancy:has-text('tee')");
  assert.is(await page.locator("#grid [aria-pressed=true]").count(), 4);
  await page.locator("#parameters [type=range]").fill("0.6");
  await page.waitForURL(/set=z/);
  await settled(page);
  const other = (await open(demo.browser, page.url())).page;
  await settled(other);
  for (const part of ["#flat", "#model-numbers"]) await other.waitForSelector(`${part}:has-text('tee')`);
  for (const part of ["#flat", "#model-numbers"]) assert.is(await other.innerHTML(part), await page.innerHTML(part));
  for (const name of ["spectrum", "levels"]) {
    const [ours, theirs] = [await saved(other, `${name}.csv`), await repeated(other, "#explore", name)].map((text) =>
      parse(text, { columns: true }),
    );
    assert.equal(ours.map(Object.keys), theirs.map(Object.keys));
    close(Number(ours.at(-1).scalingDimension), Number(theirs.at(-1).scalingDimension), 1e-10, name);
  }
  assert.equal(errors, []);
  await Promise.all([page.close(), other.close()]);
});

test("HTML in a link's model stays text", async () => {
  const markup = '<b id="made">x</b></text><i id="made">';
  const model = { ...particle(markup, ["##"]), name: markup, description: markup };
  const query = new URLSearchParams({ look: "flat", width: 4, set: markup, vary: markup });
  const { page, errors, requests } = await open(demo.browser, linkTo(demo, model, query));
  await settled(page);
  for (const place of ["#occupancy", "#flat", "#about", "#particle"])
    assert.match(await page.textContent(place), markup, place);
  assert.match(await page.textContent("#parameter-problem"), "<b id");
  assert.not.match((await page.locator("code").allTextContents()).join(), "made");
  await page.evaluate((text) => Object.assign(location, { hash: new URLSearchParams({ model: text }) }), markup);
  await page.waitForSelector("#json-problem:has-text('not JSON')");
  assert.is(await page.locator("#made").count(), 0);
  assert.equal([errors, requests.filter((each) => !each.startsWith(demo.url))], [[], []]);
  await page.close();
});

test("a model that is too large gets a message, with no numbers, and a slow job can be cancelled", async () => {
  const comb = particle("comb", ["########", "#.#.#.#.", "#.#.#.#.", "#.#.#.#.", "#.#.#...", "#......."]);
  const { page, errors } = await open(demo.browser, linkTo(demo, comb));
  await page.waitForSelector("#explore .failed:has-text('too costly')");
  assert.is(await page.textContent("#free-energy"), "");
  await page.goto(linkTo(demo, { ...comb, description: "long ".repeat(20_000) }));
  await page.waitForSelector("#json-problem:has-text('too large')");
  await page.click("[data-model=potts-3]");
  await page.waitForSelector("#free-energy:not(:empty)");
  await type(page, "[name=width]", "12");
  await page.waitForSelector("#explore .job.running:has-text('sampling')");
  await page.click("#explore .job button");
  await page.waitForSelector("#explore .job:has-text('Cancelled')");
  assert.is(await page.textContent("#free-energy"), "");
  await type(page, "[name=width]", "4");
  await page.waitForSelector("#strip:has-text('Width 4')");
  assert.equal(errors, []);
  await page.close();
});

test("every model has a picture, and one with no name finds its own period, its crossing and its critical point", async () => {
  const pairs = [
    {
      offsets: [
        [1, 0],
        [-1, 1],
        [0, 1],
      ],
      weights: { "on on": 0 },
    },
  ];
  const model = { lattice: "triangular", parameters: { w: 2 }, states: { off: 1, on: "w" }, pairs };
  const { page, errors } = await open(demo.browser, linkTo(demo, model, "view=critical&raceWidest=9"));
  assert.is(await page.locator("#models svg").count(), 3 + (await json("models")).models.length);
  await page.waitForSelector("#crossing:has-text('cross between')");
  await page.click("#locate");
  await page.waitForSelector("#search [data-file], #search .failed");
  assert.match(await page.textContent("#model-verdict"), /One transition.*w = 11\.\d+ ± .*continuous/);
  const [ours] = parse(await saved(page, "phases.csv"), { columns: true });
  assert.is(ours.period, "3");
  close(Number(ours.value), (11 + 5 * Math.sqrt(5)) / 2, Number(ours.error));
  const [theirs] = parse(await repeated(page, "#transition", "phases"), { columns: true });
  close(Number(theirs.value), Number(ours.value), Number(theirs.error) + Number(ours.error));
  assert.is(parse(await saved(page, "curves.csv"), { columns: true }).length, 100);
  await page.click("[data-view=race]");
  await page.click("#start-race");
  await page.waitForSelector("#timings tbody tr, #race .failed");
  assert.is(await page.textContent("#verdict"), "", "the first row shows before the race is over");
  await page.waitForSelector("#verdict:not(:empty), #race .failed");
  assert.match(await page.textContent("#verdict"), /at width 9.* agree .* WebGPU/);
  await page.click("[data-view=explore]");
  await page.click(cell(1, 1));
  await page.goBack();
  assert.equal(await modelOn(page), model, "Back undoes a drawing that replaced the model");
  assert.equal(errors, []);
  await page.close();
});

test("the endless lattice of hard hexagons orders along the slider, as the command says", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?model=hard-hexagons`);
  await page.click("#solve-endless");
  await page.waitForSelector("#endless [data-file='bulk.csv']", { timeout: 120_000 });
  const rows = parse(await saved(page, "bulk.csv"), { columns: true });
  // A point that is left to strips has no order parameter.
  const orders = rows
    .filter(({ method }) => method === "corners")
    .map((row) => [Number(row["parameters.z"]), Number(row["orderParameter.value"])]);
  assert.ok(
    orders.length > 15 && orders.every(([z, order]) => (z < 9 ? order === 0 : z < 13 || order > 0.8)),
    String(orders),
  );
  const [point] = (await json(`bulk --model hard-hexagons --set z=${orders.at(-1)[0]}`)).points;
  close(orders.at(-1)[1], point.orderParameter.value, 1e-3);
  assert.match(await page.textContent("#isotherm"), "order parameter");
  assert.equal(errors, []);
  await page.close();
});

test.run();
