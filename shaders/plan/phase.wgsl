// Each state takes its orbit's amplitude, times the phase of the symmetry that leads to it. Its link says which:
// orbit << 7 | mirrored << 6 | shift. The kernel that this is joined to binds `maps`, which has a 2 × 2 map for each.

fn withPhase(amplitude: Element, link: u32) -> Element {
  return mapLanes(maps[link & 127u], amplitude);
}

// In a real sector every phase is a sign, and needs no table. `signs` has a byte for each lane, with the bits of a link
// that flip it.
fn withSigns(amplitude: Element, link: u32, signs: u32) -> Element {
  let flips = vec2u(link) & vec2u(signs, signs >> 8u) & vec2u(127u);
  return either(amplitude, negated(amplitude), ((flips ^ (flips >> vec2u(6u))) & vec2u(1u)) != vec2u());
}
