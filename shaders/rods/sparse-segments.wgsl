// The assembled product, first half: the sum of each segment. z picks POINTS points, which share one reading of it.

struct Block {
  firstSegment: u32,
  segments: u32,
  allSegments: u32,
  batch: u32,
  inputOffset: u32,
  inputStride: u32,
}

@group(0) @binding(0) var<uniform> block: Block;
// [point][segment]
@group(0) @binding(1) var<storage, read_write> partials: array<vec2f>;
@group(0) @binding(2) var<storage, read> input: array<vec2f>;
@group(0) @binding(3) var<storage, read> entries: array<u32>;
// Per point, by the low ten bits of an entry.
@group(0) @binding(4) var<storage, read> weights: array<vec2f>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let segment = flatIndex(id);
  if (segment >= block.segments) {
    return;
  }
  var sums: array<vec2f, POINTS>;
  for (var i = 0u; i < SEGMENT; i++) {
    let entry = entries[entryPlace(segment, i)];
    for (var k = 0u; k < POINTS; k++) {
      let point = min(id.z * POINTS + k, block.batch - 1u);
      sums[k] += weights[point * 1024u + (entry & 1023u)] * input[block.inputOffset + point * block.inputStride + (entry >> 10u)];
    }
  }
  for (var k = 0u; k < POINTS && id.z * POINTS + k < block.batch; k++) {
    partials[(id.z * POINTS + k) * block.allSegments + block.firstSegment + segment] = sums[k];
  }
}
