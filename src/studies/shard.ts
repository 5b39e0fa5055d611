// One process's share of a list of points.

import { checkInteger } from "../engine/options.js";

/** Shards count from 1. */
export interface Shard {
  index: number;
  count: number;
}

export interface ShardOptions {
  shard?: Shard | undefined;
}

export const MOST_SHARDS = 10_000;

export function checkedShard({ shard = { index: 1, count: 1 } }: ShardOptions): Shard {
  checkInteger("the number of shards", shard.count, 1, MOST_SHARDS);
  checkInteger("the shard", shard.index, 1, shard.count);
  return shard;
}

/** Deals the costliest points first, each to the shard with the least work. Every node works out the same deal. */
export function shardOf<Asked>(points: readonly Asked[], costs: readonly number[], { index, count }: Shard): Asked[] {
  const order = [...points.keys()].sort((a, b) => costs[b] - costs[a]);
  const shards = Array.from({ length: count }, (_, id) => ({ id: id + 1, load: 0 }));
  const mine = new Set<number>();
  for (const point of order) {
    // `shards` stays sorted by load. Among equal costs the one just served goes to the back, so the search is short.
    const [shard] = shards.splice(0, 1);
    shard.load += costs[point];
    shards.splice(shards.findLastIndex(({ load }) => load <= shard.load) + 1, 0, shard);
    if (shard.id === index) mine.add(point);
  }
  return points.filter((_, point) => mine.has(point));
}

/** For points of equal cost. Neighbours go to different shards, so a slow stretch of a line is shared out too. */
export function shareOf<Asked>(points: readonly Asked[], options: ShardOptions): Asked[] {
  return shardOf(
    points,
    points.map(() => 1),
    checkedShard(options),
  );
}
