// The row of models to choose from.

import { BUILT_IN } from "../../model/built-in.js";
import { isEmpty } from "../../model/coverage.js";
import type { ModelFile } from "../../model/file.js";
import { builtInNamed } from "../../model/load.js";
import { RODS_MODEL } from "../../paper/options.js";
import { find, make, picture } from "../dom.js";
import type { Settings } from "../settings.js";
import type { Subject } from "../subject.js";
import { drawnModel } from "./editor.js";
import { thumbnail } from "./thumbnail.js";

const FIRST_DRAWING = drawnModel("square", [
  [0, 0],
  [1, 0],
]);
const PENCIL = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 22 20" aria-hidden="true" fill="none" stroke="currentColor" stroke-linejoin="round"><path d="M4 17l1-4 9-9 3 3-9 9zM12 6l3 3M5 13l3 3"/></svg>`;

const GROUPS = ["particles", "rods", "gases", "spins"];

function groupOf({ states, rods }: ModelFile): string {
  if (!states) return rods ? "rods" : "particles";
  return Object.keys(states).some(isEmpty) ? "gases" : "spins";
}

export function modelPicker(settings: Settings, subject: Subject): void {
  const files = BUILT_IN as readonly (ModelFile & (typeof BUILT_IN)[number])[];
  const rods = files.filter(({ name }) => name === builtInNamed(RODS_MODEL)?.name);
  const choices = [
    ...rods.map((file) => ({
      key: "",
      text: "",
      label: "the paper's rods",
      about: file.description,
      svg: thumbnail(file),
    })),
    {
      key: "own",
      text: JSON.stringify(FIRST_DRAWING),
      label: "draw your own",
      about: "Draw a particle on a grid",
      svg: PENCIL,
    },
    ...files.map((file) => ({
      group: groupOf(file),
      key: file.name,
      text: file.name,
      label: file.name,
      about: file.description,
      svg: thumbnail(file),
    })),
  ];
  const currentKey = (): string => (settings.values.model === "" || subject.isBuiltIn ? settings.values.model : "own");
  let drawing = choices[1].text;
  const buttons = choices.map(({ key, text, label, about, svg }) => {
    const button = make("button", { type: "button", title: about, "data-model": key }, picture(svg), label);
    button.addEventListener("click", () => {
      if (key !== currentKey()) subject.choose(key === "own" ? drawing : text);
      if (key === "own") settings.set({ view: "explore" });
    });
    return button;
  });
  const row = find("#models");
  const groups = choices.map((choice) => ("group" in choice ? choice.group : ""));
  const within = (group: string): HTMLElement[] => buttons.filter((_, i) => groups[i] === group);
  row.replaceChildren(
    ...within(""),
    ...GROUPS.flatMap((group) => [make("span", { class: "group" }, group), ...within(group)]),
  );
  settings.watch(["model"], () => {
    // A drawing outlasts a look at another model.
    if (currentKey() === "own" && subject.model) drawing = settings.values.model;
    for (const button of buttons) {
      const isCurrent = button.dataset.model === currentKey();
      button.setAttribute("aria-pressed", String(isCurrent));
      const { offsetLeft, offsetWidth } = button;
      if (isCurrent)
        row.scrollLeft = Math.min(offsetLeft, Math.max(row.scrollLeft, offsetLeft + offsetWidth - row.clientWidth));
    }
    const file = subject.model?.file;
    find("#about").textContent = (file?.description ?? file?.name ?? "Your own model").slice(0, 200);
  });
}
