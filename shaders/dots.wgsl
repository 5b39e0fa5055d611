// Partial products of one basis vector with itself and all below it. y picks the other vector.
// A block of the basis is [slot][point][element], read two elements at a time.

struct Block {
  length: u32,
  slot: u32,
  // This block's place among the partial sums of all blocks.
  firstPartial: u32,
  partials: u32,
  // Invocations with work. A block shorter than a tile has fewer than a workgroup's.
  threads: u32,
}

@group(0) @binding(0) var<uniform> block: Block;
@group(0) @binding(1) var<storage, read_write> partials: array<vec2f>;
@group(0) @binding(2) var<storage, read> basis: array<vec4f>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  if (id.x >= block.threads) {
    return;
  }
  let own = (block.slot * groups.z + id.z) * block.length;
  let other = (id.y * groups.z + id.z) * block.length;
  let tile = id.x / GROUP;
  let end = min(block.length, (tile + 1u) * TILE);
  var sum = vec4f();
  for (var i = tile * TILE + id.x % GROUP; i < end; i += min(GROUP, block.threads)) {
    sum += basis[own + i] * basis[other + i];
  }
  partials[(id.z * groups.y + id.y) * block.partials + block.firstPartial + id.x] = sum.xy + sum.zw;
}
