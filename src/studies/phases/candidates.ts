// From a survey to the places where a transition may lie. There are four signs of one: the strips enter or leave an ordered
// phase, a further gap closes within one, their averages change ever more steeply, or the endless lattice changes its order.

import { range } from "../../common/range.js";
import { type FurtherOrder, furtherOrders, levelCount } from "./closed-levels.js";
import type { Context } from "./context.js";
import { isOrdered } from "./endless.js";
import { Jump } from "./jump.js";
import { differ, middleOf, type Probe, probesAt } from "./probes.js";
import { DEEP, distance, type Sample, type Survey, sampleAlong, steepness } from "./survey.js";

export interface Candidate {
  /** It lies about between this sample and the next. */
  sample: number;
  /** +1 if the strips have more order above it than below, −1 if less, and else 0. */
  direction: number;
  /** How many levels close together. */
  levels?: number | undefined;
  further?: FurtherOrder | undefined;
  jump?: Jump | undefined;
  /** Two probes of different phases that it lies between. */
  change?: Probe[] | undefined;
}

/** Samples round a peak of the steepness. */
interface Steep {
  sample: number;
  first: number;
  last: number;
}

/** A peak is looked into if it grows at least with this power of L, and carries this share of the survey's length. */
const STEEP = { power: 0.9, share: 0.02 };
/** A peak ends where the steepness falls below this share of it. */
const FOOT = 0.1;
/** Of the survey's length. Order that the strips miss mostly lies at the dense end, which may be either. */
const PROBED_SHARES = [0.85, 0.15, 0.98, 0.02];
const MORE_SHARES = [0.5, 0.73, 0.27, 0.93, 0.07, 0.62, 0.38];
/** Of the time that is left. */
const SHARE = { probes: 0.15, blindProbes: 0.4, lastProbes: 0.7, jumps: 0.1, levels: 0.1 };

function steepPlaces({ samples, length }: Survey): Steep[] {
  const [narrow, wide] = [0, 1].map((side) => steepness(samples, side));
  return range(1, wide.length - 2).flatMap((sample) => {
    if (wide[sample] <= wide[sample - 1] || wide[sample] < wide[sample + 1]) return [];
    const [first, last] = [-1, 1].map((way) => {
      let i = sample;
      while (wide[i] > FOOT * wide[sample] && wide[i + way] <= wide[i]) i += way;
      return way < 0 ? i : i + 1;
    });
    const [thin, thick] = samples[sample].strips.map(({ width }) => width);
    const size = (a: number, b: number): number => distance(samples[a].averages[1], samples[b].averages[1]) / length;
    const grows =
      wide[sample] > Math.max(...narrow.slice(Math.max(0, first - 1), last + 1)) * (thick / thin) ** STEEP.power;
    const isUnresolved = wide[sample] > 10 * Math.min(wide[sample - 1], wide[sample + 1]);
    const isOnePeriod = samples[sample].period === samples[sample + 1].period;
    return size(first, last) > STEEP.share && isOnePeriod && (grows || isUnresolved) ? { sample, first, last } : [];
  });
}

export function jumpAround(context: Context, { samples, valueAt }: Survey, { sample, first, last }: Steep): Jump {
  const changes = samples[sample].averages[1].map((value, i) => Math.abs(value - samples[sample + 1].averages[1][i]));
  const [low, high] = [Math.max(0, first - 2), Math.min(samples.length - 1, last + 2)].map((i) => samples[i].x);
  return new Jump(context, [low, high], valueAt, changes.indexOf(Math.max(...changes)), samples[sample].period);
}

/**
 * Whether a change of sign belongs to the peak. Round a jump both phases coexist on a strip, so that it seems ordered even
 * where neither is. Its gap then opens steadily on the way out.
 */
function belongsTo({ sample }: Candidate, peak: Steep, samples: readonly Sample[], probes: readonly Probe[]): boolean {
  const way = sample > peak.sample ? range(peak.sample + 1, sample) : range(sample + 1, peak.sample).reverse();
  if (probes.some((probe) => isOrdered(probe) && way.includes(probe.sample))) return false;
  const dimensions = way.map((i) => (samples[i].isOrdered ? Number(samples[i].strips[1].scalingDimension) : NaN));
  const opens = dimensions.every((own, i) => own >= (i > 1 ? dimensions[i - 1] : 0));
  return opens || (sample >= peak.first - 1 && sample <= peak.last);
}

function signChanges(samples: readonly Sample[]): Candidate[] {
  return samples.slice(1).flatMap((b, sample) => {
    const a = samples[sample];
    const direction = Number(b.isOrdered) - Number(a.isOrdered);
    return direction || (a.isOrdered && a.period !== b.period) ? { sample, direction } : [];
  });
}

