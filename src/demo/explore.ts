// Explore: a true equilibrium sample that follows the controls.

import { find, findAll } from "./dom.js";
import { modelExplorer } from "./model/explore.js";
import { rodExplorer } from "./rods/explore.js";
import { Runner } from "./runner.js";
import type { Settings } from "./settings.js";
import { Stage } from "./stage.js";
import type { Subject } from "./subject.js";
import { takeawayPanel } from "./takeaway.js";

export function exploreView(settings: Settings, subject: Subject): void {
  const section = find("#explore");
  const explorer = {
    settings,
    runner: new Runner("#explore .job", "the sample"),
    stage: new Stage(settings),
    offer: takeawayPanel("#explore", settings),
  };
  const { runner, stage, offer } = explorer;
  const [ofRods, ofModel] = [rodExplorer(explorer), modelExplorer(explorer, subject)];
  let [asked, shown] = ["", ""];
  // Numbers must never pass for those of other settings than their own.
  const clear = (): void => {
    stage.show(undefined);
    offer(undefined);
    for (const element of findAll("#explore [data-result]")) element.replaceChildren();
  };
  const setBusy = (isBusy: boolean): void => {
    section.setAttribute("aria-busy", String(isBusy));
    find("#explore .takeaway").inert = isBusy;
  };
  const refresh = async (): Promise<void> => {
    const own = asked;
    const done = await (settings.values.model ? ofModel : ofRods)();
    if (runner.hasTaskWaiting) return;
    shown = done ? own : "";
    if (!done) clear();
    setBusy(false);
  };

  find("#resample").addEventListener("click", () => settings.set({ seed: (settings.values.seed % 1e9) + 1 }));
  settings.watch(["model"], () => {
    runner.cancel();
    shown = "";
    clear();
  });
  const names = ["model", "set", "mode", "width", "r", "zi", "ze", "seed", "backend"] as const;
  settings.watch([...names, "view"], () => {
    for (const group of findAll("[data-mode]")) group.hidden = group.dataset.mode !== settings.values.mode;
    const isDone = asked === shown;
    asked = JSON.stringify(names.map((name) => settings.values[name]));
    if (isDone && asked === shown) return;
    setBusy(true);
    if (settings.values.view === "explore") void runner.follow(refresh);
    else {
      runner.cancel();
      shown = "";
    }
  });
}
