// The tables that fold a planned strip: the prefix tree of the orbits' largest words, and the link of every word to its
// orbit. ../plan/tables.ts lays out the `setup` record that they read.

const WIDTH: u32 = 0;
const LETTERS: u32 = 4;
const WALK: u32 = 8;
const ONWARD: u32 = 12;
const RANKS: u32 = 16;
/** A map of words: the number of a letter's components, or 0 if there is none, and its slides, images and spelling. */
const MIRROR: u32 = 20;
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
/** A byte for each word that is the largest of its rotations: its `mirrorShift`, from the first pass for the second. */
const SHIFTS: u32 = 60;
const HALF_TURN: u32 = 64;
/** The shifts that are symmetries. Where that is 1, every word counts as the largest of its rotations, with the period 1. */
const TRANSLATIONS: u32 = 80;
const SCRATCH_BYTES: u32 = 2048;
const IMAGE: u32 = 512;
const BRANCHES: u32 = 1024;

function entry(table: u32, index: u32): u32 {
  return load<u32>(table + 4 * index);
}

/** Writes the image of a word, twice over, or tells that it has none. The word must stand twice over too. */
function reflect(setup: u32, map: u32, word: u32): bool {
  const width = load<u32>(setup, WIDTH);
  const letters = load<u32>(setup, LETTERS);
  const depth = entry(setup + map, 0);
  const slides = entry(setup + map, 1);
  const images = entry(setup + map, 2);
  const spelling = entry(setup + map, 3);
  // A component at a time, so that no column waits for the one before it.
  for (let d: u32 = 0; d < depth; d++) {
    const own = images + 4 * d * letters;
    let from = word + 4 * (entry(slides, d) + width);
    for (let at = word, end = word + 4 * width; at < end; at += 4, from -= 4) {
      const state = entry(spelling, (d ? load<u32>(at, IMAGE) : 0) + entry(own, load<u32>(from)));
      if ((state as i32) < 0) return false;
      store<u32>(at, state, IMAGE);
      store<u32>(at + 4 * width, state, IMAGE);
    }
  }
  return true;
}

/** −1 if a rotation of the mirror image is larger than the word. Else 1 + s if the image is the word shifted by s, or 0. */
function mirrorShift(setup: u32, word: u32, period: u32): i32 {
  if (load<u32>(setup, MIRROR) === 0) return 0;
  const width = load<u32>(setup, WIDTH);
  if (!reflect(setup, MIRROR, word)) unreachable();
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
let necklaces: u32 = 0;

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
  const isRing = load<u32>(setup, TRANSLATIONS) > 1;
  const expected = column && isRing ? entry(word, column - period) : load<u32>(setup, LETTERS) - 1;
  const endsStage = column + 1 === load<u32>(load<u32>(setup, LEVELS) + stage * LEVEL);
  for (let letter: u32 = 0; letter <= expected; letter++) {
    const next = entry(walk, letter);
    if ((next as i32) < 0) continue;
    const nextPeriod = letter === expected || !isRing ? period : column + 1;
    store<u32>(word + 4 * column, letter);
    store<u32>(word + 4 * (column + width), letter);
    if (!endsStage) {
      extend(setup, word, column + 1, stage, next, nextPeriod);
      continue;
    }
    store<u32>(word + 4 * stage, next, BRANCHES);
    planted = min(planted, stage);
    if (column + 1 < width) {
      extend(setup, word, column + 1, stage + 1, entry(load<u32>(setup, ONWARD), next), nextPeriod);
    } else if (width % nextPeriod === 0) {
      const noted = load<u32>(setup, SHIFTS) + necklaces++;
      if (!load<u32>(setup, WORDS)) store<i8>(noted, mirrorShift(setup, word, nextPeriod));
      const shift = load<i8>(noted) as i32;
      if (shift >= 0) plant(setup, word, entry(load<u32>(setup, FIRST_KINDS), nextPeriod) + shift);
    }
  }
}

/** Counts the nodes of each level. If the setup has a place for the leaves' words, it also writes them and the nodes. */
export function growTree(setup: u32): void {
  planted = 0;
  necklaces = 0;
  extend(setup, load<u32>(setup, SCRATCH), 0, 0, 0, 1);
}

