import { readFileSync } from "node:fs";
import { createServer, get } from "node:http";
import { extname, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launch, open, rodPixels } from "../support/browser.js";
import { close, fixture, scratch } from "../support/check.js";
import { CLI, polyrods, start, until } from "../support/cli.js";

const reference = fixture("full-packing-crossings");
let server;
let url;
let browser;

test.before(async () => {
  server = start([CLI, "demo", "--port", "0"]);
  await until(() => server.output.stdout.includes("http"));
  [url] = /http:\S+/.exec(server.output.stdout);
  browser = await launch({ webgpu: true });
});

test.after(async () => {
  server.child.kill();
  await browser?.close();
});

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8");
}

async function findCritical(page, count) {
  await page.click("#find");
  await page.waitForSelector("#answer:visible, #critical .failed");
  assert.match(await page.textContent("#critical .job span"), /^Done/);
  const result = JSON.parse(await saved(page, "#save-json"));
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
  const { page, errors, requests } = await open(browser, `${url}?r=1.1`);
  await page.waitForSelector("#phase:has-text('Isotropic')");
  await page.waitForSelector("#cylinder:visible");
  const before = await pixelsOnce(page, mixed);
  await page.press("#cylinder", "ArrowDown");
  await pixelsOnce(page, ({ y }) => y !== before.y);
  await page.fill("[name=r]", "0,3");
  await page.press("[name=r]", "Enter");
  await page.waitForSelector("#phase:has-text('Nematic')");
  await pixelsOnce(page, ({ x, y }) => Math.max(x, y) > 8 * Math.min(x, y) && x + y > 0.1);
  await page.waitForURL(/r=0.3/);
  await page.click("#diagram svg", { position: { x: 150, y: 60 } });
  await page.waitForURL(/mode=finite.*zi=4\./);
  assert.equal([errors, requests.filter((each) => !each.startsWith(url))], [[], []]);
  await page.close();
});

test("WebGPU finds the crossings of widths 3..8, and they download", async () => {
  const { page, errors } = await open(browser, `${url}?view=critical&widest=8&backend=gpu`);
  assert.is((await findCritical(page, 5)).backend.kind, "gpu");
  assert.match(await saved(page, "#save-csv"), /^crossing,7,8,0\.6005208704/m);
  assert.match(await page.textContent("#curves"), "L = 8");
  assert.equal(errors, []);
  await page.close();
});

test("the race times both sides and names the adapter", async () => {
  const { page, errors } = await open(browser, `${url}?view=race&raceWidest=8`);
  await page.click("#start-race");
  await page.waitForSelector("#times svg, #race .failed");
  assert.match(await page.textContent("#verdict"), /At width 8 .* WebGPU \(\w+/);
  assert.is(await page.locator("#timings tbody tr").count(), 4);
  assert.equal(errors, []);
  await page.close();
});

test("a long job is cancelled, and the next one runs on threads", async () => {
  const { page, errors } = await open(browser, `${url}?view=critical&widest=18&backend=cpu`);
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
  const { page, errors } = await open(browser, `${url}?r=1.1`, { script });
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
  const { page, errors } = await open(browser, `${url}?r=${encodeURIComponent(markup)}&width=99&view=none`);
  await page.waitForSelector("#phase:has-text('Isotropic')");
  assert.match(await page.textContent("[data-problem=r]"), markup);
  assert.match(await page.textContent("[data-problem~=width]"), /from 3 to 14/);
  assert.is(await page.locator("#made").count(), 0);
  await page.fill("[name=r]", "-1");
  await page.press("[name=r]", "Enter");
  assert.match(await page.textContent("[data-problem=r]"), /not “-1”/);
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
    const { page, errors } = await open(bare, address, { viewport: { width: 375, height: 700 } });
    await page.waitForSelector("#flat svg");
    assert.match(await page.textContent("#device"), /no WebGPU/);
    await pixelsOnce(page, mixed);
    await page.click("[data-view=critical]");
    assert.is((await findCritical(page, 9)).backend.kind, "cpu");
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    assert.equal(errors, []);
  } finally {
    await bare.close();
    plain.close();
  }
});

test("the browser build of the library runs on a page's own thread", async () => {
  const page = await browser.newPage();
  await page.route(`${url}library*`, (route) =>
    route.fulfill(
      route.request().url().endsWith(".js") ? { path: "dist/browser.js" } : { contentType: "text/html", body: "" },
    ),
  );
  await page.goto(`${url}library`);
  const result = await page.evaluate(
    async (address) => (await import(address)).critical({ widths: [3, 4] }),
    `${url}library.js`,
  );
  close(result.crossings[0].r, reference[0].r, 1e-10);
  await page.close();
});

test("the server gives out the demo's files and no others", async () => {
  const { hostname, port } = new URL(url);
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
