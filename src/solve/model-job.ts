// How much room a solve of a model's levels needs.

import type { PlannedStrip } from "../strip/strip.js";
import type { LevelRequest } from "./choice.js";
import { basisLength, type Job } from "./question.js";
import { LONGEST_BASIS, picksPerRound } from "./search.js";
import type { SectorChoice } from "./sectors.js";

export interface ModelJob extends Job {
  strip: PlannedStrip;
  choice: SectorChoice;
  request: LevelRequest;
}

/** Room for the levels that tie with a wanted one, in a careful solve. */
const CAREFUL_ROOM = 24;

export function modelJob(strip: PlannedStrip, choice: SectorChoice, wanted: Omit<LevelRequest, "asks">): ModelJob {
  const { count } = wanted;
  // A doubled sector shows each level twice, so none there is simple.
  const copies = choice.sectors.some(({ doubled }) => doubled) ? 2 : 1;
  const room = Math.min(2 * strip.orbits + 2, copies * count + picksPerRound(count) + 2);
  const steps = count > 2 ? Math.min(LONGEST_BASIS, 2 * basisLength(strip)) : basisLength(strip);
  return {
    strip,
    choice,
    request: { ...wanted, asks: choice.asks, simple: wanted.simple && copies === 1 },
    room,
    slots: 1 + room + steps,
    vectors: 6 + 6 * copies * count,
    effort: count + 2 * choice.sectors.length,
  };
}

export function carefulJob(job: Job): Job {
  const room = job.room + CAREFUL_ROOM;
  return { ...job, room, slots: 1 + room + LONGEST_BASIS, vectors: job.vectors + CAREFUL_ROOM, isCareful: true };
}
