// The fast form of level.wgsl: two sites fused in registers (one, at the end of an even width).
// It is joined to rows.wgsl or gather.wgsl, which define `amplitude`.

fn site(into: Pair) -> Pair {
  let endpoint = ze * into.empty;
  return Pair(z0 * into.empty + ze * (into.low + into.high), endpoint + zi * into.high, endpoint + zi * into.low);
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let own = begin(flatIndex(id), id.z);
  if (own.row >= level.rows) {
    return;
  }
  let row = own.row;
  let chain = own.chain;
  let mask = own.mask;

  if (SITES == 1u) {
    let at = 3u * row;
    emitPair(mask, site(Pair(amplitude(0u, at, 0u), amplitude(1u, at + 1u, 0u), amplitude(2u, at + 2u, 0u))));
    return;
  }

  // Runs 0..7 lie below 0000 0001 0010 0100 0101 1000 1001 1010.
  let long = level.long;
  let pairOfRuns = long + level.short;
  let top00 = row * (3u * pairOfRuns + 2u * long) + chain;
  let top01 = top00 + pairOfRuns + long;
  let top10 = top01 + pairOfRuns;
  let over00 = site(Pair(amplitude(0u, top00, chain), amplitude(3u, top01, chain), amplitude(5u, top10, chain)));
  let over10 = site(Pair(amplitude(2u, top00 + pairOfRuns, chain), vec2f(), amplitude(7u, top10 + pairOfRuns, chain)));
  var over01 = Pair();
  if (chain < level.short) {
    over01 = site(Pair(
      amplitude(1u, top00 + long, chain),
      amplitude(4u, top01 + long, chain),
      amplitude(6u, top10 + long, chain),
    ));
  }
  emitPair(mask, site(Pair(over00.empty, over01.empty, over10.empty)));
  let after01 = site(Pair(over00.low, over01.low, over10.low));
  emit(mask & 8u, after01.empty);
  emit(mask & 16u, after01.low);
  emitPair(mask >> 5u, site(Pair(over00.high, over01.high, over10.high)));
}
