// Finds the largest word of each orbit, 32 words to an invocation. The first pass marks and counts them. The second,
// once the counts are running totals, lists their ranks and kinds.

struct Census {
  words: u32,
  lists: u32,
}

@group(0) @binding(0) var<uniform> census: Census;
@group(0) @binding(4) var<storage, read_write> ranks: array<u32>;
@group(0) @binding(5) var<storage, read_write> kinds: array<u32>;

const NONE = 0xffffffffu;

fn kindOf(rank: u32) -> u32 {
  let period = spell(language.dictionary, rank, true);
  if (period == 0u) {
    return NONE;
  }
  let kind = language.data[language.firstKinds + period];
  if (language.mirror.depth == 0u) {
    return kind;
  }
  reflect(language.mirror);
  let image = largestRotation(IMAGE);
  return select(select(kind, kind + 1u + image.y % period, image.x == rank), NONE, image.x > rank);
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let own = flatIndex(id);
  if (own >= (census.words + 31u) / 32u) {
    return;
  }
  var found = 0u;
  let present = 0xffffffffu >> (32u - min(32u, census.words - 32u * own));
  for (var open = select(present, masks[own], census.lists != 0u); open != 0u; open &= open - 1u) {
    let bit = firstTrailingBit(open);
    let kind = kindOf(32u * own + bit);
    if (census.lists != 0u) {
      let orbit = counts[own] + countOneBits(found);
      ranks[orbit] = 32u * own + bit;
      kinds[orbit] = kind;
    }
    found |= u32(kind != NONE) << bit;
  }
  if (census.lists == 0u) {
    masks[own] = found;
    counts[own] = countOneBits(found);
  }
}
