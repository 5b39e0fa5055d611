// The grid and the model's JSON, each kept in step with the other.

import type { ModelFile, ParticleFile } from "../../model/file.js";
import { fileText } from "../../model/file-text.js";
import type { Base, Offset } from "../../model/lattice.js";
import { cellsOf } from "../../model/shapes.js";
import { modelGeometry } from "../../model/unit-cell.js";
import { find, make } from "../dom.js";
import type { Settings } from "../settings.js";
import { attempt, LONGEST_MODEL, readModel, type Subject } from "../subject.js";
import { Grid } from "./grid.js";
import { normalised } from "./shapes.js";

/** Text is read once the typing pauses. */
const TYPING_DELAY = 350;
const COLUMNS = 34;

export function drawnModel(lattice: string, cells: number[][]): ModelFile {
  return { lattice, parameters: { z: 1 }, particles: [{ name: "particle", cells, weight: "z" }] };
}

/** Those that the grid can show. */
function particlesOf(file: ModelFile | undefined): ParticleFile[] {
  return (["square", "triangular"].includes(String(file?.lattice)) && file?.particles) || [];
}

function withoutContacts({ contacts }: ModelFile, name: string): Pick<ModelFile, "contacts"> {
  const kept = Object.entries(contacts ?? {}).filter(([key]) => !key.trim().split(/\s+/).includes(name));
  return contacts ? { contacts: Object.fromEntries(kept) } : {};
}

/**
 * Gives one particle these cells, or takes it out if there are none. An index past the last adds one, with an activity
 * of its own.
 */
function redrawn(
  file: ModelFile | undefined,
  lattice: string,
  index: number,
  drawn: readonly Offset[],
): ModelFile | undefined {
  const cells = normalised(drawn).map((cell) => [...cell]);
  const particles = particlesOf(file);
  if (!file || particles.length === 0) return cells.length ? drawnModel(lattice, cells) : undefined;
  const { name: _name, description: _description, strip, ...rest } = file;
  const model = { ...rest, lattice, ...(lattice === "square" && strip && { strip }) };
  if (cells.length === 0)
    return particles.length > 1 && index < particles.length
      ? { ...model, particles: particles.toSpliced(index, 1), ...withoutContacts(file, particles[index].name) }
      : undefined;
  if (index < particles.length) {
    const { shape: _shape, ...particle } = particles[index];
    return { ...model, particles: particles.with(index, { ...particle, cells }) };
  }
  let count = index + 1;
  while (Object.hasOwn(file.parameters ?? {}, `z${count}`) || particles.some(({ name }) => name === `particle${count}`))
    count++;
  return {
    ...model,
    parameters: { ...file.parameters, [`z${count}`]: 1 },
    particles: [...particles, { name: `particle${count}`, cells, weight: `z${count}` }],
  };
}

export function modelEditor(settings: Settings, subject: Subject): void {
  const text = find<HTMLTextAreaElement>("#json");
  const [lattice, particle] = ["#lattice", "#particle"].map((selector) => find<HTMLSelectElement>(selector));
  const grid = new Grid(find("#grid"), () => draw());
  /** Whichever made the change that is under way keeps what the visitor put in it. */
  let source: "grid" | "text" | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const hint = (): void => {
    const verb = particlesOf(subject.model?.file).length
      ? "Draw the particle here."
      : "Drawing here starts a new model.";
    find("#grid-hint").textContent = grid.cells.length ? "" : `${verb} Until then, the model stays as it is.`;
  };
  const complain = (message: string): void => {
    find("#json-problem").textContent = message;
    text.setAttribute("aria-invalid", String(message !== ""));
  };
  const submit = (json: string, from: typeof source): void => {
    const model = attempt(() => readModel(json));
    complain(typeof model === "string" ? `${model}. The last good model stays in force.` : "");
    if (typeof model === "string") return;
    source = from;
    subject.revise(model.file, from !== "text" && particlesOf(subject.model?.file).length === 0);
    source = undefined;
  };
  const showParticle = (): void => {
    const own = particlesOf(subject.model?.file)[particle.selectedIndex];
    grid.show(lattice.value as Base, own ? cellsOf(own) : []);
    hint();
  };
  const draw = (): void => {
    const { cells } = grid;
    const file = redrawn(subject.model?.file, lattice.value, particle.selectedIndex, cells);
    if (file) submit(JSON.stringify(file), cells.length ? "grid" : undefined);
    hint();
  };

  lattice.addEventListener("change", () => {
    const own = particlesOf(subject.model?.file);
    if (own.length) particle.selectedIndex = Math.min(particle.selectedIndex, own.length - 1);
    showParticle();
    draw();
  });
  particle.addEventListener("change", showParticle);
  find("#clear").addEventListener("click", () => {
    grid.show(lattice.value as Base, []);
    draw();
  });
  text.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => submit(text.value, "text"), TYPING_DELAY);
  });
  settings.watch(["model"], () => {
    const file = subject.model?.file;
    const names = particlesOf(file).map(({ name }) => name);
    const index = source ? Math.max(0, Math.min(particle.selectedIndex, names.length - 1)) : 0;
    particle.replaceChildren(
      ...[...names, names.length ? "another…" : "a new model"].map((name) => make("option", {}, name)),
    );
    particle.selectedIndex = index;
    complain(subject.problems.model);
    if (source !== "text") {
      clearTimeout(timer);
      text.value = file ? fileText(file, COLUMNS) : settings.values.model.slice(0, 2 * LONGEST_MODEL);
    }
    if (source === "grid") return;
    lattice.value = file ? modelGeometry(file).base : "square";
    showParticle();
  });
}
