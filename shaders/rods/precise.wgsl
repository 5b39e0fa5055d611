// The precise form of level.wgsl. A multiplication is long code, so the sites go through one loop, and the amplitudes
// move along their registers to meet it. At the root it unfolds the vector too, and applies the first site.

// In place of the two sectors, the lanes may hold the ∂/∂ze of one sector, in its own lane, and its value in the other.
const PLAIN = 0u;
const EVEN_SLOPE = 1u;

// As in gather.wgsl.
@group(0) @binding(5) var<storage, read> index: array<u32>;
// The orbits from `level.split` on, where the folded vector passes the limit of one binding.
@group(0) @binding(6) var<storage, read> rest: array<Element>;

fn slopeLane() -> vec2<bool> {
  return vec2(level.lanes == EVEN_SLOPE, level.lanes != EVEN_SLOPE);
}

fn timesZe(x: Element) -> Sum {
  var sum = productOf(both(ze), x);
  if (level.lanes != PLAIN) {
    sum = plus(sum, either(Element(), swapped(x), slopeLane()));
  }
  return sum;
}

fn site(into: Pair) -> Pair {
  let endpoint = timesZe(into.empty);
  return Pair(
    rounded(plusProduct(timesZe(rounded(plus(sumOf(into.low), into.high))), both(z0), into.empty)),
    rounded(plusProduct(endpoint, both(zi), into.high)),
    rounded(plusProduct(endpoint, both(zi), into.low)),
  );
}

fn unfold(link: u32) -> Element {
  let orbit = link >> 4u;
  var x: Element;
  if (orbit < level.split) {
    x = input[inputBase + orbit];
  } else {
    x = rest[level.restOffset + orbit - level.split];
  }
  x = Element(x.xy, select(vec2u(x.z, x.w ^ (link << 31u)), vec2u(), (link & 2u) != 0u));
  return select(either(swapped(x), Element(), slopeLane()), x, level.lanes == PLAIN);
}

fn amplitude(run: u32, at: u32, chain: u32) -> Element {
  if (level.isRoot == 0u) {
    return input[inputBase + at];
  }
  var internal = Element();
  if (run < select(2u, 5u, level.sites == 2u)) {
    internal = unfold(index[(8u + run) * level.long + chain]);
  }
  return rounded(plusProduct(timesZe(unfold(index[run * level.long + chain])), both(zi), internal));
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let own = begin(flatIndex(id), id.z);
  if (own.row >= level.rows) {
    return;
  }
  let fused = level.sites == 2u;
  var at = own.row * select(3u, 5u * level.long + 3u * level.short, fused) + own.chain;
  var runs: array<Element, 8>;
  for (var run = 0u; run < 8u; run++) {
    let length = select(level.long, level.short, ((0x52u >> run) & 1u) != 0u);
    var next = Element();
    if (own.chain < length && (fused || run < 3u)) {
      next = amplitude(run, at, own.chain);
    }
    runs = array(runs[1], runs[2], runs[3], runs[4], runs[5], runs[6], runs[7], next);
    at += length;
  }

  // Three steps apply the first site, over each pair of the second. Three more apply the second, after each of the first.
  var pairs = array(Pair(runs[0], runs[3], runs[5]), Pair(runs[1], runs[4], runs[6]), Pair(runs[2], Element(), runs[7]));
  for (var step = select(3u, 0u, fused); step < 6u; step++) {
    if (step == 3u) {
      let p = pairs;
      pairs = array(Pair(p[0].empty, p[1].empty, p[2].empty), Pair(p[0].low, p[1].low, p[2].low), Pair(p[0].high, p[1].high, p[2].high));
    }
    let wanted = select(7u, (own.mask >> ((0x530000u >> (4u * step)) & 15u)) & select(7u, 3u, step == 4u), step >= 3u);
    var out = Pair();
    if (wanted != 0u) {
      out = site(pairs[0]);
    }
    if (step >= 3u) {
      emitPair(wanted, out);
    }
    pairs = array(pairs[1], pairs[2], out);
  }
}
