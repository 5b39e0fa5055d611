// Expands a folded vector to every state. `index` has a link for each, which phase.wgsl explains.

struct Sizes {
  words: u32,
  inputStride: u32,
  outputStride: u32,
  isReal: u32,
  signs: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> output: array<Element>;
@group(0) @binding(2) var<storage, read> input: array<Element>;
@group(0) @binding(3) var<storage, read> index: array<u32>;
@group(0) @binding(4) var<storage, read> maps: array<LaneMap>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let word = flatIndex(id);
  if (word < sizes.words) {
    let link = index[word];
    var amplitude = input[id.z * sizes.inputStride + (link >> 7u)];
    if (sizes.isReal != 0u) {
      amplitude = withSigns(amplitude, link, sizes.signs);
    } else {
      amplitude = withPhase(amplitude, link);
    }
    output[id.z * sizes.outputStride + word] = amplitude;
  }
}
