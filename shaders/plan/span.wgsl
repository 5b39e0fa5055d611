// Consecutive suffixes of one class. Source s of the i-th lies at base + s · stride + i in the parent's partial vector.
struct Span {
  // The suffixes of the spans before it, and their bundles of up to BUNDLE suffixes.
  first: u32,
  firstBundle: u32,
  own: u32,
  // The place of the first among its class.
  place: u32,
  base: u32,
  stride: u32,
  length: u32,
}

const BUNDLE = 4u;
