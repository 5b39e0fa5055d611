// The demo page: three views of one model, over one set of settings.

import { findAll } from "./dom.js";
import { exploreView } from "./explore.js";
import { modelEditor } from "./model/editor.js";
import { endlessView } from "./model/endless.js";
import { modelPicker } from "./model/picker.js";
import { parameterSliders } from "./model/sliders.js";
import { transitionView } from "./model/transition.js";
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

for (const part of [
  modelPicker,
  modelEditor,
  parameterSliders,
  exploreView,
  criticalView,
  transitionView,
  endlessView,
  raceView,
])
  part(settings, subject);
