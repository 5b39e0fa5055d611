// The root of a rising function whose every value is costly, and comes with its error and mostly with its slope.

export interface Sample {
  x: number;
  /** ±Infinity where only the sign is known, and NaN where not even that is. */
  value: number;
  error: number;
  /** NaN where it is not known. The neighbouring samples then give it. */
  slope: number;
  /** Relative to the slope. */
  slopeError: number;
  /** A bound on |f″ / f′| nearby. */
  bend: number;
}

export interface RootOptions {
  /** The root must lie in between. */
  range: readonly [number, number];
  /** No step is longer. */
  reach: number;
  /** The error that may be left, where the values' own errors allow less. */
  tolerance: number;
  /** How far from the root the nearest sample may be, if its slope is to stand for the root's. */
  distance: number;
}

export interface Root<S extends Sample> {
  x: number;
  error: number;
  nearest: S;
}

const MOST_SAMPLES = 80;
/** The search gives up after so many steps of full length without a change of sign. */
const MOST_LONG_STEPS = 8;
/** In units of the reach. Closer samples differ by little more than their rounding. */
const LEAST_SPACING = 1e-8;
/** In the same units. Without slopes, an estimate of the error is trusted only this near a sample. */
const NEAR = 1e-5;

/** The polynomial through the points and its slope, at `at`. */
export function through(
  points: readonly (readonly [x: number, y: number])[],
  at: number,
): [value: number, slope: number] {
  const divided = points.map(([, y]) => y);
  for (let order = 1; order < points.length; order++) {
    for (let i = points.length - 1; i >= order; i--)
      divided[i] = (divided[i] - divided[i - 1]) / (points[i][0] - points[i - order][0]);
  }
  return divided.reduceRight(
    ([value, slope]: [number, number], coefficient, i) => [
      value * (at - points[i][0]) + coefficient,
      slope * (at - points[i][0]) + value,
    ],
    [0, 0],
  );
}

/** The three samples nearest to x that have a value, and are at least `spacing` apart. */
export function nearestThree<S extends Sample>(samples: readonly S[], x: number, spacing: number): S[] {
  const chosen: S[] = [];
  for (const own of samples.toSorted((a, b) => Math.abs(a.x - x) - Math.abs(b.x - x)))
    if (chosen.length < 3 && Number.isFinite(own.value) && chosen.every((other) => Math.abs(other.x - own.x) > spacing))
      chosen.push(own);
  return chosen;
}

/** A sample without a slope takes that of the parabola through its neighbours. */
function withSlope<S extends Sample>(own: S, samples: readonly S[], reach: number): S {
  if (!Number.isNaN(own.slope) || !Number.isFinite(own.value)) return own;
  const points = nearestThree(samples, own.x, LEAST_SPACING * reach).map(({ x, value }) => [x, value] as const);
  return { ...own, slope: through(points, own.x)[1], slopeError: NaN };
}

/** Inverse quadratic interpolation. It is as much better than the secant as its third point is near. */
function interpolated(samples: readonly Sample[], best: Sample, reach: number): { x: number; error: number } {
  const points = nearestThree(samples, best.x, LEAST_SPACING * reach).map(({ x, value }) => [value, x] as const);
  const [[x], [secant]] = [through(points, 0), through(points.slice(0, 2), 0)];
  const error = Math.abs(x - secant) * Math.min(1, (10 * Math.abs(points[2]?.[1] - x)) / reach);
  return { x, error: Math.abs(x - best.x) < NEAR * reach ? error : Infinity };
}

/** Newton's step from the best sample, or the inverse Hermite cubic through the best two if that promises more. */
function estimate(a: Sample, b: Sample | undefined): { x: number; error: number } {
  const stepA = -a.value / a.slope;
  const fromSlope = a.slopeError * Math.abs(stepA);
  const newton = { x: a.x + stepA, error: a.bend * stepA ** 2 + fromSlope };
  if (!b) return newton;
  const stepB = -b.value / b.slope;
  const span = b.value - a.value;
  const t = -a.value / span;
  const error =
    Math.max(a.bend, b.bend) ** 3 * (stepA * stepB) ** 2 + Math.max(fromSlope, b.slopeError * Math.abs(t * stepA));
  if (!(Math.abs(t) < 1 && error < newton.error)) return newton;
  const x = a.x + t * t * (3 - 2 * t) * (b.x - a.x) + span * t * (1 - t) * ((1 - t) / a.slope - t / b.slope);
  return { x, error };
}

/** The root, or where to sample next, or nothing if no root stands out from the errors. */
export type RootStep<S extends Sample> =
  { root: Root<S>; next?: undefined } | { next: number; root?: undefined } | undefined;

function within(x: number, [low, high]: readonly number[]): number {
  return Math.min(high, Math.max(low, x));
}

