// A patch of lattice to draw a particle on, by mouse, touch or keyboard.

import { type Base, inPlane, type Offset } from "../../model/lattice.js";
import { MODEL_LIMITS } from "../../model/limits.js";
import { make } from "../dom.js";
import { patch, placements } from "./shapes.js";

const SMALLEST = 6;

export class Grid {
  private sites: Offset[] = [];
  private buttons: HTMLButtonElement[] = [];
  private size = SMALLEST;
  /** While a pointer is down, whether it fills or empties the cells that it passes. */
  private filling: boolean | undefined;

  constructor(
    private readonly element: HTMLElement,
    onDraw: () => void,
  ) {
    const paint = ({ clientX, clientY }: PointerEvent): void => {
      const under = document.elementFromPoint(clientX, clientY);
      const button = this.buttons.find((each) => each === under);
      if (!button) return;
      this.filling ??= !this.isFilled(button);
      button.setAttribute("aria-pressed", String(this.filling));
    };
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      element.setPointerCapture(event.pointerId);
      paint(event);
    });
    element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && paint(event));
    element.addEventListener("lostpointercapture", () => {
      if (this.filling !== undefined) onDraw();
      this.filling = undefined;
    });
    // A click without a pointer comes from Space, Enter or a screen reader.
    element.addEventListener("click", ({ detail, target }) => {
      const button = this.buttons.find((each) => each === target);
      if (detail !== 0 || !button) return;
      button.setAttribute("aria-pressed", String(!this.isFilled(button)));
      onDraw();
    });
    element.addEventListener("keydown", (event) => this.move(event));
  }

  private isFilled(button: Element): boolean {
    return button.getAttribute("aria-pressed") === "true";
  }

  /** One cell at a time is in the order of tabs, and the arrows lead to the others. */
  private move(event: KeyboardEvent): void {
    const step = new Map([
      ["ArrowLeft", -1],
      ["ArrowRight", 1],
      ["ArrowUp", -this.size],
      ["ArrowDown", this.size],
    ]).get(event.key);
    if (!step) return;
    event.preventDefault();
    const next = this.buttons[this.buttons.indexOf(event.target as HTMLButtonElement) + step];
    if (!next) return;
    for (const button of this.buttons) button.tabIndex = button === next ? 0 : -1;
    next.focus();
  }

  get cells(): Offset[] {
    return this.sites.filter((_, i) => this.isFilled(this.buttons[i]));
  }

  /** Shows these cells in the middle of a patch that holds them. */
  show(lattice: Base, cells: readonly Offset[]): void {
    this.size = SMALLEST;
    while (this.size < 2 * MODEL_LIMITS.extent && cells.length && !placements(cells, patch(lattice, this.size)).length)
      this.size++;
    this.sites = patch(lattice, this.size);
    const middle = (own: readonly Offset[], axis: number): number =>
      own.reduce((sum, cell) => sum + inPlane(lattice, cell)[axis], 0) / own.length;
    const centre = [0, 1].map((axis) => middle(this.sites, axis));
    const offCentre = (own: readonly Offset[]): number =>
      Math.hypot(...centre.map((aim, axis) => middle(own, axis) - aim));
    const [centred] = placements(cells, this.sites).sort((p, q) => offCentre(p) - offCentre(q));
    const filled = new Set(centred?.map(String));
    const unit = 100 / (this.size + (lattice === "square" ? 0 : 0.5));
    const lift = (100 - unit * (1 + inPlane(lattice, this.sites[0])[1])) / 2;
    this.buttons = this.sites.map((site, i) => {
      const [x, y] = inPlane(lattice, site);
      const button = make("button", {
        type: "button",
        tabindex: i ? -1 : 0,
        "aria-pressed": String(filled.has(String(site))),
        "aria-label": `row ${1 + Math.floor(i / this.size)}, column ${1 + (i % this.size)}`,
      });

      Object.assign(button.style, {
        left: `${unit * x}%`,
        bottom: `${lift + unit * y}%`,
        width: `${unit}%`,
        height: `${unit}%`,
      });
      return button;
    });
    this.element.dataset.lattice = lattice;
    this.element.replaceChildren(...this.buttons);
  }
}
