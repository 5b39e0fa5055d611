// Rings of 2L edges, for the kernels that make the rods' tables. x holds each site's first edge and y its second, with
// the first site in bit L − 1. An orbit's representative is its largest ring, and starts with 10 unless it is empty.
// The candidates are those rings, in Zeckendorf order of the chain between their first 10 and their last 0.

const MIRRORED = 1u;
const SYMMETRIC = 2u;

fn rotated(bits: vec2u, width: u32) -> vec2u {
  return ((bits << vec2u(1u)) | (bits >> vec2u(width - 1u))) & vec2u((1u << width) - 1u);
}

// By one edge.
fn turned(ring: vec2u, width: u32) -> vec2u {
  return vec2u(ring.y, rotated(ring, width).x);
}

// The first edges decide, unless the second ones differ at an earlier site.
fn isLarger(a: vec2u, b: vec2u) -> bool {
  let differs = a ^ b;
  return select(a.x > b.x, a.y > b.y, differs.x < differs.y && differs.x < (differs.x ^ differs.y));
}

// The chain of this rank with no two neighbouring 1s, on the edges from `first` up to `end`.
fn chainAt(rank: u32, first: u32, end: u32) -> vec2u {
  var weights = vec2u(1u, 1u);
  for (var edge = first + 1u; edge < end; edge++) {
    weights = vec2u(weights.x + weights.y, weights.x);
  }
  var chain = vec2u();
  var left = rank;
  for (var edge = end; edge > first; edge--) {
    let isSet = u32(left >= weights.x);
    left -= isSet * weights.x;
    chain |= vec2u(~edge & 1u, edge & 1u) * (isSet << ((edge - 1u) / 2u));
    weights = vec2u(weights.y, weights.x - weights.y);
  }
  return chain;
}

fn candidateOf(ring: vec2u, width: u32) -> u32 {
  var rank = 0u;
  var weights = vec2u(1u, 2u);
  for (var site = 0u; site + 1u < width; site++) {
    rank += ((ring.x >> site) & 1u) * weights.x + ((ring.y >> (site + 1u)) & 1u) * weights.y;
    weights = vec2u(weights.x + weights.y, weights.x + 2u * weights.y);
  }
  return rank;
}

struct Orbit {
  largest: vec2u,
  // How many translations of the ring, and of its mirror image, give it.
  hits: vec2u,
}

// With `stopsEarly`, it stops at the first ring larger than the one given.
fn orbitOf(ring: vec2u, width: u32, stopsEarly: bool) -> Orbit {
  var orbit = Orbit(ring, vec2u());
  var own = ring;
  var image = reverseBits(ring.yx) >> vec2u(32u - width);
  for (var shift = 0u; shift < width && !(stopsEarly && any(orbit.largest != ring)); shift++) {
    let larger = select(own, image, isLarger(image, own));
    if (isLarger(larger, orbit.largest)) {
      orbit = Orbit(larger, vec2u());
    }
    orbit.hits += vec2u(u32(all(own == orbit.largest)), u32(all(image == orbit.largest)));
    own = rotated(own, width);
    image = rotated(image, width);
  }
  return orbit;
}

// orbit << 4 | sign, of the ring turned by one edge. The empty ring is orbit 0.
fn linkOf(ring: vec2u, width: u32) -> u32 {
  let orbit = orbitOf(turned(ring, width), width, false);
  let number = select(1u + representativesBefore(candidateOf(orbit.largest, width)), 0u, all(ring == vec2u()));
  return (number << 4u) | select(select(SYMMETRIC, 0u, orbit.hits.y == 0u), MIRRORED, orbit.hits.x == 0u);
}
