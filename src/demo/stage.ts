// Shows the current sample: on the cylinder while there is a device to draw with, and flat otherwise.

import { Cylinder } from "./cylinder.js";
import { find, findAll, picture } from "./dom.js";
import { Orbit } from "./orbit.js";
import type { Scene } from "./scene.js";
import type { Settings } from "./settings.js";

const MOST_DEVICES = 4;

/** The choice of the GPU goes, also where a link makes it. */
function withoutGpu(settings: Settings): void {
  for (const option of findAll('option[value="gpu"]')) Object.assign(option, { text: "no GPU here", disabled: true });
  // The other listeners hear of the link first.
  settings.watch(["backend"], () => {
    if (settings.values.backend === "gpu") queueMicrotask(() => settings.set({ backend: "auto" }));
  });
}

export class Stage {
  private readonly canvas = find<HTMLCanvasElement>("#cylinder");
  private readonly flat = find("#flat");
  private readonly orbit = new Orbit(this.canvas, () => this.redraw());
  private cylinder: Cylinder | undefined;
  private scene: Scene | undefined;
  private devices = 0;
  private scheduled = false;

  constructor(private readonly settings: Settings) {
    settings.watch(["look"], () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(find("#stage"));
    void this.connect();
  }

  private async connect(): Promise<void> {
    this.cylinder = undefined;
    const adapter = ++this.devices <= MOST_DEVICES ? await navigator.gpu?.requestAdapter().catch(() => null) : null;
    const device = await adapter?.requestDevice().catch(() => undefined);
    const context = device && (this.canvas.getContext("webgpu") as GPUCanvasContext | null);
    if (device && context) {
      this.cylinder = new Cylinder(device, this.canvas, context);
      void device.lost.then(() => this.connect());
    } else {
      const cause = this.devices > 1 ? "The GPU device was lost" : "This browser offers no WebGPU";
      find("#device").textContent = `${cause}, so the CPU does the work and the strip is shown flat.`;
      Object.assign(find<HTMLSelectElement>('[name="look"]'), { value: "flat", disabled: true });
      withoutGpu(this.settings);
    }
    this.redraw();
  }

  show(scene: Scene | undefined): void {
    this.scene = scene;
    this.redraw();
  }

  private redraw(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame(() => {
      this.scheduled = false;
      const cylinder = this.settings.values.look === "cylinder" ? this.cylinder : undefined;
      const { scene } = this;
      this.canvas.hidden = !cylinder || !scene;
      this.flat.hidden = Boolean(cylinder) || !scene;
      if (scene && cylinder) cylinder.draw(scene, this.orbit);
      else if (scene) this.flat.replaceChildren(picture(scene.flat()));
    });
  }
}
