// The cells of a particle, from their list or from a drawing.

import { InputError } from "../common/errors.js";
import type { ParticleFile } from "./file.js";
import type { Offset } from "./lattice.js";
import { MODEL_LIMITS } from "./limits.js";
import { repeated } from "./terms.js";

function drawnCells(shape: NonNullable<ParticleFile["shape"]>, place: string): Offset[] {
  const rows = [shape].flat().flatMap((row) => (typeof row === "string" ? row.split(/\r\n?|\n/) : row.join("")));
  const all = rows.join("");
  // One sign stands for all cells. An O is that sign if it is alone, and else the gap of a drawing with no other.
  const cell = [/#/, /X/i, /1/].find((sign) => sign.test(all)) ?? /O/i;
  const gap = /[.0]/.test(all) ? /[.0 ]/ : /[O ]/i;
  const stray = [...all].find((sign) => !cell.test(sign) && !gap.test(sign));
  if (stray) throw new InputError(`${place}.shape has "${stray}"; draw a cell as # and a gap as .`);
  return rows.flatMap((row, down) =>
    [...row].flatMap((sign, across): Offset[] => (cell.test(sign) ? [[across, rows.length - 1 - down]] : [])),
  );
}

export function cellsOf({ name, cells, shape }: ParticleFile, place: string = name): Offset[] {
  if ((cells === undefined) === (shape === undefined))
    throw new InputError(`${place} ("${name}") needs either cells or a shape, and not both`);
  const list = cells?.map(([a, b]): Offset => [a, b]) ?? drawnCells(shape ?? [], place);
  if (list.length === 0 || list.length > MODEL_LIMITS.cells)
    throw new InputError(`${place} ("${name}") has ${list.length} cells; it may have 1 to ${MODEL_LIMITS.cells}`);
  const twice = repeated(list);
  if (twice) throw new InputError(`${place} ("${name}") has the cell [${twice.join(", ")}] twice`);
  const extent = 1 + Math.max(...list.flatMap((p) => list.flatMap((q) => [p[0] - q[0], p[1] - q[1]])));
  if (extent > MODEL_LIMITS.extent)
    throw new InputError(`${place} ("${name}") spans ${extent} sites, and the limit is ${MODEL_LIMITS.extent}`);
  return list;
}
