// Multiplies a vector by a diagonal matrix, in place. Both lanes of an element take the same factor.

struct Sizes {
  length: u32,
  offset: u32,
  firstFactor: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> vector: array<Element>;
@group(0) @binding(2) var<storage, read> factors: array<Scalar>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let i = flatIndex(id);
  if (i < sizes.length) {
    vector[sizes.offset + i] = times(both(factors[sizes.firstFactor + i]), vector[sizes.offset + i]);
  }
}
