// Consecutive suffixes of one class. Source s of the i-th lies at base + s · stride + i in the parent's partial vector.
struct Span {
  first: u32,
  own: u32,
  // The place of the first among its class.
  place: u32,
  base: u32,
  stride: u32,
}
