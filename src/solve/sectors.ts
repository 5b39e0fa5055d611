// The sectors that a user asks for.

import { InputError } from "../common/errors.js";
import { range } from "../common/range.js";
import { type Sector, sectorOf } from "../strip/sector.js";
import type { PlannedStrip } from "../strip/strip.js";
import { EVEN, ODD } from "./subspace.js";

export type Parity = "even" | "odd";

export interface SectorOptions {
  /** Fractions of a turn, as numbers or as text like "1/3". The default is all. */
  momentum?: number | string | readonly (number | string)[] | undefined;
  /** Instead of `momentum`: the whole number of waves round the strip, whatever its width. */
  spin?: number | undefined;
  /** Keeps only the levels of this parity under the strip's mirror. */
  mirror?: Parity | undefined;
}

export interface SectorChoice {
  /** Sector 0, which holds λ1, and then those asked for. */
  sectors: Sector[];
  asks(sector: Sector, lane: number): boolean;
  /** Whether λ1 is among the levels asked for. */
  asksLeading: boolean;
  /** Names the choice, and is empty for all sectors. */
  label: string;
}

function fractionOf(given: number | string, width: number): number {
  const match = /^\s*(\d*\.?\d+)\s*(?:\/\s*(\d+)\s*)?$/.exec(String(given));
  const fraction = match ? Number(match[1]) / Number(match[2] ?? 1) : NaN;
  if (fraction < 1) return fraction;
  const meant = Number.isInteger(fraction)
    ? `; k = ${fraction} at width ${width} is ${fraction % width}/${width}, and a period of ${fraction} columns is 1/${fraction}`
    : "";
  throw new InputError(
    `a momentum is a fraction of a turn, from 0 and below 1, as in 0, 1/2 or 1/3, not "${given}"${meant}`,
  );
}

export function fitsMomenta(width: number, momentum: SectorOptions["momentum"]): boolean {
  const wholes = [momentum ?? []].flat().map((given) => fractionOf(given, width) * width);
  return wholes.every((k) => Math.abs(k - Math.round(k)) <= 1e-9);
}

/** What the levels in a lane are. They have no parity where the mirror reverses their momentum, or the model has none. */
export function symmetryOf(
  { mirror, width }: PlannedStrip,
  { momentum, joined, carriesHalf }: Sector,
  lane: number,
): { momentum: number; mirror: Parity | null } {
  const isHalf = carriesHalf && lane === ODD;
  return {
    momentum: isHalf ? width / 2 : momentum,
    mirror: !mirror || joined ? null : lane === EVEN || isHalf ? "even" : "odd",
  };
}

function momentaOf({ momentum, spin }: SectorOptions, width: number): SectorOptions["momentum"] {
  if (spin === undefined) return momentum;
  if (momentum !== undefined) throw new InputError("give either a momentum or a spin, but not both");
  if (2 * spin > width) throw new InputError(`spin ${spin} needs a width of at least ${2 * spin}, not ${width}`);
  return `${spin}/${width}`;
}

export function chooseSectors(strip: PlannedStrip, options: SectorOptions): SectorChoice {
  const { width, model } = strip;
  const { mirror } = options;
  const momentum = momentaOf(options, width);
  if (mirror !== undefined && mirror !== "even" && mirror !== "odd")
    throw new InputError(`mirror must be even or odd, not "${mirror}"`);
  if (mirror && !strip.mirror)
    throw new InputError(
      `${model.name} has no mirror${model.rules.mirror ? ` that can be used at width ${width}` : model.geometry.hasWalls ? " between walls" : ""}, so its levels are neither even nor odd`,
    );
  const all = range(0, strip.translations >> 1);
  const wanted = [momentum ?? []].flat().map((given) => {
    const k = fractionOf(given, width) * width;
    if (!fitsMomenta(width, given))
      throw new InputError(`width ${width} has no momentum ${given}: its momenta are multiples of 1/${width}`);
    return Math.min(Math.round(k), width - Math.round(k));
  });
  const sectors = all.map((k) => sectorOf(strip, k));
  const lanes = sectors.map((sector) =>
    momentum !== undefined && !wanted.includes(sector.momentum)
      ? []
      : (symmetryOf(strip, sector, EVEN).mirror ? [EVEN, ODD] : [EVEN]).filter(
          (lane) => !mirror || symmetryOf(strip, sector, lane).mirror === mirror,
        ),
  );
  const asked = all.filter((k) => lanes[k].length);
  if (asked.length === 0)
    throw new InputError(
      mirror ? `no level of these momenta is ${mirror}: the mirror reverses them` : "no momentum is given",
    );
  // The gap mostly lies where an ordered phase would put it, and finding it early lets the other sectors end sooner.
  const period = (k: number): number => range(1, width).find((n) => (n * k) % width === 0) ?? width;
  const half = width / 2;
  if (!lanes[0].includes(ODD) && lanes[half]?.includes(EVEN) && !sectors[half].joined) {
    sectors[0] = { ...sectors[0], carriesHalf: true };
    lanes[0].push(ODD);
    lanes[half].shift();
  }
  return {
    sectors: sectors
      .filter((_, k) => k === 0 || lanes[k].length)
      .sort((a, b) => period(a.momentum) - period(b.momentum)),
    asks: (sector, lane) => lanes[sector.momentum].includes(lane),
    asksLeading: lanes[0].includes(EVEN),
    label: mirror || asked.length < all.length ? `k = ${asked.join(" ")}${mirror ? `, ${mirror}` : ""}` : "",
  };
}
