// Shared by every kernel. The z index of an invocation is its point of the batch.

const GROUP = 64u;
// Reductions give each workgroup a tile, and each invocation every 64th element of it, so that loads coalesce.
const TILE = 1024u;

// A long range of invocations is cut into several dispatches, so that none outlasts a driver's watchdog. Where each
// starts is the last word of its uniform.
struct Slice {
  @size(252) others: u32,
  first: u32,
}

@group(0) @binding(15) var<uniform> slice: Slice;

fn flatIndex(id: vec3u) -> u32 {
  return slice.first + id.x;
}
