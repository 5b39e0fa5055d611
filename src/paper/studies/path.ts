// The paper's paths through the transition: r varies at full packing, zi at a fixed ze, or ze at a fixed zi.

import { InputError } from "../../common/errors.js";
import { range } from "../../common/range.js";
import type { Engine } from "../../engine/engine.js";
import type { Located } from "../../solve/question.js";
import { stateCount } from "../../strip/rods/counting.js";
import { type Gap, Path, pairsOf, type WidthPair } from "../../studies/critical/path.js";
import type { CriticalSetting } from "../../studies/options/critical.js";
import { betheCritical, betheEndpoint, betheFullPacking } from "../bethe.js";
import { hasPaperSectors } from "../options.js";
import { checkActivity, recordPrefix } from "../points.js";
import type { SpectrumPoint } from "../solve/result.js";
import type { Point } from "../weights.js";

export type RodEngine = Engine<Located, SpectrumPoint>;

const NARROW = { from: 3, to: 12 };
const SMALLEST_ZE = 1e-4;

function checkCriticalZe(ze: number): void {
  checkActivity("ze", ze);
  if (ze === 0) throw new InputError("at ze = 0 the transition is of first order, at zi = 1, and L/ξ has no crossing");
  if (ze < SMALLEST_ZE)
    throw new InputError(`ze must be at least ${SMALLEST_ZE}: below that, rods outgrow any strip by far`);
}

/** A gap's dimension is L/ξ, which is π X. */
export class RodPath extends Path<SpectrumPoint> {
  readonly vary: "r" | "zi" | "ze";
  readonly isLogarithmic = true;
  /** The Bethe lattice orders first, so its critical value is a start on the isotropic side. */
  readonly start: number;
  readonly reach = 0.4;
  override readonly disorder: number;
  readonly fewStates = stateCount(NARROW.to);
  override readonly unit = Math.PI;
  readonly narrowest = NARROW.from;

  /** With the activity that is fixed. At full packing neither is. */
  constructor(
    readonly ze?: number,
    readonly zi?: number,
  ) {
    super();
    if (zi !== undefined && ze !== undefined)
      throw new InputError("fix either ze or zi: the other is what is searched for");
    if (ze !== undefined) checkCriticalZe(ze);
    if (zi !== undefined) checkActivity("zi", zi);
    this.vary = ze !== undefined ? "zi" : zi !== undefined ? "ze" : "r";
    this.disorder = this.vary === "zi" ? -1 : 1;
    const start = ze !== undefined ? betheCritical(ze).zi : zi !== undefined ? betheEndpoint(zi) : betheFullPacking().r;
    if (start === undefined)
      throw new InputError(
        `at zi = ${zi} the rods are isotropic at every ze, even on the Bethe lattice, which orders first`,
      );
    this.start = start;
  }

  point(width: number, value: number): Point {
    return this.vary === "r" ? { width, r: value } : { width, zi: this.zi ?? value, ze: this.ze ?? value };
  }

  valueIn(point: SpectrumPoint): number {
    return Reflect.get(point, this.vary);
  }

  gapOf(answer: SpectrumPoint): Gap<SpectrumPoint> {
    const { width, gap, gapError, gapSlope, correlationLength, lambda2Sector } = answer;
    // Far on the isotropic side λ2 may be an even level, which says nothing about the transition.
    const state =
      gap === null
        ? "unresolved"
        : correlationLength === null
          ? "closed"
          : lambda2Sector === "odd"
            ? "open"
            : "foreign";
    return {
      ...{ answer, state, dimension: width * (gap ?? 0), error: width * (gapError ?? 0) },
      // A solve gives the gap's slope in zi or r, and none in ze.
      logSlope: this.vary === "ze" ? NaN : Number(gapSlope) / Number(gap),
      ...{ momenta: ["0"], isTrackable: false, radius: 0 },
    };
  }

  mayBreakSymmetry({ lambda2Sector }: SpectrumPoint): boolean {
    return lambda2Sector === "odd";
  }

  stored({ records }: RodEngine, width: number): SpectrumPoint[] {
    const name = this.vary === "ze" ? "ze=" : recordPrefix(this.ze);
    const points = records?.store.list<SpectrumPoint>({ width, name }) ?? [];
    return points.filter((point) => this.zi === undefined || Reflect.get(point, "zi") === this.zi);
  }

  /** At a fixed zi near 1, narrow strips may not cross at all. */
  override scouts(width: number): WidthPair[] {
    return this.vary === "ze" ? [] : pairsOf(range(NARROW.from, Math.min(width, NARROW.to)));
  }
}

/** `vary` may say what the activities imply. */
export function rodPath({ ze, zi, vary }: Pick<CriticalSetting, "ze" | "zi" | "vary">): RodPath {
  const path = new RodPath(ze, zi);
  if (vary !== undefined && vary !== path.vary)
    throw new InputError(`with these activities ${path.vary} varies, not ${vary}; to choose freely, take --model rods`);
  return path;
}

/** Whether the search is the paper's own, for which its kernels are tuned and its bars are calibrated. */
export function isPaperSearch(
  options: Pick<CriticalSetting, "between" | "levels" | "class" | "momentum" | "mirror">,
): boolean {
  const { between, levels, class: assumed = "ising" } = options;
  return hasPaperSectors(options) && between === undefined && levels === 1 && assumed.toLowerCase() === "ising";
}
