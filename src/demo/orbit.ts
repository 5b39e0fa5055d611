// A camera that turns the cylinder, by pointer or by arrow keys.

import { mat4 } from "gl-matrix";

const FIELD_OF_VIEW = 0.4;
const RADIANS_PER_PIXEL = 0.01;
const KEY_PIXELS: Record<string, [number, number]> = {
  ArrowLeft: [-12, 0],
  ArrowRight: [12, 0],
  ArrowUp: [0, -12],
  ArrowDown: [0, 12],
};

export class Orbit {
  /** About the upright, and about the cylinder's own axis. */
  private yaw = -0.3;
  private roll = 0;

  constructor(element: HTMLElement, onChange: () => void) {
    const turn = (across: number, down: number): void => {
      this.yaw += RADIANS_PER_PIXEL * across;
      this.roll += RADIANS_PER_PIXEL * down;
      onChange();
    };
    let last = [0, 0];
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      last = [event.clientX, event.clientY];
    });
    element.addEventListener("pointermove", (event) => {
      if (!element.hasPointerCapture(event.pointerId)) return;
      turn(event.clientX - last[0], event.clientY - last[1]);
      last = [event.clientX, event.clientY];
    });
    element.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_PIXELS)) return;
      event.preventDefault();
      turn(...KEY_PIXELS[event.key]);
    });
  }

  /** From the distance at which a cylinder of this length fills the picture's width. */
  matrices(length: number, aspect: number): { view: mat4; viewProjection: mat4 } {
    const distance = (0.57 * length) / (Math.tan(FIELD_OF_VIEW / 2) * aspect);
    const view = mat4.fromTranslation(mat4.create(), [0, 0, -distance]);
    mat4.rotateZ(view, view, 0.14);
    mat4.rotateY(view, view, this.yaw);
    mat4.rotateX(view, view, this.roll);
    const projection = mat4.perspectiveZO(mat4.create(), FIELD_OF_VIEW, aspect, distance / 4, 2 * distance);
    return { view, viewProjection: mat4.multiply(projection, projection, view) };
  }
}
