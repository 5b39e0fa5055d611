// One piece of the index: for each word, orbit << 7 | mirrored << 6 | shift.

struct Piece {
  words: u32,
  firstSpan: u32,
  spans: u32,
}

@group(0) @binding(0) var<uniform> piece: Piece;
@group(0) @binding(4) var<storage, read_write> index: array<u32>;
@group(0) @binding(5) var<storage, read> spans: array<Span>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = flatIndex(id);
  if (at >= piece.words) {
    return;
  }
  var low = piece.firstSpan;
  for (var count = piece.spans; count > 1u; count -= count / 2u) {
    low += select(0u, count / 2u, spans[low + count / 2u].base <= at);
  }
  let span = spans[low];
  let head = language.data[language.data[language.heads + span.own] + (at - span.base) / span.stride];
  spell(language.suffixes, head + span.place + (at - span.base) % span.stride, false);
  var best = largestRotation(0u);
  if (language.depth != 0u) {
    reflect();
    let image = largestRotation(IMAGE);
    // The mirror reverses a shift.
    best = select(best, vec2u(image.x, 64u | ((language.width - image.y) % language.width)), image.x > best.x);
  }
  index[at] = (representativesBefore(best.x) << 7u) | best.y;
}
