export type Parameters = Record<string, number>;

export function describeParameters(parameters: Readonly<Parameters>): string[] {
  return Object.entries(parameters).map(([name, value]) => `${name} = ${value}`);
}
