// Projects a folded vector on its sector, on the way into a planned product and on the way out.

struct Sizes {
  firstOrbit: u32,
  orbits: u32,
  inputOffset: u32,
  inputStride: u32,
  outputOffset: u32,
  outputStride: u32,
  firstMap: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> output: array<Element>;
@group(0) @binding(2) var<storage, read> input: array<Element>;
@group(0) @binding(3) var<storage, read> kinds: array<u32>;
@group(0) @binding(4) var<storage, read> maps: array<LaneMap>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let i = flatIndex(id);
  if (i < sizes.orbits) {
    let amplitude = input[sizes.inputOffset + id.z * sizes.inputStride + i];
    let map = maps[sizes.firstMap + kinds[sizes.firstOrbit + i]];
    output[sizes.outputOffset + id.z * sizes.outputStride + i] = mapLanes(map, amplitude);
  }
}
