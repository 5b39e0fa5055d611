// The stages of a strip that run as generated kernels, with what those need on the device.

import families from "../../../../shaders/plan/families.wgsl";
import type { PlannedStrip } from "../../../strip/strip.js";
import type { Device } from "../device.js";
import { cover, kernel } from "../kernel.js";
import type { Workspace } from "../workspace.js";
import { type GeneratedStage, generateStage, siblingPlaces } from "./generate.js";
import type { PlanTables } from "./tables.js";

const FAMILIES = kernel("families", 40, families);

/** On a strip with fewer states, compiling takes longer than it saves. */
export const FEWEST_GENERATED = 2 ** 21;

export interface DeviceStage extends GeneratedStage {
  buffers: Record<"families" | "offsets", GPUBuffer>;
}

/** For T and for its transpose, by depth. A stage that is too intricate has nothing. */
export type GeneratedStages = (DeviceStage | undefined)[][];

export function generatedStages({ plan }: PlannedStrip, { levels }: PlanTables, work: Workspace): GeneratedStages {
  const sides = [0, 1].map((side) => plan.stages.map((stage, depth) => generateStage(stage, side, depth === 0)));
  // A stage or two at the ends would not repay their compiling.
  if (sides.flat().filter(Boolean).length <= plan.stages.length) return [[], []];
  const counts = levels.map(({ cuts }) => cuts[cuts.length - 1].node);
  const listed = plan.stages.map((stage, depth) => {
    if (!sides.some((side) => side[depth])) return undefined;
    const parents = counts[depth - 1] ?? 1;
    const branches = siblingPlaces(stage).flatMap((place, branch) => [stage.parents[branch], place]);
    const buffers = {
      families: work.zeros(16 * parents),
      parents: levels[depth - 1]?.nodes ?? work.zeros(16),
      children: levels[depth].nodes,
      branches: work.holding(Uint32Array.from(branches)),
    };
    work.run(FAMILIES, buffers, { parents, children: counts[depth] }, cover(parents));
    return buffers.families;
  });
  return sides.map((side) =>
    side.map((own, depth) => {
      const families = listed[depth];
      return own && families && { ...own, buffers: { families, offsets: work.holding(own.offsets) } };
    }),
  );
}

/** The stages whose kernels the device can compile for such a batch, in both kinds of sector. The others are interpreted. */
export function compiledStages(
  { pipelines }: Device,
  stages: GeneratedStages,
  batch: number,
): Promise<GeneratedStages> {
  const compiled = async (own: DeviceStage | undefined): Promise<DeviceStage | undefined> =>
    own && (await pipelines.prepare([own.kernel(batch, true), own.kernel(batch, false)])) ? own : undefined;
  return Promise.all(stages.map((side) => Promise.all(side.map(compiled))));
}
