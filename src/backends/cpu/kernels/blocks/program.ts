// Runs the steps of a program on square blocks. bulk/program.ts writes the programs, and says what each step means.
//
// A step is a list of 32-bit words: its kind, its target, and then its operands. A block is named by twice its place in
// the array of blocks, plus 1 if it is to be read transposed.

import { plusTimes } from "../lanes";
import { gramSchmidt } from "./gram-schmidt";
import { addMultiple, multiply, scalarProduct, setMultiple, transpose } from "./product";

const PRODUCT = 0;
const SUM = 1;
const TRACE = 2;
const CUT = 3;
const RESCALE = 4;

/** Singular values within this ratio are one multiplet, which a cut keeps or drops whole. */
const MULTIPLET: f64 = 1.01;

/**
 * Entries that a symmetry forbids shrink with every sweep until they are subnormal, and many processors take a hundred times
 * as long over those. So in a matrix of unit norm, an entry below this is made 0, which it then stays.
 */
const NEGLIGIBLE: f64 = 1e-100;

function dropNegligible(first: u32, bytes: u32): void {
  const least = f64x2.splat(NEGLIGIBLE);
  for (let at = first; at < first + bytes; at += 16) {
    const pair = v128.load(at);
    v128.store(at, v128.andnot(pair, f64x2.lt(f64x2.abs(pair), least)));
  }
}

function word(step: u32, index: u32): u32 {
  return load<u32>(step + 4 * index);
}

function blockAt(blocks: u32, name: u32, size: u32): u32 {
  return blocks + (name >> 1) * 8 * size * size;
}

/** The address of a block as it is to be read, which is `scratch` if it has to be transposed. */
function upright(blocks: u32, name: u32, size: u32, scratch: u32): u32 {
  if (!(name & 1)) return blockAt(blocks, name, size);
  transpose(scratch, blockAt(blocks, name, size), size);
  return scratch;
}

/** One of `parts` runs of its rows. */
function product(step: u32, blocks: u32, size: u32, part: u32, parts: u32, scratch: u32): void {
  const target = blockAt(blocks, word(step, 1), size);
  const first: u32 = 4 * (((size >> 2) * part) / parts);
  const end: u32 = 4 * (((size >> 2) * (part + 1)) / parts);
  if (word(step, 2) === 0) memory.fill(target + 8 * size * first, 0, 8 * size * (end - first));
  for (let term: u32 = 0; term < word(step, 2); term++) {
    const left = word(step, 3 + 2 * term);
    const right = upright(blocks, word(step, 4 + 2 * term), size, scratch);
    multiply(target, blockAt(blocks, left, size), (left & 1) !== 0, right, size, first, end, term > 0);
  }
}

function sum(step: u32, blocks: u32, size: u32, numbers: u32, scratch: u32): void {
  const target = blockAt(blocks, word(step, 1), size);
  for (let term: u32 = 0; term < word(step, 2); term++) {
    const weight = load<f64>(numbers + 8 * word(step, 3 + 2 * term));
    const source = upright(blocks, word(step, 4 + 2 * term), size, scratch);
    if (term) addMultiple(target, source, 8 * size * size, weight);
    else setMultiple(target, source, 8 * size * size, weight);
  }
}

function trace(step: u32, blocks: u32, size: u32, numbers: u32, scratch: u32): void {
  const left = word(step, 2);
  const right = upright(blocks, word(step, 3) ^ (left & 1) ^ 1, size, scratch);
  store<f64>(numbers + 8 * word(step, 1), scalarProduct(blockAt(blocks, left, size), right, 8 * size * size));
}

function cut(step: u32, blocks: u32, size: u32, numbers: u32, scratch: u32): void {
  const starting = blockAt(blocks, word(step, 6), size);
  const ending = blockAt(blocks, word(step, 6) + 2, size);
  const values = starting + 8 * size;
  const most = load<f64>(numbers) as u32;
  const y = blockAt(blocks, word(step, 2), size);
  const x = blockAt(blocks, word(step, 4), size);
  gramSchmidt(y, word(step, 3) * size, x, word(step, 5) * size, size, load<f64>(numbers, 8), values, scratch);

  let end = most;
  while (4 * end > 3 * most && load<f64>(values + 8 * end - 8) < MULTIPLET * load<f64>(values + 8 * end)) end--;
  if (4 * end <= 3 * most) end = most;
  let kept: u32 = 0;
  let largest: f64 = 0;
  let discarded: f64 = 0;
  for (let i: u32 = 0; i < size; i++) {
    const value = load<f64>(values + 8 * i);
    const isKept = i < end && value > 0;
    store<f64>(starting + 8 * i, isKept ? 1 / Math.sqrt(value) : 0);
    store<f64>(ending + 8 * i, isKept ? Math.sqrt(value) : 0);
    if (isKept) kept++;
    else discarded = max(discarded, value);
    largest = max(largest, value);
  }
  store<f64>(numbers + 8 * word(step, 1), kept);
  store<f64>(numbers + 8 * word(step, 1), discarded / largest, 8);
}

