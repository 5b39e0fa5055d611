// The tables that fold a planned strip: the prefix tree of the orbits' largest words, and the link of every word to its
// orbit. ../plan/tables.ts lays out the `setup` record that they read.

const WIDTH: u32 = 0;
const LETTERS: u32 = 4;
const WALK: u32 = 8;
const ONWARD: u32 = 12;
const RANKS: u32 = 16;
/** The number of a letter's components, or 0 without a mirror. */
const DEPTH: u32 = 20;
const SLIDES: u32 = 24;
const IMAGES: u32 = 28;
const SPELLING: u32 = 32;
const FIRST_KINDS: u32 = 36;
const STAGES: u32 = 40;
/** Per branch, the length of its partial vector. */
const LENGTHS: u32 = 44;
/**
 * Per stage: the column at which it ends, its first branch, its nodes so far, their partial vectors' length, and their
 * address.
 */
const LEVELS: u32 = 48;
const LEVEL: u32 = 20;
const WORDS: u32 = 52;
/** Per thread: a word twice over, its mirror image twice over, and the branch of each stage. */
const SCRATCH: u32 = 56;
const SCRATCH_BYTES: u32 = 2048;
const IMAGE: u32 = 512;
const BRANCHES: u32 = 1024;

function entry(table: u32, index: u32): u32 {
  return load<u32>(table + 4 * index);
}

/** Writes the mirror image of a word, twice over. The word must stand twice over too. */
function reflect(setup: u32, word: u32): void {
  const width = load<u32>(setup, WIDTH);
  const letters = load<u32>(setup, LETTERS);
  const depth = load<u32>(setup, DEPTH);
  const slides = load<u32>(setup, SLIDES);
  const images = load<u32>(setup, IMAGES);
  const spelling = load<u32>(setup, SPELLING);
  for (let x: u32 = 0; x < width; x++) {
    let state: u32 = 0;
    for (let d: u32 = 0; d < depth; d++) {
      const letter = entry(word, entry(slides, d) + width - x);
      state = entry(spelling, state + entry(images, d * letters + letter));
      if ((state as i32) < 0) unreachable();
    }
    store<u32>(word + 4 * x, state, IMAGE);
    store<u32>(word + 4 * (x + width), state, IMAGE);
  }
}

/** −1 if a rotation of the mirror image is larger than the word. Else 1 + s if the image is the word shifted by s, or 0. */
function mirrorShift(setup: u32, word: u32, period: u32): i32 {
  if (load<u32>(setup, DEPTH) === 0) return 0;
  const width = load<u32>(setup, WIDTH);
  memory.copy(word + 4 * width, word, 4 * width);
  reflect(setup, word);
  for (let shift: u32 = 0; shift < period; shift++) {
    let x: u32 = 0;
    while (x < width && entry(word + IMAGE, shift + x) === entry(word, x)) x++;
    if (x === width) return 1 + shift;
    if (entry(word + IMAGE, shift + x) > entry(word, x)) return -1;
  }
  return 0;
}

/** How many stages of the current word have their node. Globals belong to one thread. */
let planted: u32 = 0;

/**
 * A node is its branch, its parent's partial vector, its own partial vector, and its first child. A leaf has its kind
 * in place of the last.
 */
function plant(setup: u32, word: u32, kind: u32): void {
  const stages = load<u32>(setup, STAGES);
  const words = load<u32>(setup, WORDS);
  for (; planted < stages; planted++) {
    const level = load<u32>(setup, LEVELS) + planted * LEVEL;
    const branch = entry(word + BRANCHES, planted);
    const count = entry(level, 2);
    store<u32>(level, count + 1, 8);
    const partial = entry(level, 3);
    store<u32>(level, partial + entry(load<u32>(setup, LENGTHS), branch), 12);
    if (!words) continue;
    const node = entry(level, 4) + 16 * count;
    const above = level - LEVEL;
    const isLeaf = planted === stages - 1;
    store<u32>(node, branch - entry(level, 1));
    store<u32>(node, planted ? entry(entry(above, 4) + 16 * (entry(above, 2) - 1), 2) : 0, 4);
    store<u32>(node, partial, 8);
    store<u32>(node, isLeaf ? kind : entry(level + LEVEL, 2), 12);
    const width = load<u32>(setup, WIDTH);
    for (let x: u32 = 0; isLeaf && x < width; x++) store<u16>(words + 2 * (count * width + x), entry(word, x));
  }
}

