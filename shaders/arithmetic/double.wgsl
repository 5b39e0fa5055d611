// The arithmetic of the results: f64, made of integers, which WGSL defines exactly on every device.
//
// A product, and its addition to a sum, are each right to 2^-58 of the largest term or partial sum so far. The sum is
// rounded to 53 bits once, at the end. Subnormals count as 0, overflow gives an infinity, and there is no NaN.
// Every function works on both lanes at once.

// The bits of two f64, low words first.
alias Element = vec4u;
alias Scalar = vec2u;

// ±(high · 2^32 + low) · 2^exponent, with the top bit of `high` set.
struct Factor {
  high: vec2u,
  low: vec2u,
  exponent: vec2i,
  negative: vec2<bool>,
}

// The same in two's complement, of magnitude up to 2^62.
struct Sum {
  high: vec2u,
  low: vec2u,
  exponent: vec2i,
}

const SIGN = 0x80000000u;
const ONE = Element(0u, 0x3ff00000u, 0u, 0x3ff00000u);
const TINY = Element(0u, 0x05d00000u, 0u, 0x05d00000u);
const WIDE = 1u;
// The exponent of 0: whatever it multiplies is shifted out of any sum.
const VANISHING = -0x100000;

fn up(x: vec2u, by: u32) -> vec2u { return x << vec2u(by); }
fn down(x: vec2u, by: u32) -> vec2u { return x >> vec2u(by); }
fn signedDown(x: vec2u, by: vec2u) -> vec2u { return bitcast<vec2u>(bitcast<vec2i>(x) >> by); }
fn interleaved(high: vec2u, low: vec2u) -> Element { return Element(low.x, high.x, low.y, high.y); }

fn unpacked(x: Element) -> Factor {
  let field = vec2i(down(x.yw, 20u) & vec2u(0x7ffu));
  let exponent = select(field - 1086, vec2i(VANISHING), field == vec2i());
  return Factor(vec2u(SIGN) | up(x.yw, 11u) | down(x.xz, 21u), up(x.xz, 11u), exponent, x.yw >= vec2u(SIGN));
}

fn nothing() -> Sum {
  return Sum(vec2u(), vec2u(), vec2i(4 * VANISHING));
}

fn withSign(x: Sum, negative: vec2<bool>) -> Sum {
  return Sum(select(x.high, ~x.high + vec2u(x.low == vec2u()), negative), select(x.low, 0u - x.low, negative), x.exponent);
}

// The high word of a · b, from products of 16-bit halves, without the carries of the low word: up to 2 short.
fn nearlyHigh(a: vec2u, b: vec2u) -> vec2u {
  let half = vec2u(0xffffu);
  return down(a, 16u) * down(b, 16u) + down(down(a, 16u) * (b & half), 16u) + down((a & half) * down(b, 16u), 16u);
}

// Of magnitude 2^59 to 2^61.
fn productOf(x: Element, y: Element) -> Sum {
  let a = unpacked(x);
  let b = unpacked(y);
  let half = vec2u(0xffffu);
  let middle = ((a.high * down(b.high, 16u)) & half) + ((down(a.high, 16u) * b.high) & half);
  var high = nearlyHigh(a.high, b.high) + down(middle + down((a.high & half) * (b.high & half), 16u), 16u);
  var low = a.high * b.high;
  // Of the 7, 4 round the shift below, and 3 are what the parts lack on average.
  let first = nearlyHigh(a.high, b.low);
  low += first;
  high += vec2u(low < first);
  let second = nearlyHigh(a.low, b.high);
  low += second;
  high += vec2u(low < second);
  low += 7u;
  high += vec2u(low < vec2u(7u));
  return withSign(Sum(down(high, 3u), up(high, 29u) | down(low, 3u), a.exponent + b.exponent + 67), a.negative != b.negative);
}

fn added(a: Sum, b: Sum) -> Sum {
  let aLeads = a.exponent >= b.exponent;
  let shift = vec2u(min(abs(a.exponent - b.exponent), vec2i(63)));
  let within = shift & vec2u(31u);
  // The smaller is shifted with one bit to spare, which then rounds it.
  let smallLow = select(a.low, b.low, aLeads);
  let doubled = up(select(a.high, b.high, aLeads), 1u) | down(smallLow, 31u);
  let isFar = shift >= vec2u(32u);
  let upper = signedDown(doubled, select(within, vec2u(31u), isFar));
  let near = (up(smallLow, 1u) >> within) | (up(doubled, 1u) << (31u - within));
  let lower = select(near, signedDown(doubled, within), isFar);

  let part = up(upper, 31u) | down(lower, 1u);
  let partial = select(b.low, a.low, aLeads) + part;
  let low = partial + (lower & vec2u(1u));
  let high = select(b.high, a.high, aLeads) + signedDown(upper, vec2u(1u)) + vec2u(partial < part) + vec2u(low < partial);
  let excess = down(high ^ up(high, 1u), 31u);
  return Sum(signedDown(high, excess), (low >> excess) | up(high & excess, 31u), max(a.exponent, b.exponent) + vec2i(excess));
}

