// From a survey to the places where a transition may lie. There are three signs of one: the strips enter or leave an ordered
// phase, their averages change ever more steeply, or the endless lattice is ordered at one point and not at the next.

import { FREE_ENERGY } from "../../bulk/measure.js";
import { objection } from "../../bulk/strip-limit.js";
import { range } from "../../common/range.js";
import { freeEnergies } from "../bulk/strips.js";
import { at, type Context } from "./context.js";
import { isOrdered, type PhaseAt, ROUGH_TOLERANCE } from "./endless.js";
import { Jump } from "./jump.js";
import { distance, type Survey, sampleAlong, steepness } from "./survey.js";

/** The stable phase at one of the survey's samples. */
export interface Probe extends PhaseAt {
  sample: number;
}

export interface Candidate {
  /** It lies about between this sample and the next. */
  sample: number;
  /** +1 if the strips are ordered above it and not below, −1 if the reverse, and else 0. */
  direction: number;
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
const PROBED_SHARES = [0.02, 0.15, 0.5, 0.85, 0.98];
const MORE_SHARES = [0.07, 0.27, 0.38, 0.62, 0.73, 0.93];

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

export function jumpAround(context: Context, { samples }: Survey, { sample, first, last }: Steep): Jump {
  const changes = samples[sample].averages[1].map((value, i) => Math.abs(value - samples[sample + 1].averages[1][i]));
  const limits = [Math.max(0, first - 2), Math.min(samples.length - 1, last + 2)].map((i) => samples[i].value);
  return new Jump(context, [limits[0], limits[1]], changes.indexOf(Math.max(...changes)), samples[sample].period);
}

/** Each is held against the survey's strips. */
async function probesAt(
  context: Context,
  { samples }: Survey,
  places: readonly number[],
  deadline: number,
): Promise<Probe[]> {
  const requests = places.map((i) => ({ parameters: at(context, samples[i].value) }));
  const found = await context.endless.phases(requests, ROUGH_TOLERANCE, deadline);
  return found.flatMap((phase, i) => {
    const { strips, value } = samples[places[i]];
    if (!phase || isOrdered(phase) === undefined) return [];
    const claim = {
      freeEnergy: phase.values[FREE_ENERGY],
      error: phase.errors[FREE_ENERGY],
      period: 1,
      length: Infinity,
    };
    const isDoubtful = strips[0] !== strips[1] && objection(freeEnergies(strips), claim);
    return isDoubtful ? [] : { ...phase, value, sample: places[i] };
  });
}

function differ(a: Probe, b: Probe): boolean {
  return isOrdered(a) !== isOrdered(b) || a.period[0] * a.period[1] !== b.period[0] * b.period[1];
}

/** Gives each change of phase to the nearest candidate that can be it, or else makes it a new one. */
function addChanges(candidates: Candidate[], probes: readonly Probe[]): void {
  for (const change of probes.slice(1).map((probe, i) => [probes[i], probe])) {
    const [a, b] = change;
    if (!differ(a, b)) continue;
    const direction = Number(isOrdered(b)) - Number(isOrdered(a));
    const away = ({ sample }: Candidate): number => Math.max(0, a.sample - sample, sample + 1 - b.sample);
    const [own] = candidates
      .filter(
        (each) =>
          !each.change && (away(each) === 0 || (direction !== 0 && each.direction === direction && away(each) < 6)),
      )
      .sort((x, y) => away(x) - away(y) || Number(y.direction === direction) - Number(x.direction === direction));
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
  let candidates = range(0, end - 1).flatMap((sample): Candidate[] => {
    const [a, b] = [samples[sample], samples[sample + 1]];
    const isBoth = a.isOrdered && b.isOrdered && a.period !== b.period;
    return a.isOrdered !== b.isOrdered || isBoth
      ? [{ sample, direction: Number(b.isOrdered) - Number(a.isOrdered) }]
      : [];
  });
  const steep = steepPlaces(survey);
  const borders = [...new Set([-1, end, ...[...candidates, ...steep].map(({ sample }) => sample)])].sort(
    (a, b) => a - b,
  );
  const middles = borders.slice(1).map((last, i) => sampleAlong(survey, borders[i] + 1, last, 0.5));
  const spread = [...PROBED_SHARES, ...(isBlind ? MORE_SHARES : [])]
    .map((share) => sampleAlong(survey, 0, end, share))
    .filter((i) => !borders.slice(1, -1).some((border) => Math.abs(i - border - 0.5) < 2));
  const places = [...new Set([...middles, ...spread])].sort((a, b) => a - b);
  const probes = await probesAt(context, survey, places, clock.after(isBlind ? 0.5 : 0.15));

  const deadline = clock.after(0.12);
  for (const [i, place] of steep.entries()) {
    const jump = jumpAround(context, survey, place);
    await jump.widen(clock.now + (deadline - clock.now) / (steep.length - i), () => jump.isFirstOrder);
    const inside = candidates.filter(({ sample }) => sample >= place.first - 1 && sample <= place.last);
    // Round a jump between two disordered phases, both coexist on a strip, and it seems ordered.
    const isReal = probes.some(
      (probe) => isOrdered(probe) && probe.sample > inside[0]?.sample && probe.sample <= inside[1]?.sample,
    );
    if (inside.length === 1 || isReal) {
      inside.reduce((a, b) => (Math.abs(b.sample - place.sample) < Math.abs(a.sample - place.sample) ? b : a)).jump =
        jump;
      continue;
    }
    const direction = inside.reduce((sum, own) => sum + own.direction, 0);
    candidates = [...candidates.filter((own) => !inside.includes(own)), { sample: place.sample, direction, jump }];
  }
  addChanges(candidates, probes);
  return { candidates: candidates.sort((a, b) => a.sample - b.sample), probes };
}