/** Visits the prefixes of words that are the largest of their rotations, by the rule of Fredricksen, Kessler and Maiorana. */
function extend(setup: u32, word: u32, column: u32, stage: u32, state: u32, period: u32): void {
  const width = load<u32>(setup, WIDTH);
  const walk = load<u32>(setup, WALK) + 4 * state;
  const expected = column ? entry(word, column - period) : load<u32>(setup, LETTERS) - 1;
  const endsStage = column + 1 === load<u32>(load<u32>(setup, LEVELS) + stage * LEVEL);
  for (let letter: u32 = 0; letter <= expected; letter++) {
    const next = entry(walk, letter);
    if ((next as i32) < 0) continue;
    const nextPeriod = letter === expected ? period : column + 1;
    store<u32>(word + 4 * column, letter);
    if (!endsStage) {
      extend(setup, word, column + 1, stage, next, nextPeriod);
      continue;
    }
    store<u32>(word + 4 * stage, next, BRANCHES);
    planted = min(planted, stage);
    if (column + 1 < width) {
      extend(setup, word, column + 1, stage + 1, entry(load<u32>(setup, ONWARD), next), nextPeriod);
    } else if (width % nextPeriod === 0) {
      const shift = mirrorShift(setup, word, nextPeriod);
      if (shift >= 0) plant(setup, word, entry(load<u32>(setup, FIRST_KINDS), nextPeriod) + shift);
    }
  }
}

/** Counts the nodes of each level. If the setup has a place for the leaves' words, it also writes them and the nodes. */
export function growTree(setup: u32): void {
  planted = 0;
  extend(setup, load<u32>(setup, SCRATCH), 0, 0, 0, 1);
}

function rankAt(ranks: u32, word: u32, width: u32): u32 {
  let rank: u32 = 0;
  for (let at = word + 4 * width, state: u32 = 0; at > word; ) {
    at -= 4;
    const step = ranks + 8 * (state + load<u32>(at));
    state = load<u32>(step);
    if ((state as i32) < 0) unreachable();
    rank += load<u32>(step, 4);
  }
  return rank;
}

/** index[rank] = orbit << 7 | mirrored << 6 | shift, for every image of each orbit's word. */
export function linkWords(task: u32, thread: u32, chunk: u32, setup: u32, orbits: u32, index: u32): void {
  const width = load<u32>(setup, WIDTH);
  const ranks = load<u32>(setup, RANKS);
  const word = load<u32>(setup, SCRATCH) + thread * SCRATCH_BYTES;
  const sides: u32 = load<u32>(setup, DEPTH) ? 2 : 1;
  for (let orbit = task * chunk, end = min(orbits, orbit + chunk); orbit < end; orbit++) {
    const letters = load<u32>(setup, WORDS) + 2 * orbit * width;
    for (let x: u32 = 0; x < width; x++) {
      store<u32>(word + 4 * x, load<u16>(letters + 2 * x));
      store<u32>(word + 4 * (x + width), load<u16>(letters + 2 * x));
    }
    if (sides === 2) reflect(setup, word);
    for (let side: u32 = 0; side < sides; side++) {
      for (let shift: u32 = 0; shift < width; shift++) {
        const rank = rankAt(ranks, word + side * IMAGE + 4 * (width - shift), width);
        store<u32>(index + 4 * rank, (orbit << 7) | (side << 6) | shift);
      }
    }
  }
}
