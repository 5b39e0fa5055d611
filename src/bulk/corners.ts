// The corner transfer matrices of one tensor from one start: their layout, and the programs that sweep and measure them.

import { noise } from "../linalg/start.js";
import { type Environment, Layout, resized } from "./environment.js";
import { Meter } from "./measure.js";
import type { Method } from "./methods.js";
import type { Start } from "./starts.js";
import { type Sweep, sweepOf } from "./sweep.js";
import { symmetryGroup } from "./symmetry.js";
import type { Automorphism } from "./tensor/automorphisms.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

/** The largest entry of the noise, where a corner or an edge has a norm of about 1. */
const NOISE = 0.1;
/** The averages from a half cut need values that lie further down than the square roots of a full cut's. */
const HALF_FLOOR = 0.625;

export class Corners {
  readonly layout: Layout;
  readonly sweep: Sweep;
  private known: Meter | undefined;

  constructor(
    readonly tensor: SiteTensor,
    private readonly automorphisms: readonly Automorphism[],
    readonly start: Start,
    readonly method: Method,
  ) {
    const group = symmetryGroup(start, method.isNoisy ? [] : automorphisms);
    this.layout = new Layout(start.cell, tensor.dimensions, group);
    this.sweep = sweepOf(tensor, this.layout, method.cut);
  }

  /** The same for a tensor with other weights, which has these symmetries too. It can take over their environments. */
  on(tensor: SiteTensor): Corners {
    return new Corners(tensor, this.automorphisms, this.start, this.method);
  }

  get meter(): Meter {
    this.known ??= new Meter(this.tensor, this.layout);
    return this.known;
  }

  /** A cut's singular values to this power compare with a full cut's. */
  get power(): number {
    return this.method.cut === "half" ? 2 : 1;
  }

  /** What serves this cut as a full cut is served by `floor`. */
  floorOf(floor: number): number {
    return this.method.cut === "half" ? floor ** HALF_FLOOR : floor;
  }

  bytes(size: number): number {
    return 8 * size * size * Math.max(this.sweep.program.blocks, this.meter.program.blocks);
  }

  /** From which to sweep with blocks of this size: a smaller environment that has converged, or else the far boundary. */
  beginning(size: number, smaller: Environment | undefined): Environment {
    const environment = resized(smaller ?? this.layout.boundary(this.start), size);
    const { data } = environment;
    const entries = size * size;
    const old = smaller?.size ?? 0;
    const firstTracked = (this.sweep.tracked[0][0] >> 1) * entries;
    for (let at = firstTracked; at < data.length; at++) if (at % size >= old) data[at] = noise(at);
    for (let at = 0; this.method.isNoisy && at < firstTracked; at++) {
      if (Math.max(at % size, Math.floor(at / size) % size) >= Math.max(1, old)) data[at] = NOISE * (0.5 + noise(at));
    }
    return environment;
  }
}
