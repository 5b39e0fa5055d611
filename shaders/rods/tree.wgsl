// One level of the prefix tree, whose leaves are all representatives but the empty ring. A leaf opens a child if its
// prefix is not that of the leaf before it. The first pass marks those. The second, once the marks are running totals,
// enters each child in its parent's node.

struct Level {
  leaves: u32,
  // The sites after a child's prefix, and those that it adds to its parent's.
  left: u32,
  sites: u32,
  isRoot: u32,
  writes: u32,
}

struct Node {
  firstChild: u32,
  children: atomic<u32>,
}

@group(0) @binding(0) var<uniform> level: Level;
// Per leaf and one more: the children before it.
@group(0) @binding(1) var<storage, read_write> before: array<u32>;
@group(0) @binding(2) var<storage, read_write> nodes: array<Node>;
@group(0) @binding(3) var<storage, read> parentsBefore: array<u32>;
@group(0) @binding(4) var<storage, read> rings: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let leaf = flatIndex(id);
  if (leaf > level.leaves) {
    return;
  }
  let prefix = rings[min(leaf + 1u, level.leaves)] >> vec2u(level.left);
  let change = prefix ^ (rings[leaf] >> vec2u(level.left));
  let opens = any(change != vec2u());
  if (level.writes == 0u) {
    before[leaf] = u32(opens);
  } else if (opens) {
    let parent = select(parentsBefore[leaf + 1u] - 1u, 0u, level.isRoot != 0u);
    let last = prefix & vec2u((1u << level.sites) - 1u);
    let run = dot(last & vec2u(1u), vec2u(2u, 1u)) + dot(last >> vec2u(1u), vec2u(5u, 3u));
    atomicOr(&nodes[parent].children, 1u << run);
    if (any((change >> vec2u(level.sites)) != vec2u())) {
      nodes[parent].firstChild = before[leaf];
    }
  }
}
