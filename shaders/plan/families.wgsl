// For siblings.wgsl, each node of one level of the prefix tree with its children: its class of prefixes, a bit for each
// branch of that class that has a child, and where its own partial vector and its first child's start.

struct Level {
  parents: u32,
  children: u32,
}

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(1) var<storage, read_write> families: array<vec4u>;
// As in tree.wgsl. The root is a node of zeros.
@group(0) @binding(2) var<storage, read> parents: array<vec4u>;
@group(0) @binding(3) var<storage, read> children: array<vec4u>;
// Per branch, the class that it extends, and its place among the branches of that class.
@group(0) @binding(4) var<storage, read> branches: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let own = flatIndex(id);
  if (own >= level.parents) {
    return;
  }
  let parent = parents[own];
  let end = select(level.children, parents[min(own + 1u, level.parents - 1u)].w, own + 1u < level.parents);
  var present = 0u;
  for (var child = parent.w; child < end; child++) {
    present |= 1u << branches[children[child].x].y;
  }
  let first = children[parent.w];
  families[own] = vec4u(branches[first.x].x, present, parent.z, first.z);
}
