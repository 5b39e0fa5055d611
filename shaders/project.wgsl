// One round of classical Gram–Schmidt: takes the overlaps in `sums` out of a basis vector.
// The second round also normalises. It removes little, so Pythagoras gives the final length without another pass.

struct Block {
  length: u32,
  slot: u32,
  slots: u32,
  second: u32,
  // Set for one block only: it keeps the Hessenberg column.
  records: u32,
}

@group(0) @binding(0) var<uniform> block: Block;
@group(0) @binding(1) var<storage, read_write> basis: array<vec4f>;
// [slot][point][other slot]
@group(0) @binding(2) var<storage, read_write> projections: array<vec2f>;
// [point][other slot]; the last is the vector's square.
@group(0) @binding(3) var<storage, read> sums: array<vec2f>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let flat = flatIndex(id, groups);
  if (flat >= block.length) {
    return;
  }
  let stride = groups.z * block.length;
  let at = id.z * block.length + flat;
  let firstSum = id.z * block.slots;
  let before = sums[firstSum + block.slot];
  var after = before;
  var value = basis[block.slot * stride + at];
  for (var i = 0u; i < block.slot; i++) {
    let overlap = sums[firstSum + i];
    value -= overlap.xyxy * basis[i * stride + at];
    after -= overlap * overlap;
  }
  // If the second round takes much away too, the first left nothing but rounding.
  let independent = (after > 0.5 * before) & (after > vec2f(1e-30));
  let length = sqrt(select(vec2f(1.0), after, independent));
  if (block.second != 0u) {
    value *= select(vec2f(), 1.0 / length, independent).xyxy;
  }
  basis[block.slot * stride + at] = value;

  if (flat == 0u && block.records != 0u) {
    let column = (block.slot * groups.z + id.z) * block.slots;
    for (var i = 0u; i < block.slot; i++) {
      projections[column + i] = sums[firstSum + i] + select(vec2f(), projections[column + i], block.second != 0u);
    }
    projections[column + block.slot] = select(vec2f(), length, independent);
  }
}
