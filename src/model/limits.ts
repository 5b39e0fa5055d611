/** What a model file may hold. Within these, a strip may still be too intricate to plan. */
export const MODEL_LIMITS = {
  bytes: 1_000_000,
  nesting: 16,
  nameLength: 64,
  expressionLength: 500,
  parameters: 64,
  /** Particles and rod families, or states. */
  kinds: 32,
  cells: 64,
  /** The side of a square that holds a particle, in lattice steps. */
  extent: 16,
  rodLength: 64,
  thickness: 8,
  /** Of either component of a pair's offset. */
  offset: 8,
  offsets: 256,
  /** The offsets of farther shells pass the limit on an offset. */
  shell: 20,
  clusterShapes: 64,
  clusterCells: 12,
  /** The choices of states for the cells of one cluster. */
  clusterStates: 2 ** 14,
  /** Of a unit cell: its points of the base, and those of them that are sites. */
  cellPoints: 64,
  cellSites: 12,
  /** The choices of a cell's sites multiply: those of states, and the ways to lay hard objects. */
  cellStates: 4096,
  cellMoves: 100_000,
} as const;
