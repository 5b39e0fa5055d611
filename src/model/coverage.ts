// The coverage: the share of the sites that are not empty.

/** A model of states has empty sites if it names one so. */
export function isEmpty(kind: string): boolean {
  return kind === "vacancy" || kind === "empty";
}

/** From the occupancies. Nothing in a model with no empty sites, or where their share is not known. */
export function coverageOf<Share extends { value: number }>(
  occupancy: Readonly<Record<string, Share | null>>,
): Share | null {
  const [, empty] = Object.entries(occupancy).find(([kind]) => isEmpty(kind)) ?? [];
  return empty ? { ...empty, value: 1 - empty.value } : null;
}
