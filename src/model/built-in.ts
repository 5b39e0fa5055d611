// The models that ship with the engine. They are model files like any other.

import adsorption from "./built-in/adsorption.json" with { type: "json" };
import attractingDimers from "./built-in/attracting-dimers.json" with { type: "json" };
import baxterWu from "./built-in/baxter-wu.json" with { type: "json" };
import blumeCapel from "./built-in/blume-capel.json" with { type: "json" };
import boundedRods from "./built-in/bounded-rods.json" with { type: "json" };
import dimers from "./built-in/dimers.json" with { type: "json" };
import gas2nn from "./built-in/gas-2nn.json" with { type: "json" };
import gas3nn from "./built-in/gas-3nn.json" with { type: "json" };
import gas4nn from "./built-in/gas-4nn.json" with { type: "json" };
import hardHexagons from "./built-in/hard-hexagons.json" with { type: "json" };
import hardSquares from "./built-in/hard-squares.json" with { type: "json" };
import honeycombRods from "./built-in/honeycomb-rods.json" with { type: "json" };
import ising from "./built-in/ising.json" with { type: "json" };
import kagomeIsing from "./built-in/kagome-ising.json" with { type: "json" };
import lTrominoes from "./built-in/l-trominoes.json" with { type: "json" };
import potts3 from "./built-in/potts-3.json" with { type: "json" };
import rectangles from "./built-in/rectangles.json" with { type: "json" };
import rods from "./built-in/rods.json" with { type: "json" };
import selfAssembledRods from "./built-in/self-assembled-rods.json" with { type: "json" };
import squaresAndDimers from "./built-in/squares-and-dimers.json" with { type: "json" };
import triangularRods from "./built-in/triangular-rods.json" with { type: "json" };
import trimers from "./built-in/trimers.json" with { type: "json" };

export const BUILT_IN: readonly { name: string; description: string }[] = [
  adsorption,
  attractingDimers,
  baxterWu,
  blumeCapel,
  boundedRods,
  dimers,
  gas2nn,
  gas3nn,
  gas4nn,
  hardHexagons,
  hardSquares,
  honeycombRods,
  ising,
  kagomeIsing,
  lTrominoes,
  potts3,
  rectangles,
  rods,
  selfAssembledRods,
  squaresAndDimers,
  triangularRods,
  trimers,
];

export function models(): { models: { name: string; description: string }[] } {
  return { models: BUILT_IN.map(({ name, description }) => ({ name, description })) };
}
