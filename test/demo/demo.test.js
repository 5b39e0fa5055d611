import { readFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { extname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launch, open, rodPixels, saved, servedDemo } from "../support/browser.js";
import { close, fixture, scratch } from "../support/check.js";
import { polyrods } from "../support/cli.js";

const reference = fixture("full-packing-crossings");
const demo = servedDemo(test);

async function findCritical(page, count) {
  await page.click("#find");
  await page.waitForSelector("#answer table, #critical .failed");
  assert.match(await page.textContent("#critical .job span"), /^Done/);
  const result = JSON.parse(await saved(page, "critical.json"));
  assert.is(result.crossings.length, count);
  for (const [i, { r }] of result.crossings.slice(0, 9).entries()) close(r, reference[i].r, 1e-9);
  return result;
}

async function pixelsOnce(page, condition) {
  for (let tries = 0; ; tries++) {
    const shares = await rodPixels(page, "#stage");
    if (condition(shares)) return shares;
    assert.ok(tries < 40, `the picture stays at ${JSON.stringify(shares)}, not ${condition}`);
    await page.waitForTimeout(250);
  }
}

const mixed = ({ x, y }) => x > 0.03 && y > 0.03;

test("the cylinder shows mixed rods, turns by key, and orders below r_c", async () => {
  const { page, errors, requests } = await open(demo.browser, `${demo.url}?r=1.1`);
  await page.waitForSelector("#phase:has-text('Isotropic')");
  await page.waitForSelector("#cylinder:visible");
  const before = await pixelsOnce(page, mixed);
  await page.press("#cylinder", "ArrowDown");
  await pixelsOnce(page, ({ y }) => y !== before.y);
  await page.fill("[name=r]", "3/10");
  await page.press("[name=r]", "Enter");
  await page.waitForSelector("#phase:has-text('Nematic')");
  await pixelsOnce(page, ({ x, y }) => Math.max(x, y) > 8 * Math.min(x, y) && x + y > 0.1);
  await page.waitForURL(/r=0.3/);
  const position = await page.$eval("#diagram svg", (svg) => ({
    x: svg.scale("x").apply(1 / 5.5),
    y: svg.scale("y").apply(5.5 / 6.5),
  }));
  await page.click("#diagram svg", { position });
  await page.waitForURL(/mode=finite.*zi=4\./);
  assert.equal([errors, requests.filter((each) => !each.replace(/^blob:/, "").startsWith(demo.url))], [[], []]);
  await page.close();
});

test("across the whole plane, the marker lies on the side of the line that the verdict names", async () => {
  const { page } = await open(demo.browser, `${demo.url}?look=flat`);
  const activities = [0.01, 0.3, 1.2, 10, 1000];
  const places = [
    "r=0.56",
    ...[0.01, 0.5, 0.7, 1000].map((r) => `r=${r}&width=6`),
    ...[0, ...activities].flatMap((zi) => activities.map((ze) => `mode=finite&zi=${zi}&ze=${ze}&width=6`)),
  ];
  const seen = { Nematic: 0, Isotropic: 0, Near: 0 };
  for (const place of places) {
    await page.evaluate((query) => {
      history.pushState(null, "", `?look=flat&${query}`);
      dispatchEvent(new PopStateEvent("popstate"));
    }, place);
    await page.waitForFunction(() => document.querySelector("#explore[aria-busy=false]"));
    const { word, inside, framed } = await page.evaluate(async () => {
      await new Promise(requestAnimationFrame);
      const [shade, ring, frame] = [
        '[aria-label="line"] path',
        '[aria-label="dot"] circle',
        '[aria-label="frame"]',
      ].map((part) => document.querySelector(`#diagram ${part}`));
      const [x, y] = [ring.cx.baseVal.value, ring.cy.baseVal.value];
      const box = frame.getBBox();
      return {
        word: /\w+/.exec(document.querySelector("#phase").textContent)[0],
        inside: shade.isPointInFill(new DOMPoint(x + 0.01, y + 0.01)),
        framed: x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height,
      };
    });
    seen[word]++;
    assert.ok(framed && (word === "Near" || inside === (word === "Nematic")), `${place} is ${word}`);
  }
  assert.ok(seen.Nematic > 8 && seen.Isotropic > 15 && seen.Near < 4, JSON.stringify(seen));
  await page.close();
});

test("WebGPU finds the crossings of widths 3..6, and they download", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?view=critical&widest=6&backend=gpu`);
  assert.is((await findCritical(page, 3)).backend.kind, "gpu");
  assert.match(await saved(page, "critical.csv"), /^5,6,0\.6003764494/m);
  await page.waitForSelector("#curves:has-text('L = 6')");
  assert.equal(errors, []);
  await page.close();
});

test("a long job is cancelled, and the next one runs on threads", async () => {
  const { page, errors } = await open(demo.browser, `${demo.url}?view=critical&widest=18&backend=cpu`);
  await page.click("#find");
  await page.waitForSelector("#curves:has-text('L = 10')");
  await page.click("#critical .job button");
  await page.waitForSelector("#critical .job:has-text('Cancelled')");
  await page.fill("[name=widest]", "14");
  assert.ok(await page.evaluate(() => crossOriginIsolated));
  close((await findCritical(page, 11)).critical.value, 0.6006885, 1e-7);
  assert.equal(errors, []);
  await page.close();
});

test("a lost device is replaced, and after too many the flat view takes over", async () => {
  const script = () => {
    const request = GPUAdapter.prototype.requestDevice;
    GPUAdapter.prototype.requestDevice = async function () {
      window.lastDevice = await request.call(this);
      return window.lastDevice;
    };
  };
  const { page, errors } = await open(demo.browser, `${demo.url}?r=1.1`, { script });
  const lose = async () => {
    await page.waitForFunction(() => window.lastDevice);
    await page.evaluate(() => {
      window.lastDevice.destroy();
      window.lastDevice = undefined;
    });
  };
  await lose();
  await page.waitForFunction(() => window.lastDevice);
  await pixelsOnce(page, mixed);
  assert.ok(await page.isVisible("#cylinder"));
  for (let i = 0; i < 3; i++) await lose();
  await page.waitForSelector("#flat svg");
  assert.match(await page.textContent("#device"), /was lost/);
  assert.equal(errors, []);
  await page.close();
});

test("nonsense in the URL or a field gets a message in place, and stays text", async () => {
  const markup = "<b id=made>x</b>";
  const { page, errors } = await open(demo.browser, `${demo.url}?r=${encodeURIComponent(markup)}&width=99&view=none`);
  await page.waitForSelector("#phase:has-text('Isotropic')");
  assert.match(await page.textContent("[data-problem=r]"), markup);
  assert.match(await page.textContent("[data-problem~=width]"), /from 3 to 14/);
  assert.is(await page.locator("#made").count(), 0);
  await page.fill("[name=r]", "-1");
  await page.press("[name=r]", "Enter");
  assert.match(await page.textContent("[data-problem=r]"), /not “-1”/);
  await page.fill("[name=r]", "0,6");
  await page.press("[name=r]", "Enter");
  assert.match(await page.textContent("[data-problem=r]"), /a decimal takes a point/);
  assert.equal(errors, []);
  await page.close();
});

test("without WebGPU, from a sub-path of a plain server, on a phone: the flat view and the main job", async () => {
  const site = scratch();
  await polyrods("demo --out", [site]);
  const types = { ".js": "text/javascript", ".css": "text/css", ".html": "text/html" };
  const plain = createServer((request, response) => {
    const name = /^\/some\/where\/([a-z]+\.[a-z]+)/.exec(request.url)?.[1];
    response
      .writeHead(name ? 200 : 404, { "Content-Type": types[extname(name ?? ".html")] })
      .end(name && readFileSync(join(site, name)));
  });
  await new Promise((resolve) => plain.listen(0, "127.0.0.1", resolve));
  const bare = await launch({ webgpu: false });
  try {
    const address = `http://127.0.0.1:${plain.address().port}/some/where/index.html?r=1.1`;
    const { page, errors } = await open(bare, address, { viewport: { width: 375, height: 667 } });
    await page.waitForSelector("#flat svg");
    assert.match(await page.textContent("#device"), /no WebGPU/);
    await pixelsOnce(page, mixed);
    await page.waitForSelector("#phase:has-text('Isotropic')");
    const verdict = await page.locator("#phase").boundingBox();
    assert.ok(verdict.y > 0 && verdict.y + verdict.height < 667);
    await page.click("[data-view=critical]");
    assert.is((await findCritical(page, 9)).backend.kind, "cpu");
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    const nu = await page.locator("#answer th:text-is('ν')").boundingBox();
    assert.ok(nu.x + nu.width <= 375);
    await page.goBack();
    await page.waitForSelector("#phase:has-text('Isotropic'):visible");
    assert.equal(errors, []);
  } finally {
    await bare.close();
    plain.close();
  }
});

test("the browser build of the library runs on a page's own thread", async () => {
  const page = await demo.browser.newPage();
  await page.route(`${demo.url}library*`, (route) =>
    route.fulfill(
      route.request().url().endsWith(".js") ? { path: "dist/browser.js" } : { contentType: "text/html", body: "" },
    ),
  );
  await page.goto(`${demo.url}library`);
  const result = await page.evaluate(
    async (address) => (await import(address)).critical({ widths: [3, 4] }),
    `${demo.url}library.js`,
  );
  close(result.crossings[0].r, reference[0].r, 1e-10);
  await page.close();
});

test("the server gives out the demo's files and no others", async () => {
  const { hostname, port } = new URL(demo.url);
  const status = (path) =>
    new Promise((resolve) => get({ hostname, port, path }, (response) => resolve(response.resume().statusCode)));
  assert.is(await status("/main.js"), 200);
  for (const path of ["/../cli.js", "/%2e%2e/cli.js", "/../../package.json", "/cli.js", "/%"])
    assert.is(await status(path), 404, path);
  const second = await polyrods(`demo --port ${port}`);
  assert.is(second.code, 2);
  assert.match(second.stderr, /in use/);
});

test.run();
