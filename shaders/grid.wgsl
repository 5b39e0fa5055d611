// Shared by every kernel. An element is a vec2f: the mirror-even and the mirror-odd amplitude of one state.
// The z index of an invocation is its point of the batch.

const GROUP = 64u;

// Reductions give each workgroup a tile, and each invocation every 64th element of it, so that loads coalesce.
const PER_THREAD = 16u;
const TILE = GROUP * PER_THREAD;

// One dimension holds only 65535 workgroups, so long ranges spill into y.
fn flatIndex(id: vec3u, groups: vec3u) -> u32 {
  return id.y * groups.x * GROUP + id.x;
}

// Per point: z0, zi, ze, then ze^n z0^(L − n) for n = 0..L.
const WEIGHTS_PER_POINT = 32u;