/** Links the words that start at four places of a word that stands twice over. Four at once hide the wait for each step. */
function linkFour(ranks: u32, word: u32, width: u32, first: u32, last: u32, index: u32, link: u32): void {
  const second = min(first + 1, last);
  const third = min(first + 2, last);
  const fourth = min(first + 3, last);
  let a = ranks;
  let b = ranks;
  let c = ranks;
  let d = ranks;
  let places = i32x4.splat(0);
  for (let at = word + 8 * width; at > word + 4 * width; ) {
    at -= 4;
    a += 8 * load<u32>(at - 4 * first);
    b += 8 * load<u32>(at - 4 * second);
    c += 8 * load<u32>(at - 4 * third);
    d += 8 * load<u32>(at - 4 * fourth);
    const upper = v128.load64_lane(b, v128.load64_zero(a), 1);
    const lower = v128.load64_lane(d, v128.load64_zero(c), 1);
    places = i32x4.add(places, v128.shuffle<i32>(upper, lower, 1, 3, 5, 7));
    if (((load<u32>(a) | load<u32>(b) | load<u32>(c) | load<u32>(d)) as i32) < 0) unreachable();
    a = ranks + 8 * load<u32>(a);
    b = ranks + 8 * load<u32>(b);
    c = ranks + 8 * load<u32>(c);
    d = ranks + 8 * load<u32>(d);
  }
  store<u32>(index + 4 * i32x4.extract_lane(places, 0), link | first);
  store<u32>(index + 4 * i32x4.extract_lane(places, 1), link | second);
  store<u32>(index + 4 * i32x4.extract_lane(places, 2), link | third);
  store<u32>(index + 4 * i32x4.extract_lane(places, 3), link | fourth);
}

/** Writes an orbit's word, twice over. */
function spell(setup: u32, orbit: u32, word: u32): void {
  const width = load<u32>(setup, WIDTH);
  const letters = load<u32>(setup, WORDS) + 2 * orbit * width;
  for (let x: u32 = 0; x < width; x++) {
    store<u32>(word + 4 * x, load<u16>(letters + 2 * x));
    store<u32>(word + 4 * (x + width), load<u16>(letters + 2 * x));
  }
}

/** index[rank] = orbit << 7 | mirrored << 6 | shift, for every image of each orbit's word. */
export function linkWords(task: u32, thread: u32, chunk: u32, setup: u32, orbits: u32, index: u32): void {
  const width = load<u32>(setup, WIDTH);
  const ranks = load<u32>(setup, RANKS);
  const word = load<u32>(setup, SCRATCH) + thread * SCRATCH_BYTES;
  const translations = load<u32>(setup, TRANSLATIONS);
  const sides: u32 = load<u32>(setup, MIRROR) ? 2 : 1;
  for (let orbit = task * chunk, end = min(orbits, orbit + chunk); orbit < end; orbit++) {
    spell(setup, orbit, word);
    if (sides === 2) reflect(setup, MIRROR, word);
    for (let side: u32 = 0; side < sides; side++) {
      for (let shift: u32 = 0; shift < translations; shift += 4)
        linkFour(ranks, word + side * IMAGE, width, shift, translations - 1, index, (orbit << 7) | (side << 6));
    }
  }
}

/** For each orbit, the link of its word's image under the half turn. It is 0 where that is no state. */
export function linkTurned(task: u32, thread: u32, chunk: u32, setup: u32, orbits: u32, index: u32, turned: u32): void {
  const width = load<u32>(setup, WIDTH);
  const ranks = load<u32>(setup, RANKS);
  const word = load<u32>(setup, SCRATCH) + thread * SCRATCH_BYTES;
  for (let orbit = task * chunk, end = min(orbits, orbit + chunk); orbit < end; orbit++) {
    spell(setup, orbit, word);
    let state: i32 = reflect(setup, HALF_TURN, word) ? 0 : -1;
    let rank: u32 = 0;
    for (let x = width; x > 0 && state >= 0; x--) {
      const step = ranks + 8 * (state + entry(word + IMAGE, x - 1));
      state = load<i32>(step);
      rank += load<u32>(step, 4);
    }
    store<u32>(turned + 4 * orbit, state < 0 ? 0 : entry(index, rank));
  }
}
