// Explore, for a model: its sample, occupancies and leading levels.

import { describeBackend } from "../../backends/backend.js";
import { recordsCsv } from "../../report/csv.js";
import { columnsOf, fixed, freeEnergyText, lengthText } from "../../report/format.js";
import { kindColours } from "../../report/piece-colours.js";
import { levelsTable } from "../../report/tables.js";
import { warningsAt } from "../../studies/unresolved.js";
import { find, make, tableOf } from "../dom.js";
import type { Explorer } from "../explorer.js";
import { modelScene } from "../scene.js";
import type { Subject } from "../subject.js";
import type { Glimpse } from "./jobs.js";

function showNumbers({ point, backend, sample }: Glimpse): void {
  const { width, states, freeEnergy, occupancy } = point;
  find("#free-energy").textContent = freeEnergyText(freeEnergy);
  find("#model-length").textContent = lengthText(point, 4);
  find("#strip").textContent =
    `Width ${width}, with ${states.toLocaleString("en")} states, on ${describeBackend(backend)}. ${typeof sample === "string" ? sample : ""}`;
  const colours = kindColours(Object.keys(occupancy));
  const rows = Object.entries(occupancy).map(([kind, share], i) => {
    const bar = make("span");
    Object.assign(bar.style, { width: `${100 * (share ?? 0)}%`, background: colours[i] });
    return make("li", {}, make("bdi", {}, kind), make("span", { class: "bar" }, bar), fixed(share, 6));
  });
  find("#occupancy").replaceChildren(...rows);
}

/** Returns the task that shows what the settings ask for. */
export function modelExplorer({ settings, runner, stage, offer }: Explorer, subject: Subject): () => Promise<boolean> {
  return async () => {
    const { asked, files } = subject;
    const { width, seed, backend } = settings.values;
    if (!asked) {
      runner.say("There is no result until the model's text is mended.", true);
      return false;
    }
    const modelFlags = subject.flags();
    let seen: Glimpse | undefined;
    const result = await runner.run("explore", { ...asked, width, seed, backend }, (glimpse) => {
      seen = glimpse;
      stage.show(typeof glimpse.sample === "string" ? undefined : modelScene(glimpse.sample));
      showNumbers(glimpse);
    });
    if (!result || !seen) return false;
    const { point, sample } = seen;
    const flags = `${modelFlags} --width ${point.width}`;
    find("#levels").replaceChildren(tableOf(columnsOf(levelsTable(result), [-5, -4, -3, -2])));
    offer({
      warnings: result.warnings.length ? result.warnings : warningsAt(point),
      commands: [
        ...(typeof sample === "string"
          ? []
          : [`sample ${flags} --rows ${sample.rows} --seed ${seed} --out sample.svg`]),
        `spectrum ${flags} --csv`,
        `levels ${flags} --count ${result.levels.length} --csv`,
      ],
      files: {
        ...files,
        "spectrum.csv": () => recordsCsv([point], ["width"]),
        "levels.csv": () => recordsCsv(result.levels, ["width"]),
      },
    });
    return true;
  };
}