/** The nearest samples on either side of the root. A sign counts only above its error. */
function bracketOf(samples: readonly Sample[]): [below: number, above: number] {
  const above = samples.reduce((x, s) => (s.value > s.error ? Math.min(x, s.x) : x), Infinity);
  return [samples.reduce((x, s) => (s.value < -s.error && s.x < above ? Math.max(x, s.x) : x), -Infinity), above];
}

/** The steps of about full length that were taken without a change of sign. */
function longSteps(samples: readonly Sample[], reach: number): number {
  return samples.filter(({ x }, i) => {
    const isLong = i > 0 && Math.abs(x - samples[i - 1].x) > reach / 2;
    return isLong && !bracketOf(samples.slice(0, i)).every(Number.isFinite);
  }).length;
}

/**
 * One step of the search. `tried` are the samples that earlier steps asked for, in their order. The first is taken at
 * `guess`, unless one that is `known` beforehand is near the root.
 */
export function rootStep<S extends Sample>(
  tried: readonly S[],
  guess: number,
  { range, reach, tolerance, distance }: RootOptions,
  known: readonly S[] = [],
): RootStep<S> {
  const samples = [...known.filter(({ x }) => x === within(x, range)), ...tried];
  const stepOf = (s: Sample): number => Math.abs(s.value / s.slope);
  const ranked = samples
    .map((s) => withSlope(s, samples, reach))
    .filter((s) => Number.isFinite(s.value) && s.slope > 0)
    .sort((a, b) => stepOf(a) - stepOf(b));
  if (tried.length === 0 && !ranked.some((s) => stepOf(s) * s.bend < 0.01)) return { next: within(guess, range) };

  const [below, above] = bracketOf(samples);
  const [best, second] = ranked;
  let next = NaN;
  if (best) {
    const hasSlope = !Number.isNaN(best.slopeError);
    const { x, error } = hasSlope ? estimate(best, second) : interpolated(samples, best, reach);
    const noise = best.error / best.slope;
    const isSharp = error <= Math.max(noise / 2, tolerance) && noise * best.bend < 1e-3;
    if (isSharp && !(hasSlope && Math.abs(x - best.x) > Math.max(noise, distance)))
      return x === within(x, range) ? { root: { x, error: noise + error, nearest: best } } : undefined;
    // If the last sample did not improve on the best, the same estimate would only be tried again.
    if (tried.length < 2 || best.x === tried[tried.length - 1].x) next = within(x, [best.x - reach, best.x + reach]);
  }
  if (!(below < next && next < above))
    next = above === Infinity ? below + reach : below === -Infinity ? above - reach : (above + below) / 2;
  next = Number.isFinite(next) ? within(next, range) : NaN;
  const isLost = tried.length > MOST_SAMPLES || longSteps(tried, reach) > MOST_LONG_STEPS;
  return isLost || Number.isNaN(next) || samples.some(({ x }) => x === next) ? undefined : { next };
}

/** A value that comes without its slope. */
export type Reading = Pick<Sample, "x" | "value" | "error">;

/**
 * The same for a function that is nearly straight over the reach. Each reading takes the slope toward the nearest other, and
 * one alone takes `slope`, which is a guess or NaN.
 */
export function secantStep<Own extends Reading>(
  readings: readonly Own[],
  guess: number,
  slope: number,
  options: RootOptions,
): RootStep<Own & Sample> {
  const bend = 1 / options.reach;
  const samples = readings.map((own) => {
    const [other] = readings
      .filter(({ x }) => x !== own.x)
      .sort((a, b) => Math.abs(a.x - own.x) - Math.abs(b.x - own.x));
    if (!other) return { ...own, slope, slopeError: 1, bend };
    const [rise, run] = [other.value - own.value, other.x - own.x];
    return {
      ...own,
      slope: rise / run,
      slopeError: bend * Math.abs(run) + (own.error + other.error) / Math.abs(rise),
      bend,
    };
  });
  return rootStep(samples, guess, options);
}

/** Takes the steps until they end. */
export async function findRoot<S extends Sample>(
  sample: (x: number) => Promise<S>,
  guess: number,
  known: readonly S[],
  options: RootOptions,
): Promise<Root<S> | undefined> {
  const tried: S[] = [];
  for (;;) {
    const step = rootStep(tried, guess, options, known);
    if (step?.next === undefined) return step?.root;
    tried.push(await sample(step.next));
  }
}

/** The neighbours between which a sign changes. Samples whose sign is 0 or NaN are passed over. */
export function signChanges<Item>(samples: readonly Item[], signOf: (sample: Item) => number): [Item, Item][] {
  const signed = samples.filter(signOf);
  return signed
    .slice(1)
    .flatMap((own, i): [Item, Item][] => (signOf(own) * signOf(signed[i]) < 0 ? [[signed[i], own]] : []));
}
