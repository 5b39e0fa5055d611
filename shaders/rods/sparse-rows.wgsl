// The assembled product, second half: adds up the segments of each row.

struct Sizes {
  firstRow: u32,
  rows: u32,
  segments: u32,
  outputOffset: u32,
  outputStride: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> output: array<vec2f>;
@group(0) @binding(2) var<storage, read> partials: array<vec2f>;
@group(0) @binding(3) var<storage, read> firstSegments: array<u32>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let i = flatIndex(id);
  if (i >= sizes.rows) {
    return;
  }
  var sum = vec2f();
  let end = firstSegments[sizes.firstRow + i + 1u];
  for (var segment = firstSegments[sizes.firstRow + i]; segment < end; segment++) {
    sum += partials[id.z * sizes.segments + segment];
  }
  output[sizes.outputOffset + id.z * sizes.outputStride + i] = sum;
}
