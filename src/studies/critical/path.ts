// A path is a model with one parameter that varies. This is all that a search or a scan needs to know of one.

import type { Engine } from "../../engine/engine.js";
import type { Sample } from "../../scaling/root.js";
import type { Scope } from "../../solve/model-question.js";
import type { Counted, Located } from "../../solve/question.js";

export type WidthPair = [narrow: number, wide: number];

/** The gap of one strip at one point, as a scaling dimension X or a fixed multiple of that. */
export interface Gap<Answer> {
  answer: Answer;
  /**
   * `open`: it stands out from its error. `closed`: it does not, so the order is long-ranged. `unresolved`: the level is
   * not known, and `dimension` is only a lower bound. `foreign`: the level is known to belong to the disordered phase.
   */
  state: "open" | "closed" | "unresolved" | "foreign";
  dimension: number;
  error: number;
  /** ∂ ln X / ∂x, or NaN. */
  logSlope: number;
  /** The momenta of the levels that count, as fractions of a turn, in order. */
  momenta: string[];
  /** Whether those levels can be tracked, which two degenerate ones of one sector cannot. */
  isTrackable: boolean;
  /** Within this distance in x they are sure to stay the leading ones. */
  radius: number;
}

export abstract class Path<Answer extends Counted> {
  abstract readonly vary: string;
  /** Searches go by x, which is the parameter's logarithm or else the parameter. */
  abstract readonly isLogarithmic: boolean;
  /** The value that a search starts from. */
  abstract readonly start: number;
  /** About the distance in x over which the phases differ. */
  abstract readonly reach: number;
  /** The values that a search keeps to. */
  readonly between: [number, number] | undefined = undefined;
  /**
   * Set where the transition is known to lie near `start`, with crossings that follow a series in 1/L. It is +1 if the
   * disordered phase is above it, and −1 if below.
   */
  readonly disorder: number | undefined = undefined;
  /** How many levels X is the mean of. Absent where every solve is cheap and complete, so that a scope means nothing. */
  readonly levels: number | undefined = undefined;
  /** Strips of up to so many states cost little. A device searches their pairs together. */
  abstract readonly fewStates: number;
  /** Whether the user has narrowed the search to some sectors. */
  readonly sectorsAreGiven: boolean = false;
  /** A gap's dimension over X. */
  readonly unit: number = 1;
  /** On a narrower strip a particle meets itself, or X is far from any scaling. */
  abstract readonly narrowest: number;

  abstract point(width: number, value: number, scope?: Partial<Scope>): Located;
  abstract valueIn(answer: Answer): number;
  abstract gapOf(answer: Answer): Gap<Answer>;
  /** Whether this gap can close because a symmetry of the model breaks. Otherwise it may only seem to, as in a weak field. */
  abstract mayBreakSymmetry(answer: Answer): boolean;
  /** What a store holds of this path at one width, and may save a search its solves. */
  abstract stored(engine: Engine<Located, Answer>, width: number, scope: Partial<Scope>): Answer[];

  /** Pairs narrower than this width, whose crossings cost little and predict the wider ones. */
  scouts(_width: number): WidthPair[] {
    return [];
  }

  /**
   * The momenta to keep to on these widths, from the levels at a narrower one's crossing. Nothing for all that are
   * asked for.
   */
  async rivals(
    _engine: Engine<Located, Answer>,
    _value: number,
    _widths: readonly number[],
  ): Promise<string[] | undefined> {
    return undefined;
  }

  xOf(value: number): number {
    return this.isLogarithmic ? Math.log(value) : value;
  }

  valueAt(x: number): number {
    return this.isLogarithmic ? Math.exp(x) : x;
  }
}

/** `value` is ln of the wide strip's X over the narrow one's: above 0 in a disordered phase, and below in an ordered one. */
export interface Comparison<Answer> extends Sample {
  gaps: Gap<Answer>[];
}

/** How well slopes are known, relatively: from a complete eigenvector, and from a left one that was solved for. */
const SLOPE_ERROR = { complete: 1e-9, solved: 1e-7 };

/** Where a gap is not open only the sign is known, and where a level is unresolved, only if its bound decides. */
function signOf([narrow, wide]: readonly Gap<unknown>[]): number {
  if (wide.state === "closed") return -Infinity;
  if (narrow.state === "foreign" || wide.state === "foreign") return Infinity;
  if (narrow.state === "unresolved")
    return wide.state === "open" && wide.dimension + wide.error < narrow.dimension ? -Infinity : NaN;
  return wide.dimension - wide.error > narrow.dimension + narrow.error ? Infinity : NaN;
}

/** The ratio keeps falling in the ordered phase, where the difference would creep back to 0. */
export function compare<Answer extends Counted>(
  path: Path<Answer>,
  x: number,
  answers: readonly Answer[],
): Comparison<Answer> {
  const gaps = answers.map((answer) => path.gapOf(answer));
  const [narrow, wide] = gaps;
  const isOpen = gaps.every(({ state }) => state === "open");
  return {
    x,
    gaps,
    value: isOpen ? Math.log(wide.dimension / narrow.dimension) : signOf(gaps),
    error: isOpen ? Math.hypot(narrow.error / narrow.dimension, wide.error / wide.dimension) : 0,
    slope: wide.logSlope - narrow.logSlope,
    slopeError: path.levels ? SLOPE_ERROR.solved : SLOPE_ERROR.complete,
    // X is a function of (x − x_c) L^(1/ν), so each further derivative brings about the factor that the first did.
    bend: Math.max(2 * Math.abs(wide.logSlope), 1 / path.reach) || 10 / path.reach,
  };
}

/** The same with the sign that makes it rise through the root. `disorder` is +1 if that lies above, and −1 if below. */
export function rising<Answer>(own: Comparison<Answer>, disorder: number): Comparison<Answer> {
  return { ...own, value: disorder * own.value, slope: disorder * own.slope };
}

export function pairsOf(widths: readonly number[]): WidthPair[] {
  return widths.slice(1).map((wide, i) => [widths[i], wide]);
}

/** Whether a strip has all these momenta. */
export function hasMomenta(width: number, momenta: readonly string[]): boolean {
  return momenta.every((turns) => width % Number(turns.split("/")[1] ?? 1) === 0);
}
