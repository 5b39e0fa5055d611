// A model's transition: the curves of X, which fill in by themselves, and the verdict of `phases`.

import { recordsCsv } from "../../report/csv.js";
import { phasesCsv, phasesTables, transitionText, verdictLines } from "../../report/phases-views.js";
import { values } from "../../studies/options/values.js";
import { chartPanel, find, make, onChartClick, showTable } from "../dom.js";
import { Runner } from "../runner.js";
import type { Settings } from "../settings.js";
import type { Subject } from "../subject.js";
import { type Takeaway, takeawayPanel } from "../takeaway.js";
import { type Crossing, type Curves, curvesChart, nearestCrossing } from "./curves.js";
import { scaleOf } from "./scale.js";

const POINTS = { whole: 25, closeUp: 13 };
/** The sample comes first, and a drawing may not be finished yet. */
const DELAY = 700;

class Transition {
  private readonly runner = new Runner("#transition .job");
  private readonly show = chartPanel(find("#model-curves"));
  private readonly offer: (content: Takeaway | undefined) => void;
  private readonly button = find<HTMLButtonElement>("#locate");
  private readonly zoom = find<HTMLInputElement>("#zoom");
  private curves: Curves | undefined;
  /** The same, round their crossing. */
  private closeUp: Curves | undefined;
  /** Once the curves are whole. */
  private takeaway: Takeaway | undefined;
  private critical: number | undefined;
  /** What the curves are of. */
  private key = "";
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly subject: Subject,
  ) {
    this.offer = takeawayPanel("#transition .takeaway", settings);
  }

  private get crossing(): Crossing | undefined {
    return this.curves && nearestCrossing(this.curves, this.subject.parameters[this.curves.vary]);
  }

  private get shown(): Curves | undefined {
    return (this.zoom.checked && this.closeUp) || this.curves;
  }

  redraw(): void {
    const { curves, crossing, shown } = this;
    this.zoom.disabled = !this.closeUp;
    this.show(shown && curvesChart(shown, this.subject.parameters[shown.vary], this.critical));
    const widths = new Set(curves?.points.map(({ width }) => width));
    const outcome = crossing
      ? `The widest curves cross between ${curves?.vary} = ${crossing.bracket.map((end) => Number(end.toPrecision(2))).join(" and ")}. The search tells whether that holds as the strips widen.`
      : widths.size < 2
        ? "Only one width of this model fits a browser, and a crossing needs two."
        : "The widest curves do not cross here: there may be no transition, or the strips may be too narrow to show it.";
    find("#crossing").textContent = this.takeaway ? outcome : "";
  }

  /** The curves do not depend on the value of the parameter that they run along. */
  update(): void {
    const { model, vary, parameters } = this.subject;
    const { view } = this.settings.values;
    const key = JSON.stringify([
      this.settings.values.model,
      vary,
      { ...parameters, [String(vary)]: 0 },
      view === "race",
    ]);
    if (key !== this.key) {
      this.key = key;
      this.runner.cancel(model && !vary ? "The model has no parameter to vary." : "");
      this.curves = model && vary ? { vary, scale: scaleOf(model, vary), points: [] } : undefined;
      [this.closeUp, this.takeaway] = [undefined, undefined];
      this.button.disabled = true;
      this.forgetAnswer();
      clearTimeout(this.timer);
      if (view !== "race") this.timer = setTimeout(() => this.runner.follow(() => this.trace()), DELAY);
    }
    this.redraw();
  }

  /** Solves the points, and offers them under this name. Tells whether it got to the end. */
  private async fill({ vary, scale, points }: Curves, count: number, file: string): Promise<boolean> {
    const { subject } = this;
    if (!subject.asked) return false;
    // The values are those that the command makes of its range.
    const range = `${scale.low}..${scale.high}:${count}${scale.log ? ":log" : ""}`;
    const input = { ...subject.asked, vary, values: values(range, vary, () => undefined) };
    const widths = await this.runner.run("curves", input, (point) => {
      points.push(point);
      this.redraw();
    });
    if (!widths) return false;
    const { commands = [], files = subject.files } = this.takeaway ?? {};
    this.takeaway = {
      commands: [...commands, `spectrum ${subject.flags(vary)} --set ${vary}=${range} --widths ${widths} --csv`],
      files: { ...files, [file]: () => recordsCsv(points, ["width"]) },
    };
    this.offer(this.takeaway);
    return true;
  }

  private async trace(): Promise<void> {
    const { curves } = this;
    const crossing = curves && (await this.fill(curves, POINTS.whole, "curves.csv")) && this.crossing;
    if (crossing) {
      const [low, high] = crossing.between;
      this.closeUp = { ...curves, scale: { ...curves.scale, low, high }, points: [], top: 2 * crossing.dimension };
      await this.fill(this.closeUp, POINTS.closeUp, "close-up.csv");
    }
    if (curves !== this.curves) return;
    this.button.disabled = !curves;
    this.redraw();
  }

  async locate(): Promise<void> {
    const { curves, subject, runner } = this;
    if (!curves || !subject.asked) return;
    const { vary } = curves;
    const { [vary]: _, ...set } = subject.asked.set;
    const { backend, seconds } = this.settings.values;
    const verdict = find("#model-verdict");
    this.button.disabled = true;
    this.forgetAnswer();
    const result = await runner.run(
      "transition",
      { ...subject.asked, set, vary, backend, seconds: Number(seconds) },
      (transition) => verdict.replaceChildren(make("p", {}, `So far, ${transitionText(vary, transition)}`)),
    );
    if (curves !== this.curves) return;
    this.button.disabled = false;
    verdict.replaceChildren(...(result ? verdictLines(result) : []).map((line) => make("p", {}, line)));
    if (!result) return;
    const here = subject.parameters[vary];
    const placed = result.transitions.filter(({ error }) => error !== null).map(({ value }) => value);
    [this.critical] = placed.sort((a, b) => Math.abs(a - here) - Math.abs(b - here));
    this.redraw();
    const tables = phasesTables([result]);
    find("#model-limits").replaceChildren(
      ...tables.map((table) => {
        const box = make("div", { class: "table" });
        showTable(box, table);
        return box;
      }),
    );
    find("#remarks").replaceChildren(
      ...result.warnings.map((warning) => make("p", { class: "problem" }, `Warning: ${warning}.`)),
    );
    find("#model-answer").hidden = false;
    this.offer({
      commands: [
        ...(this.takeaway?.commands ?? []),
        `phases ${subject.flags(vary)} --vary ${vary} --seconds ${seconds} --csv`,
      ],
      files: { ...subject.files, ...this.takeaway?.files, "phases.csv": () => phasesCsv([result]) },
    });
  }

  /** An answer must not outlast the model that it was found for. */
  private forgetAnswer(): void {
    find("#model-answer").hidden = true;
    find("#model-verdict").replaceChildren();
    this.critical = undefined;
    this.offer(this.takeaway);
    this.redraw();
  }

  goTo(x: number): void {
    const { vary, scale } = this.shown ?? {};
    if (vary && scale && x >= scale.low && x <= scale.high) this.subject.setParameter(vary, Number(x.toPrecision(3)));
  }
}

export function transitionView(settings: Settings, subject: Subject): void {
  const transition = new Transition(settings, subject);
  const choice = find<HTMLSelectElement>("#vary");
  choice.addEventListener("change", () => settings.set({ vary: choice.value }));
  find("#zoom").addEventListener("change", () => transition.redraw());
  find("#locate").addEventListener("click", () => transition.locate());
  onChartClick(find("#model-curves"), (x) => transition.goTo(x));
  settings.watch(["model", "vary"], () => {
    choice.replaceChildren(...Object.keys(subject.parameters).map((name) => make("option", {}, name)));
    choice.value = subject.vary ?? "";
  });
  settings.watch(["model", "set", "vary", "view"], () => transition.update());
}
