// The curves of X along one parameter, which fill in by themselves, and a close-up of their crossing.

import { recordsCsv } from "../../report/csv.js";
import { values } from "../../studies/options/values.js";
import { warningsAt } from "../../studies/unresolved.js";
import { chartPanel, find, make, onChartClick } from "../dom.js";
import { Panel } from "../panel.js";
import type { Settings } from "../settings.js";
import type { Subject } from "../subject.js";
import type { Takeaway } from "../takeaway.js";
import { type Crossing, type Curves, curvesChart, nearestCrossing } from "./curves.js";
import { rangeOf, scaleOf } from "./scale.js";

const POINTS = { whole: 25, closeUp: 13 };
/** The sample comes first, and a drawing may not be finished yet. */
const DELAY = 700;

export class CrossingView {
  private readonly show = chartPanel(find("#model-curves"));
  private readonly zoom = find<HTMLInputElement>("#zoom");
  private readonly panel: Panel;
  private curves: Curves | undefined;
  /** The same, round their crossing. */
  private closeUp: Curves | undefined;
  /** Once the curves are whole. */
  private takeaway: Takeaway | undefined;
  private transitions: readonly number[] = [];
  /** Set once the curves are on their way. */
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    settings: Settings,
    private readonly subject: Subject,
  ) {
    this.panel = new Panel(settings, {
      selector: "#crossing-part",
      name: "the curves",
      inputs: () => subject.path,
      clear: () => {
        clearTimeout(this.timer);
        [this.curves, this.closeUp, this.takeaway, this.timer] = [undefined, undefined, undefined, undefined];
      },
    });
    const choice = find<HTMLSelectElement>("#vary");
    choice.addEventListener("change", () => settings.set({ vary: choice.value }));
    settings.watch(["model", "vary"], () => {
      choice.replaceChildren(...Object.keys(subject.parameters).map((name) => make("option", {}, name)));
      choice.value = subject.vary ?? "";
    });
    this.zoom.addEventListener("change", () => this.redraw());
    onChartClick(find("#model-curves"), (x) => this.goTo(x));
    settings.watch(["model", "set", "vary", "view"], () => {
      const { runner } = this.panel;
      if (settings.values.view !== "race") this.timer ??= setTimeout(() => runner.follow(() => this.trace()), DELAY);
      this.redraw();
    });
  }

  /** Of a search along the same path. */
  mark(transitions: readonly number[]): void {
    this.transitions = transitions;
    this.redraw();
  }

  private get crossing(): Crossing | undefined {
    return this.curves && nearestCrossing(this.curves, this.subject.parameters[this.curves.vary]);
  }

  private get shown(): Curves | undefined {
    return (this.zoom.checked && this.closeUp) || this.curves;
  }

  private get outcome(): string {
    const { curves, crossing, subject } = this;
    if (subject.model && !subject.vary) return "The model has no parameter to vary.";
    if (!curves || !this.takeaway) return "";
    if (crossing)
      return `The widest curves cross between ${curves.vary} = ${crossing.bracket.map((end) => Number(end.toPrecision(2))).join(" and ")}. The search tells whether that holds as the strips widen.`;
    return new Set(curves.points.map(({ width }) => width)).size < 2
      ? "Only one width of this model fits a browser, and a crossing needs two."
      : "The widest curves do not cross here: there may be no transition, or the strips may be too narrow to show it.";
  }

  private redraw(): void {
    const { shown } = this;
    this.zoom.disabled = !this.closeUp;
    this.show(shown && curvesChart(shown, this.subject.parameters[shown.vary], this.transitions));
    find("#crossing").textContent = this.outcome;
  }

  /** Solves the points, and offers them under this name. Tells whether it got to the end. */
  private async fill({ vary, scale, points }: Curves, count: number, file: string): Promise<boolean> {
    const { subject, panel } = this;
    if (!subject.asked) return false;
    const range = rangeOf(scale, count);
    const input = { ...subject.asked, vary, values: values(range, vary, () => undefined) };
    const widths = await panel.runner.run("curves", input, (point) => {
      points.push(point);
      this.redraw();
    });
    if (!widths) return false;
    const { commands = [], files = subject.files, warnings = [] } = this.takeaway ?? {};
    const lacking = points.flatMap((point) => warningsAt(point));
    const missing = lacking.length + count * widths.length - points.length;
    this.takeaway = {
      warnings: [
        ...warnings,
        ...(missing ? [`${missing} points of ${file} have no X${lacking.length ? `. At ${lacking[0]}` : ""}`] : []),
      ],
      commands: [...commands, `spectrum ${subject.flags(vary)} --set ${vary}=${range} --widths ${widths} --csv`],
      files: { ...files, [file]: () => recordsCsv(points, ["width"]) },
    };
    panel.offer(this.takeaway);
    this.redraw();
    return true;
  }

  private async trace(): Promise<void> {
    const { model, vary } = this.subject;
    if (!model || !vary) return;
    const curves = { vary, scale: scaleOf(model, vary), points: [] };
    this.curves = curves;
    const crossing = (await this.fill(curves, POINTS.whole, "curves.csv")) && this.crossing;
    if (!crossing) return;
    const [low, high] = crossing.between;
    this.closeUp = { vary, scale: { ...curves.scale, low, high }, points: [], top: 2 * crossing.dimension };
    await this.fill(this.closeUp, POINTS.closeUp, "close-up.csv");
  }

  private goTo(x: number): void {
    const { vary, scale } = this.shown ?? {};
    if (vary && scale && x >= scale.low && x <= scale.high) this.subject.setParameter(vary, Number(x.toPrecision(3)));
  }
}
