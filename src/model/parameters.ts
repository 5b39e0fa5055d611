export type Parameters = Record<string, number>;

export function describeParameters(parameters: Readonly<Parameters>): string[] {
  return Object.entries(parameters).map(([name, value]) => `${name} = ${value}`);
}

/** A strip of the given width at the given values of a model's parameters. Those left out have their defaults. */
export interface ModelPoint {
  /** Absent on a ring. */
  boundary?: "open";
  width: number;
  parameters: Parameters;
}

/** In the order in which a store's keys list them. */
export function sortedParameters(parameters: Parameters): [string, number][] {
  return Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));
}

/** The names that have several values among these points, that with the most first. */
export function varying(points: readonly Pick<ModelPoint, "parameters">[]): string[] {
  const count = (name: string): number => new Set(points.flatMap(({ parameters }) => parameters[name] ?? [])).size;
  const names = new Set(points.flatMap(({ parameters }) => Object.keys(parameters)));
  return [...names].filter((name) => count(name) > 1).sort((a, b) => count(b) - count(a));
}
