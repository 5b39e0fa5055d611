import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { CLI, start, until } from "./cli.js";

const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
];
const SOFTWARE = [
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
  "--use-webgpu-adapter=swiftshader",
];

export function launch({ webgpu }) {
  const folder = process.env.TEST_CHROMIUM;
  const args = [
    ...QUIET,
    ...(webgpu
      ? ["--enable-unsafe-webgpu", ...(folder ? SOFTWARE : [])]
      : ["--disable-gpu", "--disable-features=WebGPU,WebGPUService"]),
  ];
  if (!folder) return chromium.launch({ channel: "chrome", args });
  const env = { ...process.env, LD_LIBRARY_PATH: `${folder}:${folder}/lib`, FONTCONFIG_PATH: folder };
  return chromium.launch({ executablePath: `${folder}/chromium`, args, env });
}

/** Serves the demo and runs a browser with WebGPU, for the length of a suite. */
export function servedDemo(test) {
  const demo = {};
  let server;
  test.before(async () => {
    server = start([CLI, "demo", "--port", "0"]);
    await until(() => server.output.stdout.includes("http"));
    [demo.url] = /http:\S+/.exec(server.output.stdout);
    demo.browser = await launch({ webgpu: true });
  });
  test.after(async () => {
    server.child.kill();
    await demo.browser?.close();
  });
  return demo;
}

/** The text of a file that the page offers. */
export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(`[data-file="${name}"]:visible`)]);
  return readFileSync(await download.path(), "utf8");
}

/** A page that keeps its console errors and its requests. */
export async function open(browser, url, { script, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  page.setDefaultTimeout(120_000);
  const errors = [];
  const requests = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  if (script) await page.addInitScript(script);
  await page.goto(url);
  return { page, errors, requests };
}

/** The shares of an element's pixels that have the colour of x rods, and of y rods. */
export async function rodPixels(page, selector) {
  const bytes = [...(await page.locator(selector).screenshot())];
  return page.evaluate(async (png) => {
    const image = await createImageBitmap(new Blob([new Uint8Array(png)]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const shares = { x: 0, y: 0 };
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 2] > data[i] + 70) shares.x += 4 / data.length;
      if (data[i] > data[i + 2] + 70) shares.y += 4 / data.length;
    }
    return shares;
  }, bytes);
}

export const settled = (page) => page.waitForSelector("#explore[aria-busy=false]");
export const cell = (row, column) => `#grid [aria-label="row ${row}, column ${column}"]`;
export const linkTo = (demo, model, query = "") =>
  `${demo.url}?${query}#${new URLSearchParams({ model: JSON.stringify(model) })}`;
export const modelOn = async (page) => JSON.parse(await page.inputValue("#json"));
export const particle = (name, shape) => ({
  lattice: "square",
  parameters: { z: 2 },
  particles: [{ name, shape, weight: "z" }],
});

export async function type(page, selector, text) {
  await page.fill(selector, text);
  await page.press(selector, "Enter");
}
