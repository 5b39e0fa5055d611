// The words of a planned strip, for the kernels that make its tables. A word's rank is its place in the dictionary.

// A map of words, as src/tensor/mirror.ts describes it.
struct WordMap {
  // The number of a letter's components, or 0 if the strip has no such map.
  depth: u32,
  slides: u32,
  images: u32,
  spelling: u32,
}

// The arrays lie in `data`, from these places on. src/strip/ says what each holds.
struct Language {
  width: u32,
  // The shifts that are symmetries. Where that is 1, every word counts as the largest of its rotations, with the period 1.
  translations: u32,
  letters: u32,
  mirror: WordMap,
  halfTurn: WordMap,
  firstKinds: u32,
  walk: u32,
  onward: u32,
  lengths: u32,
  ends: u32,
  // Per class of suffixes, where its heads lie.
  heads: u32,
  // Two automata that rank the words: as a dictionary does, and in the order of the index.
  dictionary: u32,
  suffixes: u32,
  data: array<u32>,
}

@group(0) @binding(3) var<storage, read> language: Language;

// A node of an automaton is the number of its runs, and then these three for each.
const OFFSET = 0u;
const LETTER = 1u;
const NEXT = 2u;

// The word in hand, and from IMAGE on its mirror image.
const IMAGE = 64u;
var<private> letters: array<u32, 2u * IMAGE>;

// The last run whose field is no more than `key`.
fn runOf(node: u32, field: u32, key: u32) -> u32 {
  var run = node + 1u;
  for (var count = language.data[node]; count > 1u; count -= count / 2u) {
    let middle = run + 3u * (count / 2u);
    run = select(run, middle, language.data[middle + field] <= key);
  }
  return run;
}

// A letter of the word or of its image. x may go round once.
fn letterAt(side: u32, x: u32) -> u32 {
  return letters[side + select(x, x - language.width, x >= language.width)];
}

// Spells the word of this rank. With `stopsEarly`, it returns the word's period, or gives up with 0 as soon as one of its
// rotations is larger (the rule of Fredricksen, Kessler and Maiorana).
fn spell(automaton: u32, rank: u32, stopsEarly: bool) -> u32 {
  var node = automaton;
  var left = rank;
  var period = 1u;
  for (var x = 0u; x < language.width; x++) {
    let run = runOf(node, OFFSET, left);
    let letter = language.data[run + LETTER];
    letters[x] = letter;
    left -= language.data[run + OFFSET];
    node = language.data[run + NEXT];
    if (stopsEarly && x > 0u && language.translations > 1u) {
      let expected = letters[x - period];
      if (letter > expected) {
        return 0u;
      }
      period = select(x + 1u, period, letter == expected);
    }
  }
  return select(0u, period, language.width % period == 0u);
}

fn reflect(map: WordMap) {
  for (var x = 0u; x < language.width; x++) {
    var state = 0u;
    for (var d = 0u; d < map.depth; d++) {
      let slide = language.data[map.slides + d];
      let letter = letterAt(0u, select(slide, slide + language.width, slide < x) - x);
      state = language.data[map.spelling + state + language.data[map.images + d * language.letters + letter]];
    }
    letters[IMAGE + x] = state;
  }
}

// The rank of the largest rotation, and the first column at which it starts. Two starts are compared letter by letter,
// and the loser skips all that matched.
fn largestRotation(side: u32) -> vec2u {
  var starts = vec2u(0u, 1u);
  for (var matched = 0u; max(matched, max(starts.x, starts.y)) < language.translations; ) {
    let pair = vec2u(letterAt(side, starts.x + matched), letterAt(side, starts.y + matched));
    matched++;
    if (pair.x != pair.y) {
      let loser = vec2u(pair < pair.yx);
      starts += matched * loser;
      starts += u32(starts.x == starts.y) * loser;
      matched = 0u;
    }
  }
  let start = min(starts.x, starts.y);
  var rank = 0u;
  var node = language.dictionary;
  for (var x = 0u; x < language.width; x++) {
    let run = runOf(node, LETTER, letterAt(side, start + x));
    rank += language.data[run + OFFSET];
    node = language.data[run + NEXT];
  }
  return vec2u(rank, start);
}
