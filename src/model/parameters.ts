export type Parameters = Record<string, number>;

export function describeParameters(parameters: Readonly<Parameters>): string[] {
  return Object.entries(parameters).map(([name, value]) => `${name} = ${value}`);
}

/** A strip of the given width at the given values of a model's parameters. Those left out have their defaults. */
export interface ModelPoint {
  width: number;
  parameters: Parameters;
}
