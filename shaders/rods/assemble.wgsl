// Makes the assembled matrix. The first pass counts each row's segments. The second, once the counts are running totals,
// gives each entry an invocation, which picks its incoming ring site by site from the numbers of ways to go on.

struct Block {
  width: u32,
  vacancies: u32,
  rows: u32,
  firstSegment: u32,
  // 0 in the first pass.
  segments: u32,
}

@group(0) @binding(0) var<uniform> block: Block;
@group(0) @binding(3) var<storage, read_write> firstSegments: array<u32>;
@group(0) @binding(4) var<storage, read_write> entries: array<u32>;
@group(0) @binding(5) var<storage, read> rings: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let flat = flatIndex(id);
  let segment = flat / (GROUP * SEGMENT) * GROUP + flat % GROUP;
  var row = flat;
  if (block.segments > 0u) {
    row = 0u;
    for (var count = block.rows; count > 1u; count -= count / 2u) {
      row += select(0u, count / 2u, firstSegments[row + count / 2u] <= block.firstSegment + segment);
    }
  }
  if (row >= block.rows || (block.segments > 0u && segment >= block.segments)) {
    return;
  }
  let ring = rings[row];
  // Per number of sites left: the ways after an empty edge and after a full one, if the ring ends empty; then if full.
  var ways: array<vec4u, 16>;
  ways[0] = vec4u(1u, 0u, 0u, 1u);
  for (var site = 0u; site < block.width; site++) {
    let pair = (ring >> vec2u(site)) & vec2u(1u);
    let always = (pair.x | pair.y | block.vacancies) * ways[site].xz + (1u - pair.y) * ways[site].yw;
    let high = (1u - pair.x) * ways[site].xz;
    ways[site + 1u] = always.xxyy + vec4u(high.x, 0u, high.y, 0u);
  }
  let whole = ways[block.width];
  if (block.segments == 0u) {
    firstSegments[row] = (whole.x + whole.w + SEGMENT - 1u) / SEGMENT;
    return;
  }

  var left = (block.firstSegment + segment - firstSegments[row]) * SEGMENT + flat / GROUP % SEGMENT;
  if (left >= whole.x + whole.w) {
    entries[flat] = PADDING;
    return;
  }
  let endsFull = left >= whole.x;
  left -= select(0u, whole.x, endsFull);
  var incoming = vec2u();
  for (var site = block.width - 1u; site < block.width; site--) {
    let pair = (ring >> vec2u(site)) & vec2u(1u);
    let onward = select(ways[site].xy, ways[site].zw, endsFull);
    let empty = (pair.x | pair.y | block.vacancies) * onward.x;
    let low = (1u - pair.y) * onward.y;
    let choice = vec2(left >= empty + low, left >= empty && left < empty + low);
    left -= select(0u, empty, any(choice)) + select(0u, low, choice.x);
    incoming |= vec2u(choice) << vec2u(site);
  }
  let link = linkOf(incoming, block.width);
  let bonds = vec2u(incoming.x | incoming.y, ring.x | ring.y);
  entries[flat] = ((link >> 4u) << 10u) | (countOneBits(bonds.x & bonds.y) << 6u) | (countOneBits(bonds.x ^ bonds.y) << 2u) | (link & 3u);
}