/** The first and last sample of each stretch between these. */
function stretches(borders: readonly { sample: number }[], end: number): number[][] {
  const sorted = [...new Set([-1, end, ...borders.map(({ sample }) => sample)])].sort((a, b) => a - b);
  return sorted.slice(1).map((last, i) => [sorted[i] + 1, last]);
}

/** Gives each change of phase to the nearest candidate that can be it, or else makes it a new one. */
function addChanges(candidates: Candidate[], probes: readonly Probe[]): void {
  for (const change of probes.slice(1).map((probe, i) => [probes[i], probe])) {
    const [a, b] = change;
    if (!differ(a, b)) continue;
    const direction = Number(isOrdered(b)) - Number(isOrdered(a));
    const away = ({ sample }: Candidate): number => Math.max(0, a.sample - sample, sample + 1 - b.sample);
    const fits = (each: Candidate): boolean => each.direction === direction || Boolean(each.jump?.isFirstOrder);
    const [own] = candidates
      .filter(
        (each) =>
          !each.change && (away(each) === 0 || (direction !== 0 && each.direction === direction && away(each) < 6)),
      )
      .sort((x, y) => Number(fits(y)) - Number(fits(x)) || away(x) - away(y));
    if (own) own.change = change;
    else candidates.push({ sample: (a.sample + b.sample - 1) >> 1, direction: 0, change });
  }
}

/** In rising order, with the probes that were made. `isBlind` says that the strips are too narrow to be relied on. */
export async function findCandidates(
  context: Context,
  survey: Survey,
  isBlind: boolean,
): Promise<{ candidates: Candidate[]; probes: Probe[] }> {
  const { samples } = survey;
  const { clock } = context;
  const end = samples.length - 1;
  let candidates = signChanges(samples);
  const steep = survey.isTooNarrow ? [] : steepPlaces(survey);
  const borders = [...candidates, ...steep];
  const spread = [...PROBED_SHARES, ...(isBlind || !borders.length ? MORE_SHARES : [])]
    .map((share) => sampleAlong(survey, 0, end, share))
    .filter((i) => !borders.some(({ sample }) => Math.abs(i - sample - 0.5) < 2));
  const places = [
    ...new Set([...stretches(borders, end).map(([first, last]) => middleOf(survey, first, last)), ...spread]),
  ];
  const probes = await probesAt(
    context,
    survey,
    places,
    clock.after(isBlind || !borders.length ? SHARE.blindProbes : SHARE.probes),
  );

  if (isBlind && !borders.length && probes.every((probe) => !differ(probe, probes[0]))) {
    const left = places.filter((place) => !probes.some(({ sample }) => sample === place));
    probes.push(...(await probesAt(context, survey, left, clock.after(SHARE.lastProbes))));
    probes.sort((a, b) => a.sample - b.sample);
  }

  const deadline = clock.after(SHARE.jumps);
  for (const [i, peak] of steep.entries()) {
    const jump = jumpAround(context, survey, peak);
    await jump.widen(clock.now + (deadline - clock.now) / (steep.length - i), () => jump.isFirstOrder || jump.isSmooth);
    const own = candidates.filter((each) => !each.jump && belongsTo(each, peak, samples, probes));
    const direction = own.reduce((sum, each) => sum + each.direction, 0);
    const merged = own.length === 1 ? { ...own[0], jump } : { sample: peak.sample, direction, jump };
    candidates = [...candidates.filter((each) => !own.includes(each)), merged];
  }

  await clock.until(clock.after(SHARE.levels), async () => {
    for (const own of candidates.filter(({ direction, jump }) => direction && !jump?.isFirstOrder)) {
      const way = own.direction > 0 ? samples.slice(own.sample + 1) : samples.slice(0, own.sample + 1).reverse();
      const deep = way.find(({ growth }, i) => growth < DEEP || !way[i + 1]?.isOrdered) ?? way[0];
      own.levels = await levelCount(context, deep, samples.slice(own.sample, own.sample + 2));
    }
    for (const [first, last] of stretches(candidates, end)) {
      const levels = candidates.map((own) => ([first - 1, last].includes(own.sample) && own.levels) || 1);
      const isAllOrdered = samples.slice(first, last + 1).every((own) => own.isOrdered);
      for (const further of isAllOrdered
        ? await furtherOrders(context, samples, [first, last], Math.max(1, ...levels))
        : [])
        candidates.push({ sample: (further.first + further.last - 1) >> 1, direction: further.direction, further });
    }
  });
  addChanges(candidates, probes);
  return { candidates: candidates.sort((a, b) => a.sample - b.sample), probes };
}
