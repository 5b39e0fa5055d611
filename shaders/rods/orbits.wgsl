// Finds the representatives, 32 candidates to an invocation. The first pass marks and counts them. The second, once the
// counts are running totals, lists them.

struct Census {
  candidates: u32,
  lists: u32,
  width: u32,
}

@group(0) @binding(0) var<uniform> census: Census;
@group(0) @binding(3) var<storage, read_write> rings: array<vec2u>;
// Per orbit: its size | its bonds << 8, and the link of its ring.
@group(0) @binding(4) var<storage, read_write> shapes: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let own = flatIndex(id);
  if (own >= (census.candidates + 31u) / 32u) {
    return;
  }
  let width = census.width;
  var found = 0u;
  let present = 0xffffffffu >> (32u - min(32u, census.candidates - 32u * own));
  for (var open = select(present, masks[own], census.lists != 0u); open != 0u; open &= open - 1u) {
    let bit = firstTrailingBit(open);
    let ring = chainAt(32u * own + bit, 1u, 2u * width - 2u) | vec2u(1u << (width - 1u), 0u);
    let orbit = orbitOf(ring, width, true);
    if (census.lists != 0u) {
      let number = 1u + counts[own] + countOneBits(found);
      rings[number] = ring;
      let size = 2u * width / (orbit.hits.x + orbit.hits.y);
      shapes[number] = vec2u(size | (countOneBits(ring.x | ring.y) << 8u), linkOf(ring, width));
    }
    found |= u32(all(orbit.largest == ring)) << bit;
  }
  if (census.lists == 0u) {
    masks[own] = found;
    counts[own] = countOneBits(found);
  } else if (own == 0u) {
    shapes[0] = vec2u(1u, SYMMETRIC);
  }
}
