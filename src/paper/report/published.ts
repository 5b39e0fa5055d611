// What Stilck and Rajesh print. These are shown beside our results, and enter no computation.

export const PUBLISHED = {
  critical: "0.6007",
  amplitude: "−0.1229",
  meanRodLength: "4.3978",
  centralCharge: "1/2",
  eta: "1/4",
  nu: "1",
} as const;

/** Table I: per width, the states N_s and then the storage N_l and the fraction f, in general and at full packing. */
export const TABLE_ONE: Readonly<Record<number, readonly (string | null)[]>> = {
  3: ["18", "217", "0.6142", "114", "0.2963"],
  4: ["47", "1202", "0.5229", "481", "0.1965"],
  5: ["123", "6850", "0.4446", "2099", "0.1306"],
  6: ["322", "39525", "0.3781", "9332", "0.08690"],
  7: ["843", "229330", "0.3215", "41939", "0.05783"],
  8: ["2207", "1333922", "0.2734", "189665", "0.03849"],
  9: ["5778", "7767577", "0.2325", "860874", "0.02561"],
  10: ["15127", "45254202", "0.1977", "3915689", "0.01705"],
  11: ["39603", null, null, "17832219", "0.01124"],
  12: ["103682", null, null, "81265636", "0.007550"],
};

export const CITATION = "J. F. Stilck and R. Rajesh, “Polydispersed rods on the square lattice”, arXiv:1410.0307";
