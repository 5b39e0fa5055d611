// The grid and the model's JSON, each kept in step with the other.

import type { ModelFile, ParticleFile } from "../../model/file.js";
import { fileText } from "../../model/file-text.js";
import type { Base, Offset } from "../../model/lattice.js";
import { cellsOf } from "../../model/shapes.js";
import { modelGeometry } from "../../model/unit-cell.js";
import { find, findAll, make } from "../dom.js";
import type { Settings } from "../settings.js";
import type { Subject } from "../subject.js";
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
  /** What the grid draws on. A drawing that is refused may be on its way to one that is not, so it stays. */
  let file: ModelFile | undefined;
  /** Set while there is text that has not been read. */
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** Drawing would overwrite a text that the grid cannot show. */
  const isLocked = (): boolean => !file && text.value.trim() !== "";
  const hint = (): void => {
    const verb = particlesOf(file).length ? "Draw the particle here." : "Drawing here starts a new model.";
    const empty = grid.cells.length ? "" : `${verb} Until then, the model stays as it is.`;
    find("#grid-hint").textContent = isLocked() ? "To draw, mend the text or empty it." : empty;
    for (const part of findAll("#grid, #editor .row")) part.inert = isLocked();
  };
  const submit = (json: string, from: typeof source, isAnother: boolean): void => {
    source = from;
    subject.revise(json, isAnother);
    source = undefined;
  };
  const readText = (): void => {
    clearTimeout(timer);
    timer = undefined;
    submit(text.value, "text", false);
  };
  const showParticle = (): void => {
    const own = particlesOf(file)[particle.selectedIndex];
    grid.show(lattice.value as Base, own ? cellsOf(own) : []);
    hint();
  };
  const draw = (): void => {
    if (timer !== undefined) readText();
    if (isLocked()) return;
    const { cells } = grid;
    const isAnother = file !== undefined && particlesOf(file).length === 0;
    const drawn = redrawn(file, lattice.value, particle.selectedIndex, cells);
    file = drawn ?? file;
    if (drawn) submit(fileText(drawn, COLUMNS), cells.length ? "grid" : undefined, isAnother);
    hint();
  };

  lattice.addEventListener("change", () => {
    const own = particlesOf(file);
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
    timer = setTimeout(readText, TYPING_DELAY);
  });
  text.addEventListener("blur", () => timer !== undefined && readText());
  settings.watch(["model"], () => {
    file = subject.model?.file ?? (source === "grid" ? file : undefined);
    const names = particlesOf(file).map(({ name }) => name);
    const index = source ? Math.max(0, Math.min(particle.selectedIndex, names.length - 1)) : 0;
    particle.replaceChildren(
      ...[...names, names.length ? "another…" : "a new model"].map((name) => make("option", {}, name)),
    );
    particle.selectedIndex = index;
    find("#json-problem").textContent = subject.problems.model;
    text.setAttribute("aria-invalid", String(subject.problems.model !== ""));
    if (source !== "text") {
      clearTimeout(timer);
      timer = undefined;
      text.value = file ? fileText(file, COLUMNS) : settings.values.model;
    }
    if (source === "grid") return;
    lattice.value = file ? modelGeometry(file).base : "square";
    showParticle();
  });
}
