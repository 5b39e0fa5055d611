// The limit of a sequence in the width whose corrections are not known.
//
// Three terms fix y = limit + a x^p, with p free. The limits of neighbouring triples still drift, and the bar takes that
// drift to go on slowly for ever. A weak, slow correction could hide beneath a strong one and leave no drift at all, so
// the bar is also at least a share of the distance extrapolated, which shrinks as the widths grow.

import type { Estimate, Term } from "./extrapolate.js";
import { threePointFits } from "./power-fits.js";

export const FEWEST_TERMS = 4;

export interface Caution {
  /** The slowest power that a correction is taken to have. */
  slowest: number;
  /** The fastest power with which the drift of the fits is taken to die out. */
  fastest: number;
  /** The share of the distance is this over the square of the width, counted in steps. */
  hidden: number;
  /** The distance counts as at least this. */
  leastDistance: number;
}

/** For the crossings of pairs of strips. */
export const CROSSING_CAUTION: Caution = { slowest: 1, fastest: 2, hidden: 10, leastDistance: 0 };

export interface FreeLimit extends Estimate {
  distance: number;
  /** Says why, if the sequence does not settle like a power. */
  doubt?: string;
  /** Set if it turns round, or its steps shrink so much faster than before that it is about to. */
  turns?: boolean;
}

/** Calibrated where the answers are known: see docs/critical.md. */
const SAFETY = 2;
const RECENT = 2;
/** Two corrections are cancelling where the fitted power falls by more than this from one triple to the next. */
const STEEPENING = 1;

/** How far the sequence would still go, if its steepest recent step decayed as x^−power. */
export function drift(points: readonly { x: number; y: number }[], power: number): number {
  const recent = points.slice(-RECENT - 1);
  const end = recent[recent.length - 1].x;
  return Math.max(
    ...recent
      .slice(1)
      .map(({ x, y }, i) => Math.abs(y - recent[i].y) / ((end / recent[i].x) ** power - (end / x) ** power)),
  );
}

export function freeLimit(terms: readonly Term[], { slowest, fastest, hidden, leastDistance }: Caution): FreeLimit {
  const last = terms[terms.length - 1];
  const unfounded = { value: last.y, error: null, distance: 0 };
  if (terms.length < FEWEST_TERMS || !terms.every(({ y }) => Number.isFinite(y))) return unfounded;
  const share = hidden * ((last.x - terms[terms.length - 2].x) / last.x) ** 2;
  const noise = 100 * Math.max(...terms.slice(-3).map((term) => term.noise));

  // The fits count back as far as the first triple that no falling power passes through.
  const all = terms.slice(2).map((_, i) => threePointFits(terms.slice(i, i + 3)).at(0));
  const fits = all.slice(1 + all.findLastIndex((fit) => !(fit && fit.exponent < -slowest))).flatMap((fit) => fit ?? []);
  if (fits.length >= 2) {
    const { limit, exponent } = fits[fits.length - 1];
    const distance = Math.abs(limit - last.y);
    const remaining = drift(
      fits.map(({ x, limit: y }) => ({ x, y })),
      Math.min(-exponent, fastest),
    );
    // Two fits may agree by chance, and a sequence may stand still by chance.
    const least =
      Math.max(distance, leastDistance) * (fits.length > 2 ? share : Math.max(1, share)) +
      Math.max(0, leastDistance - distance) / 2;
    const turns = exponent < fits[fits.length - 2].exponent - STEEPENING && distance > noise;
    return { value: limit, error: Math.max(SAFETY * remaining, least) + noise, distance, turns };
  }

  const distance = drift(terms, slowest);
  const error = SAFETY * distance + Math.max(share, 0.5) * leastDistance + noise;
  if (Math.abs(last.y - terms[terms.length - FEWEST_TERMS].y) + distance <= noise)
    return { value: last.y, error, distance };
  const slow = all.slice(-2).every((fit) => fit && fit.exponent >= -slowest);
  if (!slow)
    return {
      value: last.y,
      error,
      distance,
      turns: true,
      doubt: "they turn round, or follow no one power of the width",
    };
  const doubt = `their steps shrink too slowly, as those of L^${all[all.length - 1]?.exponent.toFixed(1)}`;
  return distance < share * leastDistance ? { value: last.y, error, distance } : { ...unfounded, doubt };
}
