// The row of models to choose from.

import { BUILT_IN } from "../../model/built-in.js";
import { isEmpty } from "../../model/coverage.js";
import type { ModelFile } from "../../model/file.js";
import { builtInNamed } from "../../model/load.js";
import { RODS_MODEL } from "../../paper/options.js";
import { find, findAll, make, picture } from "../dom.js";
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

interface Choice {
  /** Of the model. */
  text: string;
  /** For scripts to find it by. */
  key: string;
  label: string;
  about: string;
  svg: string;
}

export function modelPicker(settings: Settings, subject: Subject): void {
  const files = BUILT_IN as readonly (ModelFile & (typeof BUILT_IN)[number])[];
  const buttonOf = ({ text, key, label, about, svg }: Choice): HTMLButtonElement => {
    const button = make("button", { type: "button", title: about, "data-model": key }, picture(svg), label);
    button.value = text;
    button.addEventListener("click", () => {
      if (button.value !== settings.values.model) subject.choose(button.value);
      if (svg === PENCIL) settings.set({ view: "explore" });
    });
    return button;
  };
  const builtIn = (file: (typeof files)[number], text: string, label: string): HTMLButtonElement =>
    buttonOf({ text, key: text, label, about: file.description, svg: thumbnail(file) });
  const rods = files.filter(({ name }) => name === builtInNamed(RODS_MODEL)?.name);
  // The first of the visitor's own models is the drawing, which is there from the start.
  subject.own.unshift({ text: JSON.stringify(FIRST_DRAWING), name: undefined });
  const own = [
    buttonOf({ text: "", key: "own", label: "draw your own", about: "Draw a particle on a grid", svg: PENCIL }),
  ];
  const row = find("#models");
  row.replaceChildren(
    ...rods.map((file) => builtIn(file, "", "the paper's rods")),
    ...own,
    ...GROUPS.flatMap((group) => [
      make("span", { class: "group" }, group),
      ...files.filter((file) => groupOf(file) === group).map((file) => builtIn(file, file.name, file.name)),
    ]),
  );
  settings.watch(["model"], () => {
    for (const [i, { text, name }] of subject.own.entries()) {
      if (!own[i]) {
        own.push(buttonOf({ text, key: `own-${i}`, label: "your model", about: "A model of your own", svg: PENCIL }));
        own[i - 1].after(own[i]);
      }
      own[i].value = text;
      if (i) own[i].lastChild?.replaceWith(`your ${name?.slice(0, 24) ?? `model ${i}`}`);
    }
    const buttons = findAll<HTMLButtonElement>("#models button");
    const current = buttons.find(({ value }) => value === settings.values.model);
    for (const button of buttons) button.setAttribute("aria-pressed", String(button === current));
    if (current) {
      const { offsetLeft, offsetWidth } = current;
      row.scrollLeft = Math.min(offsetLeft, Math.max(row.scrollLeft, offsetLeft + offsetWidth - row.clientWidth));
    }
    const file = subject.model?.file;
    find("#about").textContent = (file?.description ?? file?.name ?? "Your own model").slice(0, 200);
  });
}
