// A slider and a field for each parameter of the model.

import { number } from "../../studies/options/values.js";
import { find, make } from "../dom.js";
import type { Settings } from "../settings.js";
import { attempt, type Subject } from "../subject.js";
import { placeOn, scaleOf, valueOn } from "./scale.js";

export function parameterSliders(settings: Settings, subject: Subject): void {
  const problem = find("#parameter-problem");
  let updates: (() => void)[] = [];
  settings.watch(["model"], () => {
    const { model } = subject;
    updates = [];
    const rows = (model?.variables ?? []).flatMap((name) => {
      if (!model) return [];
      const scale = scaleOf(model, name);
      const slider = make("input", { type: "range", min: 0, max: 1, step: 0.005, "aria-label": name });
      const field = make("input", {
        inputmode: "decimal",
        "data-parameter": name,
        "aria-label": `${name}, as a number`,
      });
      const update = (): void => {
        const value = subject.parameters[name];
        [slider.value, field.value] = [String(placeOn(scale, value)), String(value)];
        slider.setAttribute("aria-valuetext", String(value));
        field.removeAttribute("aria-invalid");
        problem.textContent = subject.problems.set;
      };
      slider.addEventListener("input", () =>
        subject.setParameter(name, Number(valueOn(scale, slider.valueAsNumber).toPrecision(4))),
      );
      field.addEventListener("change", () => {
        const value = attempt(() => number(field.value, name));
        if (typeof value === "number") {
          subject.setParameter(name, value);
          update();
        } else {
          field.setAttribute("aria-invalid", "true");
          problem.textContent = `${value}; ${subject.parameters[name]} is used.`;
        }
      });
      updates.push(update);
      return make("label", { class: "slider" }, make("i", {}, name), slider, field);
    });
    find("#parameters").replaceChildren(...rows);
  });
  settings.watch(["model", "set"], () => {
    problem.textContent = subject.problems.set;
    for (const update of updates) update();
  });
}
