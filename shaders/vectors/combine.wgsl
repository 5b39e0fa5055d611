// Replaces some vectors of a basis by combinations of it, in place: a restart, or the forming of Ritz vectors.
// Each source is read once. TARGETS is a constant, at least `block.targets`, so that the sums can stay in registers.

struct Block {
  length: u32,
  sources: u32,
  targets: u32,
  first: u32,
}

@group(0) @binding(0) var<uniform> block: Block;
@group(0) @binding(1) var<storage, read_write> basis: array<Element>;
// Per point: a flag that is 0 to leave it alone, then [target][source].
@group(0) @binding(2) var<storage, read> coefficients: array<Element>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let flat = flatIndex(id);
  let flag = id.z * (1u + block.targets * block.sources);
  if (flat >= block.length || all(coefficients[flag] == Element())) {
    return;
  }
  let stride = groups.z * block.length;
  let at = block.first * stride + id.z * block.length + flat;
  var sums: array<Sum, TARGETS>;
  for (var t = 0u; t < TARGETS; t++) {
    sums[t] = nothing();
  }
  for (var s = 0u; s < block.sources; s++) {
    let source = basis[s * stride + at];
    for (var t = 0u; t < TARGETS; t++) {
      sums[t] = plusProduct(sums[t], coefficients[flag + 1u + min(t, block.targets - 1u) * block.sources + s], source);
    }
  }
  for (var t = 0u; t < TARGETS; t++) {
    if (t < block.targets) {
      basis[t * stride + at] = rounded(sums[t]);
    }
  }
}
