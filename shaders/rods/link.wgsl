// One piece of the index, as [run][chain]: the links of the rings whose top edge is empty. z is the run.

struct Piece {
  width: u32,
  chains: u32,
  // Per run, the rank of its first ring in this piece. Where a run is short, what follows it is linked, and never read.
  starts: array<vec4u, 4>,
}

@group(0) @binding(0) var<uniform> piece: Piece;
@group(0) @binding(3) var<storage, read_write> index: array<u32>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let chain = flatIndex(id);
  if (chain < piece.chains) {
    let ring = chainAt(piece.starts[id.z / 4u][id.z % 4u] + chain, 0u, 2u * piece.width - 1u);
    index[id.z * piece.chains + chain] = linkOf(ring, piece.width);
  }
}
