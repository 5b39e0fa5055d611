// What the observables do to a precise vector, orbit by orbit. src/rods/strip.ts describes each action.

const PARTNER = 0u;
const BONDS = 1u;
const HOLES = 2u;

struct Sizes {
  action: u32,
  width: u32,
  firstOrbit: u32,
  orbits: u32,
  outputOffset: u32,
  outputStride: u32,
  // As in precise.wgsl.
  inputOffset: u32,
  inputStride: u32,
  split: u32,
  restOffset: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> output: array<Element>;
@group(0) @binding(2) var<storage, read> input: array<Element>;
@group(0) @binding(3) var<storage, read> rest: array<Element>;
// As in orbits.wgsl.
@group(0) @binding(4) var<storage, read> shapes: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let i = flatIndex(id);
  if (i >= sizes.orbits) {
    return;
  }
  let shape = shapes[sizes.firstOrbit + i];
  let orbit = select(sizes.firstOrbit + i, shape.y >> 4u, sizes.action == PARTNER);
  var x: Element;
  if (orbit < sizes.split) {
    x = input[sizes.inputOffset + id.z * sizes.inputStride + orbit];
  } else {
    x = rest[sizes.restOffset + orbit - sizes.split];
  }
  var factor: vec2f;
  switch (sizes.action) {
    case PARTNER: { factor = f32(shape.x & 255u) * vec2f(1.0, f32(1 - 2 * i32(shape.y & 1u) - i32((shape.y >> 1u) & 1u))); }
    case BONDS: { factor = vec2f(f32(shape.x >> 8u)); }
    case HOLES: { factor = vec2f(f32(sizes.width - (shape.x >> 8u))); }
    default: { factor = vec2f(select(1.0, -1.0, x.y >= SIGN), 0.0); }
  }
  output[sizes.outputOffset + id.z * sizes.outputStride + i] = times(widened(factor), x);
}
