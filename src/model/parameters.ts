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