function rescale(step: u32, blocks: u32, size: u32, numbers: u32): void {
  const target = blockAt(blocks, word(step, 1), size);
  const source = blockAt(blocks, word(step, 2), size);
  const stride: u32 = 8 * size;
  const bytes = word(step, 3) * size * stride;
  const rowFactors = blockAt(blocks, word(step, 4), size);
  const columnFactors = blockAt(blocks, word(step, 5), size);
  for (let from = source; from < source + bytes; ) {
    for (let row: u32 = 0; row < stride; row += 8) {
      const factor = v128.load64_splat(rowFactors + row);
      for (let at = columnFactors; at < columnFactors + stride; at += 16, from += 16)
        v128.store(from, f64x2.mul(f64x2.mul(factor, v128.load(from)), v128.load(at)));
    }
  }
  const scale = 1 / Math.sqrt(scalarProduct(source, source, bytes));
  const damping = load<f64>(numbers, 16);
  if (damping === 0) setMultiple(target, source, bytes, scale);
  else {
    const oldScale = copysign(
      1 / Math.sqrt(scalarProduct(target, target, bytes)),
      scalarProduct(target, source, bytes),
    );
    setMultiple(target, target, bytes, damping * oldScale);
    addMultiple(target, source, bytes, (1 - damping) * scale);
  }
  dropNegligible(target, bytes);
}

/** The hash of linalg/start.ts. */
function noise(index: u32): f64 {
  let x = (index + 1) * 0x9e3779b1;
  x = (x ^ (x >>> 15)) * 0x85ebca6b;
  x = (x ^ (x >>> 13)) * 0xc2b2ae35;
  return ((x ^ (x >>> 16)) as i32 as f64) / 4294967296.0;
}

function unitColumns(step: u32, blocks: u32, size: u32): void {
  const target = blockAt(blocks, word(step, 1), size);
  const source = blockAt(blocks, word(step, 2), size);
  const stride: u32 = 8 * size;
  const bytes = word(step, 3) * size * stride;
  for (let column: u32 = 0; column < stride; column += 16) {
    let squares = f64x2.splat(0);
    for (let at = source + column; at < source + bytes; at += stride)
      squares = plusTimes(squares, v128.load(at), v128.load(at));
    const factors = f64x2.div(f64x2.splat(1), f64x2.sqrt(squares));
    for (let at = column; at < bytes; at += stride) v128.store(target + at, f64x2.mul(factors, v128.load(source + at)));
    for (let lane: u32 = 0; lane < 2; lane++) {
      if ((lane ? f64x2.extract_lane(squares, 1) : f64x2.extract_lane(squares, 0)) > 0) continue;
      const length = Math.sqrt(((bytes / stride) as f64) / 12);
      for (let at = column + 8 * lane; at < bytes; at += stride) store<f64>(target + at, noise(at >> 3) / length);
    }
  }
  dropNegligible(target, bytes);
}

/**
 * Task t runs the steps whose places in `code` stand from t · `perTask` on in the list `steps`. With several
 * `parts`, so many tasks share each run of steps. Each thread has two blocks of `scratch`.
 */
export function runSteps(
  task: u32,
  thread: u32,
  steps: u32,
  perTask: u32,
  parts: u32,
  count: u32,
  code: u32,
  blocks: u32,
  size: u32,
  numbers: u32,
  scratch: u32,
): void {
  const own = blockAt(scratch, 4 * thread, size);
  for (let i = (task / parts) * perTask, end = min(count, i + perTask); i < end; i++) {
    const step = code + 4 * word(steps, i);
    const kind = word(step, 0);
    if (kind === PRODUCT) product(step, blocks, size, task % parts, parts, own);
    else if (task % parts) continue;
    else if (kind === SUM) sum(step, blocks, size, numbers, own);
    else if (kind === TRACE) trace(step, blocks, size, numbers, own);
    else if (kind === CUT) cut(step, blocks, size, numbers, own);
    else if (kind === RESCALE) rescale(step, blocks, size, numbers);
    else unitColumns(step, blocks, size);
  }
}
