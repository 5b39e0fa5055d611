// The transfer matrix of a strip between two opposite edges of an environment, which stand as its walls.
//
//   ┌── E0 ──      A vector has one block for each state of the rows. The block's columns meet the upper wall, and its
//   │    │         rows the lower one. With no rows between the walls, the spectrum gives correlation lengths.
//   x ── A ──
//   │    │
//   └── E2 ──

import { channelStates, type Partway } from "./channel-states.js";
import { type Block, blocksFrom, Program } from "./program.js";
import type { SiteTensor } from "./tensor/site-tensor.js";

/** Listing more takes over half a second. */
export const MOST_STEPS = 1_200_000;

export interface Channel {
  /** Takes the vector `given` through one column, to `result`. */
  program: Program;
  /** The upper wall's blocks and then the lower one's, which come first. */
  walls: Block[];
  given: Block[];
  result: Block[];
  /** Per block of a vector, the rows' values as digits. */
  states: number[];
}

/** Without rows, for walls whose short leg has so many values. */
export function emptyChannel(values: number): Channel {
  const walls = blocksFrom(0, 2 * values);
  const given = blocksFrom(walls.length, 1);
  const program = new Program(walls.length + 1);
  const pairs = walls
    .slice(0, values)
    .flatMap((upper, value) => [walls[values + value], program.product([given[0], upper])]);
  return { program, walls, given, result: [program.product(pairs)], states: [0] };
}

/** Along the rows. Nothing if it has too many states. */
export function channelOf(tensor: SiteTensor, rows: number): Channel | undefined {
  const [tall] = tensor.dimensions;
  const listed = channelStates(tensor, rows, MOST_STEPS);
  if (!listed) return undefined;
  const { states, ends } = listed;
  const places = new Map(states.map((digits, place) => [digits, place]));
  const walls = blocksFrom(0, 2 * tall);
  const given = blocksFrom(walls.length, states.length);
  const program = new Program(walls.length + given.length);
  const weights = tensor.entries.map(({ weight }) => program.number(weight));
  const known = new Map<Partway, Block>();
  const blockOf = (partway: Partway): Block => {
    const { digits, vertical, sources } = partway;
    const block =
      known.get(partway) ??
      (sources.length
        ? program.sum(sources.map(({ from, entry }) => ({ weight: weights[entry], block: blockOf(from) })))
        : program.product([given[places.get(digits) as number], walls[vertical]]));
    known.set(partway, block);
    return block;
  };
  const pairs = states.map((): Block[] => []);
  for (const end of ends) pairs[places.get(end.digits) as number].push(walls[tall + end.vertical], blockOf(end));
  const result = program.reserve(states.length).map((target, place) => program.product(pairs[place], target));
  return { program, walls, given, result, states };
}
