// The ways in which a start is swept. No one of them converges everywhere, so they are tried in this order.

import type { CutKind } from "./sweep.js";

export interface Method {
  cut: CutKind;
  /**
   * Hard particles at high density make the sweeps swing between translations of a crystal. That dies away if a share of the
   * old environment stays in each sweep. The sweeps start with the first of these shares, and take the last where that fails.
   */
  dampings: readonly number[];
  /** A sudden rise of χ throws them off for good. So χ rises in steps of so many sweeps, with the last damping. */
  rise: number;
  /** Noise on the long legs lets the cuts reach a rank that they would never grow to by themselves. It has no symmetry. */
  isNoisy: boolean;
}

export const METHODS: readonly Method[] = [
  // A full cut gives the sharpest averages, and a half cut converges more often.
  { cut: "full", dampings: [0, 0.5], rise: 3, isNoisy: false },
  { cut: "half", dampings: [0, 0.5], rise: 3, isNoisy: false },
  // For columns of particles that slide past each other.
  { cut: "half", dampings: [0.8], rise: 18, isNoisy: false },
  // For interactions that pass over sites. A rise from χ = 1 would wipe the noise out.
  { cut: "half", dampings: [0, 0.5], rise: 0, isNoisy: true },
];
