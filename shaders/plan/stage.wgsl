// One stage of any plan: makes the partial vectors of some nodes of the prefix tree from those of their parents.
// An invocation takes one node and a bundle of suffixes of one class, and decodes the sums that the node's branch has for
// that class once for all of them. Neighbours take neighbouring suffixes, so their loads coalesce.

struct Stage {
  firstNode: u32,
  nodes: u32,
  // The bundles of this dispatch, and where their spans lie in the table.
  bundles: u32,
  firstSpan: u32,
  spans: u32,
  classes: u32,
  // Where the bound input and output begin, among the partial vectors of their levels.
  inputStart: u32,
  outputStart: u32,
  // From one point to the next.
  inputStride: u32,
  outputStride: u32,
  weightStride: u32,
  // 0, or how far after a weight its derivative lies. The second lane is then the derivative of the first.
  slopes: u32,
}

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<storage, read_write> output: array<Element>;
@group(0) @binding(2) var<storage, read> input: array<Element>;
// Its branch, and where its parent's partial vector and its own start.
@group(0) @binding(3) var<storage, read> nodes: array<vec4u>;
@group(0) @binding(4) var<storage, read> spans: array<Span>;
// [branch][class]: where the sums start in the code.
@group(0) @binding(5) var<storage, read> starts: array<u32>;
// A sum is its place, its length, its number of terms, and a (source, weight) for each.
@group(0) @binding(6) var<storage, read> code: array<u32>;
@group(0) @binding(7) var<storage, read> weights: array<Scalar>;

fn spanOf(bundle: u32) -> Span {
  var low = stage.firstSpan;
  for (var count = stage.spans; count > 1u; count -= count / 2u) {
    low += select(0u, count / 2u, spans[low + count / 2u].firstBundle <= bundle);
  }
  return spans[low];
}

// Where the registers hold fewer sums than a bundle has, this many invocations share it.
const PARTS = BUNDLE / WIDE;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let flat = flatIndex(id);
  let perNode = PARTS * stage.bundles;
  let index = flat / perNode;
  if (index >= stage.nodes) {
    return;
  }
  let node = nodes[stage.firstNode + index];
  let span = spanOf((flat - index * perNode) / PARTS);
  let along = flat - index * perNode - PARTS * span.firstBundle;
  if (along >= span.length) {
    return;
  }
  // The invocation's suffixes lie this far apart.
  let step = PARTS * ((span.length + BUNDLE - 1u) / BUNDLE);
  let source = id.z * stage.inputStride + node.y - stage.inputStart + span.base + along;
  let written = id.z * stage.outputStride + node.z - stage.outputStart + span.place + along;
  let firstWeight = id.z * stage.weightStride;
  let stop = starts[node.x * stage.classes + span.own + 1u];
  for (var at = starts[node.x * stage.classes + span.own]; at < stop; ) {
    let place = written + code[at];
    let end = at + 3u + 2u * code[at + 2u];
    var sums: array<Sum, WIDE>;
    for (var k = 0u; k < WIDE; k++) {
      sums[k] = nothing();
    }
    for (at += 3u; at < end; at += 2u) {
      let weight = both(weights[firstWeight + code[at + 1u]]);
      let first = source + code[at] * span.stride;
      for (var k = 0u; k < WIDE; k++) {
        if (k == 0u || along + k * step < span.length) {
          sums[k] = plusProduct(sums[k], weight, input[first + k * step]);
        }
      }
      // Derivatives are taken in f64 alone, where an invocation has one sum.
      if (WIDE == 1u && stage.slopes != 0u) {
        let slope = both(weights[firstWeight + stage.slopes + code[at + 1u]]);
        sums[0] = plusProduct(sums[0], either(Element(), slope, vec2(false, true)), swapped(input[first]));
      }
    }
    for (var k = 0u; k < WIDE; k++) {
      if (k == 0u || along + k * step < span.length) {
        output[place + k * step] = rounded(sums[k]);
      }
    }
  }
}
