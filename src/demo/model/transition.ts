// A model's transition: the curves of X, which fill in by themselves, and `critical` where they cross.

import { values } from "../../library/values.js";
import {
  criticalRemarks,
  modelCrossingRecords,
  modelCrossingTable,
  modelLimitTable,
} from "../../report/critical-tables.js";
import { recordsCsv } from "../../report/csv.js";
import { columnsOf } from "../../report/format.js";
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
    const { vary, scale } = curves;
    const { backend, widest } = this.settings.values;
    const between = this.crossing?.between ?? [scale.low, scale.high];
    this.button.disabled = true;
    this.forgetAnswer();
    const result = await runner.run("transition", { ...subject.asked, vary, between, widest, backend });
    if (curves !== this.curves) return;
    this.button.disabled = false;
    this.critical = result?.critical.error ? result.critical.value : undefined;
    this.redraw();
    if (!result) return;
    showTable(find("#model-limits"), modelLimitTable(result));
    showTable(find("#model-crossings"), columnsOf(modelCrossingTable(result), [0, 1, 2, 3, 4]));
    find("#remarks").replaceChildren(
      ...(this.critical === undefined
        ? [make("p", {}, "Without an error bar, this is no evidence of a transition.")]
        : []),
      ...result.warnings.map((warning) => make("p", { class: "problem" }, `Warning: ${warning}.`)),
      make("p", { class: "note" }, criticalRemarks(result).join(" ")),
    );
    find("#model-answer").hidden = false;
    const command = `critical ${subject.flags(vary)} --vary ${vary} --between ${between.join("..")} --widths ${result.widths} --csv`;
    this.offer({
      commands: [...(this.takeaway?.commands ?? []), command],
      files: {
        ...subject.files,
        ...this.takeaway?.files,
        "critical.csv": () => recordsCsv(modelCrossingRecords(result)),
      },
    });
  }

  /** An answer must not outlast the widths that it was found on. */
  forgetAnswer(): void {
    find("#model-answer").hidden = true;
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
  settings.watch(["widest"], () => transition.forgetAnswer());
}
