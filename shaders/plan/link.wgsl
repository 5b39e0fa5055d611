// One piece of the index: for each word, orbit << 7 | mirrored << 6 | shift. Or, with `turns`, the same for the image of each
// orbit's word under the half turn.

struct Piece {
  words: u32,
  firstSpan: u32,
  spans: u32,
  turns: u32,
}

@group(0) @binding(0) var<uniform> piece: Piece;
@group(0) @binding(4) var<storage, read_write> index: array<u32>;
@group(0) @binding(5) var<storage, read> spans: array<Span>;
// Of the orbits' words.
@group(0) @binding(6) var<storage, read> ranks: array<u32>;

fn spellState(at: u32) {
  var low = piece.firstSpan;
  for (var count = piece.spans; count > 1u; count -= count / 2u) {
    low += select(0u, count / 2u, spans[low + count / 2u].base <= at);
  }
  let span = spans[low];
  let head = language.data[language.data[language.heads + span.own] + (at - span.base) / span.stride];
  spell(language.suffixes, head + span.place + (at - span.base) % span.stride, false);
}

fn spellTurned(orbit: u32) {
  spell(language.dictionary, ranks[orbit], false);
  reflect(language.halfTurn);
  // The image may be no state. Any word will do for it then, as long as its letters exist.
  for (var x = 0u; x < language.width; x++) {
    letters[x] = min(letters[IMAGE + x], language.letters - 1u);
  }
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = flatIndex(id);
  if (at >= piece.words) {
    return;
  }
  if (piece.turns != 0u) {
    spellTurned(at);
  } else {
    spellState(at);
  }
  var best = largestRotation(0u);
  if (language.mirror.depth != 0u) {
    reflect(language.mirror);
    let image = largestRotation(IMAGE);
    // The mirror reverses a shift.
    best = select(best, vec2u(image.x, 64u | ((language.width - image.y) % language.width)), image.x > best.x);
  }
  let orbit = representativesBefore(best.x);
  index[at] = (select(orbit, min(orbit, piece.words - 1u), piece.turns != 0u) << 7u) | best.y;
}
