// Explore, for the paper's rods.

import type { Sample } from "../../paper/studies/sample.js";
import { recordsCsv } from "../../report/csv.js";
import { digits, fixed, lengthText } from "../../report/format.js";
import { warningsAt } from "../../studies/unresolved.js";
import { find, make } from "../dom.js";
import type { Explorer } from "../explorer.js";
import { rodScene } from "../scene.js";
import { phaseDiagram, phaseName } from "./diagram.js";
import type { PhaseBoundary } from "./jobs.js";

/** A longer cylinder would be too thin to see. */
const ROWS_PER_WIDTH = 4;
const USUAL_WIDTH = 12;

function showNumbers({ point, rods }: Sample): void {
  const length = point.correlationLength === null && point.gap !== null ? "too long to resolve" : lengthText(point, 4);
  find("#length").textContent = length;
  find("#density").textContent = fixed(point.density, 4);
  find("#rod-length").textContent = digits(point.meanRodLength, 4);
  const sites = (direction: string): number =>
    rods.reduce((sum, rod) => sum + (rod.direction === direction ? rod.length : 0), 0);
  const percent = Math.round((100 * sites("x")) / (sites("x") + sites("y")));
  const bar = make("div", { class: "balance" }, make("span", { style: `width: ${percent}%` }));
  find("#shares").replaceChildren(
    ...(rods.length
      ? [bar, `In this sample: ${percent}% along x, ${100 - percent}% along y`]
      : ["This sample has no rods."]),
  );
}

/** Returns the task that shows what the settings ask for. */
export function rodExplorer({ settings, runner, stage, offer }: Explorer): () => Promise<boolean> {
  const showDiagram = phaseDiagram(settings);
  let boundary: PhaseBoundary | undefined;
  return async () => {
    const values = { ...settings.values };
    const { mode, r, zi, ze, seed, backend } = values;
    const width = values.width || USUAL_WIDTH;
    const [point, rows] = [{ width, ...(mode === "full" ? { r } : { zi, ze }) }, ROWS_PER_WIDTH * width];
    const sample = await runner.run("sample", { ...point, rows, seed, backend });
    if (!sample) return false;
    stage.show(rodScene(sample));
    showNumbers(sample);
    const flags = Object.entries(point)
      .map(([name, value]) => `--${name} ${value}`)
      .join(" ");
    offer({
      warnings: warningsAt(sample.point),
      commands: [`sample ${flags} --rows ${rows} --seed ${seed} --out sample.svg`, `spectrum ${flags} --csv`],
      files: { "spectrum.csv": () => recordsCsv([sample.point]) },
    });
    boundary ??= await runner.run("boundary", null);
    if (!boundary) return false;
    find("#phase").textContent = phaseName(boundary, values, width);
    showDiagram(boundary, values);
    return true;
  };
}
