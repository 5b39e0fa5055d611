// Multiplies or divides a precise vector, in place, by the first lane of another. The result is 0 where that is not positive.
// mix.wgsl describes the pages.

struct Sizes {
  length: u32,
  result: u32,
  by: u32,
  divides: u32,
  // Set if both lie in one page, which cannot be bound twice.
  isOwn: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> own: array<Element>;
@group(0) @binding(2) var<storage, read> other: array<Element>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let flat = flatIndex(id);
  if (flat >= sizes.length) {
    return;
  }
  let stride = groups.z * sizes.length;
  let at = id.z * sizes.length + flat;
  var factor: Element;
  if (sizes.isOwn != 0u) {
    factor = both(firstLane(own[sizes.by * stride + at]));
  } else {
    factor = both(firstLane(other[sizes.by * stride + at]));
  }
  let isPositive = exceeds(factor, Element());
  if (sizes.divides != 0u) {
    let root = inverseRoot(either(ONE, factor, isPositive));
    factor = times(root, root);
  }
  let place = sizes.result * stride + at;
  own[place] = either(Element(), times(factor, own[place]), isPositive);
}
