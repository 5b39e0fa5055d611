// What is measured of a phase. The same fields hold values, their bars, and how far they still drift.

export interface Quantities {
  /** Per site. */
  freeEnergy: number;
  /** The mean logarithm of the weights, per site. */
  meanLog: number;
  order: number;
  /** The order parameter, or more where particles lie on a sublattice and yet cover all sites alike. */
  asymmetry: number;
  /** By kind. */
  occupancy: number[];
}

/** Reads one quantity from any set of them. */
export type Reader = (quantities: Quantities) => number;

/** Makes each quantity in turn. */
export function eachQuantity(kinds: number, make: (of: Reader, name: keyof Quantities) => number): Quantities {
  const occupancy: number[] = [];
  for (let kind = 0; kind < kinds; kind++) occupancy.push(make((own) => own.occupancy[kind], "occupancy"));
  return {
    freeEnergy: make((own) => own.freeEnergy, "freeEnergy"),
    meanLog: make((own) => own.meanLog, "meanLog"),
    order: make((own) => own.order, "order"),
    asymmetry: make((own) => own.asymmetry, "asymmetry"),
    occupancy,
  };
}

/** Of those that a tolerance applies to. The mean logarithm has the size of the weights' own. */
export function worstOf({ freeEnergy, order, asymmetry, occupancy }: Quantities): number {
  return Math.max(freeEnergy, order, asymmetry, ...occupancy);
}
