// The demo page: three views of one model, over one set of settings.

import { find, findAll } from "./dom.js";
import { exploreView } from "./explore.js";
import { CrossingView } from "./model/crossing.js";
import { modelEditor } from "./model/editor.js";
import { endlessView } from "./model/endless.js";
import { modelPicker } from "./model/picker.js";
import { searchView } from "./model/search.js";
import { parameterSliders } from "./model/sliders.js";
import { raceView } from "./race.js";
import { criticalView } from "./rods/critical.js";
import { Settings } from "./settings.js";
import { Subject } from "./subject.js";

const settings = new Settings();
const subject = new Subject(settings);

for (const button of findAll("[data-view]"))
  button.addEventListener("click", () => settings.go({ view: String(button.dataset.view) }));
settings.watch(["view", "model"], () => {
  const { view, model } = settings.values;
  for (const button of findAll("[data-view]"))
    button.setAttribute("aria-current", String(button.dataset.view === view));
  for (const part of findAll("[data-in], [data-for]")) {
    const { in: views = view, for: about } = part.dataset;
    part.hidden = !views.includes(view) || about === (model ? "rods" : "model");
  }
});
// Explore shows these beside the text and the sliders.
settings.watch(["model", "set"], () => {
  const { model, set } = subject.problems;
  find("#model-problem").textContent = model ? `${model}. Mend its text under Explore.` : set;
});

for (const part of [modelPicker, modelEditor, parameterSliders, exploreView, criticalView, endlessView, raceView])
  part(settings, subject);
searchView(settings, subject, new CrossingView(settings, subject));
