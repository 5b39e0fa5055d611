// Copies elements from one layout to another, and from f32 to f64 or back if need be.

struct Move {
  length: u32,
  // Each side's first element, its distance from point to point, and whether it is in f64.
  inputOffset: u32,
  inputStride: u32,
  inputIsDouble: u32,
  outputOffset: u32,
  outputStride: u32,
  outputIsDouble: u32,
}

@group(0) @binding(0) var<uniform> sides: Move;
@group(0) @binding(1) var<storage, read_write> output: array<vec2u>;
@group(0) @binding(2) var<storage, read> input: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let flat = flatIndex(id);
  if (flat >= sides.length) {
    return;
  }
  let source = sides.inputOffset + id.z * sides.inputStride + flat;
  let at = sides.outputOffset + id.z * sides.outputStride + flat;
  var single = input[source << sides.inputIsDouble];
  var double = fromSingle(single);
  if (sides.inputIsDouble != 0u) {
    double = Element(single, input[2u * source + 1u]);
    single = toSingle(double);
  }
  if (sides.outputIsDouble != 0u) {
    output[2u * at] = double.xy;
    output[2u * at + 1u] = double.zw;
  } else {
    output[at] = single;
  }
}
