// The types of a model file. schema.ts checks that a file has them.

/** A number, or a formula in the parameters. */
export type WeightSource = number | string;

export interface ParticleFile {
  name: string;
  description?: string | undefined;
  /** Lattice steps [a, b]. */
  cells?: number[][] | undefined;
  /** Instead of `cells`: rows of `#` and `.`, from the top. */
  shape?: string | (string | number[])[] | undefined;
  weight: WeightSource;
  turns?: boolean | undefined;
}

export interface RodsFile {
  name: string;
  description?: string | undefined;
  thickness?: number | undefined;
  lengths: Record<string, WeightSource>;
  growth?: WeightSource | undefined;
  /** For each direction of the lattice, the factor on each site of a rod that lies so. */
  field?: WeightSource[] | undefined;
  /** Where several directions cover the same sites: whether such a rod counts once, or once for each direction. */
  count?: "placements" | "directions" | undefined;
}

export interface PairsFile {
  description?: string | undefined;
  offsets?: number[][] | undefined;
  /** Instead of `offsets`: 1 for the nearest neighbours on the base, 2 for the next, and so on. */
  shell?: number | undefined;
  symmetric?: boolean | undefined;
  weights: Record<string, WeightSource>;
}

export interface ClustersFile {
  description?: string | undefined;
  /** Each is a list of cells. */
  shapes: number[][][];
  symmetric?: boolean | undefined;
  weights: Record<string, WeightSource>;
}

export interface LatticeFile {
  base: "square" | "triangular";
  /** Two vectors, in steps of the base. */
  cell: number[][];
  /** The points of each type of site. */
  sites: Record<string, number[][]>;
}

/** docs/model-files.md describes each key. */
export interface ModelFile {
  $schema?: string | undefined;
  name?: string | undefined;
  description?: string | undefined;
  lattice: string | LatticeFile;
  strip?: string | undefined;
  parameters?: Record<string, number> | undefined;
  vacancy?: WeightSource | undefined;
  particles?: ParticleFile[] | undefined;
  rods?: RodsFile[] | undefined;
  contacts?: Record<string, WeightSource> | undefined;
  /** A weight, or one for each type of site. */
  states?: Record<string, WeightSource | Record<string, WeightSource>> | undefined;
  pairs?: PairsFile[] | undefined;
  clusters?: ClustersFile[] | undefined;
}
