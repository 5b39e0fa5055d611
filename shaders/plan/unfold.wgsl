// Expands a folded vector: each state takes its orbit's amplitude, times the symmetry's phase.
// `index` has a link for each state: its orbit << 7 | the symmetry that carries the orbit's representative to it.

struct Sizes {
  words: u32,
  inputStride: u32,
  outputStride: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> output: array<Element>;
@group(0) @binding(2) var<storage, read> input: array<Element>;
@group(0) @binding(3) var<storage, read> index: array<u32>;
@group(0) @binding(4) var<storage, read> maps: array<LaneMap>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let word = flatIndex(id, groups);
  if (word < sizes.words) {
    let link = index[word];
    let amplitude = input[id.z * sizes.inputStride + (link >> 7u)];
    output[id.z * sizes.outputStride + word] = mapLanes(maps[link & 127u], amplitude);
  }
}
