// The search for a model's transitions: the verdict of `phases`, as it becomes known.

import { phasesCsv, phasesTables, verdictLines } from "../../report/phases-views.js";
import type { PhasesResult } from "../../studies/phases/result.js";
import { find, make, tableOf, transposed } from "../dom.js";
import { Panel } from "../panel.js";
import { MOST_EFFORT, type Settings } from "../settings.js";
import type { Subject } from "../subject.js";
import type { CrossingView } from "./crossing.js";

/** A closer look takes at least so many times the effort. */
const CLOSER = 3;

export function searchView(settings: Settings, subject: Subject, crossing: CrossingView): void {
  const [start, closer] = ["#locate", "#closer"].map((selector) => find<HTMLButtonElement>(selector));
  let nextEffort = 0;
  const show = (result: PhasesResult | undefined, isFinal: boolean = false): void => {
    const lines = result ? [...(isFinal ? [] : ["So far:"]), ...verdictLines(result)] : [];
    find("#model-verdict").replaceChildren(...lines.map((line) => make("p", {}, line)));
    // The regions come first. The other tables have many columns and few rows, and fit a phone only when turned.
    const [regions, ...others] = result ? phasesTables([result]).reverse() : [];
    const tables = regions ? [regions, ...(isFinal ? others.reverse().map(transposed) : [])] : [];
    find("#model-answer").replaceChildren(...tables.map(tableOf));
    crossing.mark(result?.transitions.filter(({ order }) => order !== "undecided").map(({ value }) => value) ?? []);
    const further = isFinal ? result?.further : undefined;
    nextEffort = Math.min(MOST_EFFORT, Math.max(CLOSER * settings.values.effort, further?.effort ?? 0));
    find("#further").hidden = !further || nextEffort === settings.values.effort;
    find("#further span").textContent = further ? `More effort would ${further.would}.` : "";
  };
  const panel = new Panel(settings, {
    selector: "#search",
    name: "the search for transitions",
    buttons: [start, closer],
    inputs: () => subject.path && [subject.path, settings.values.effort],
    clear: () => show(undefined),
  });
  const search = async (): Promise<void> => {
    const { path } = subject;
    const { backend, effort } = settings.values;
    const result = path && (await panel.run("phases", { ...path, backend, effort }, show));
    if (!path || !result) return;
    show(result, true);
    panel.offer({
      warnings: result.warnings,
      commands: [`phases ${subject.flags(path.vary)} --vary ${path.vary} --effort ${effort} --csv`],
      files: { ...subject.files, "phases.csv": () => phasesCsv([result]) },
    });
  };
  start.addEventListener("click", search);
  closer.addEventListener("click", () => {
    settings.set({ effort: nextEffort });
    void search();
  });
}