fn sumOf(x: Element) -> Sum {
  let own = unpacked(x);
  return withSign(Sum(down(own.high, 3u), up(own.high, 29u) | down(own.low, 3u), own.exponent + 3), own.negative);
}

// To nearest, and ties to even.
fn rounded(sum: Sum) -> Element {
  let size = withSign(sum, sum.high >= vec2u(SIGN));
  let isShort = size.high == vec2u();
  let top = select(size.high, size.low, isShort);
  let rest = select(size.low, vec2u(), isShort);
  let shift = 31u - firstLeadingBit(top | vec2u(1u));
  let high = (top << shift) | (down(rest, 1u) >> (31u - shift));
  let low = rest << shift;
  let field = sum.exponent + select(vec2i(1086), vec2i(1054), isShort) - vec2i(shift);

  let cut = up(high, 21u) | down(low, 11u);
  let bottom = cut + down((low & vec2u(0x7ffu)) + 0x3ffu + (cut & vec2u(1u)), 11u);
  // The leading 1 adds to the field, and so does a carry out of the fraction.
  let head = up(vec2u(field - 1), 20u) + down(high, 11u) + vec2u(bottom < cut);
  let isZero = (top == vec2u()) | (field <= vec2i());
  let isHuge = field >= vec2i(0x7ff);
  return interleaved(
    select(select(head, vec2u(0x7ff00000u), isHuge) | (sum.high & vec2u(SIGN)), vec2u(), isZero),
    select(bottom, vec2u(), isZero | isHuge),
  );
}

fn both(x: Scalar) -> Element { return x.xyxy; }
fn swapped(x: Element) -> Element { return x.zwxy; }
fn negated(x: Element) -> Element { return x ^ Element(0u, SIGN, 0u, SIGN); }
fn firstLane(x: Element) -> Scalar { return x.xy; }
fn either(no: Element, yes: Element, choice: vec2<bool>) -> Element { return select(no, yes, choice.xxyy); }

// To 20 bits, for b ≥ 0.
fn exceeds(a: Element, b: Element) -> vec2<bool> {
  return bitcast<vec2i>(a.yw) > bitcast<vec2i>(b.yw);
}

// From the bits of two f32.
fn fromSingle(bits: vec2u) -> Element {
  let size = bits & vec2u(~SIGN);
  let high = select(down(size, 3u) + (896u << 20u), vec2u(0x7ff00000u), size >= vec2u(0x7f800000u));
  return either(interleaved(high | (bits & vec2u(SIGN)), up(bits, 29u)), Element(), size < vec2u(0x800000u));
}

fn toSingle(x: Element) -> vec2u {
  let size = x.yw & vec2u(~SIGN);
  let bits = (up(size - (896u << 20u), 3u) | down(x.xz, 29u)) + (down(x.xz, 28u) & vec2u(1u));
  let bounded = select(bits, vec2u(0x7f800000u), size >= vec2u(1151u << 20u));
  return select(bounded, vec2u(), size < vec2u(897u << 20u)) | (x.yw & vec2u(SIGN));
}

fn widened(x: vec2f) -> Element {
  return fromSingle(bitcast<vec2u>(x));
}

// For x > 0. With x = m · 4^k, f32 gives the first 22 bits from m, and each of Newton's steps doubles them.
fn inverseRoot(x: Element) -> Element {
  let k = interleaved(up(down(x.yw, 21u) - 511u, 20u), vec2u());
  var y = widened(inverseSqrt(bitcast<vec2f>(toSingle(x - 2u * k)))) - k;
  for (var step = 0u; step < 2u; step++) {
    let miss = rounded(plusProduct(sumOf(ONE), negated(times(x, y)), y));
    y = rounded(plusProduct(sumOf(y), miss, y - Element(0u, 1u << 20u, 0u, 1u << 20u)));
  }
  return y;
}
