// Input of siblings.wgsl in the first stage. It reads the folded vector through the index, so the expanded vector is
// never stored.

@group(0) @binding(6) var<storage, read> spans: array<Span>;
@group(0) @binding(7) var<storage, read> index: array<u32>;
@group(0) @binding(8) var<storage, read> maps: array<LaneMap>;

var<private> firstLink: u32;
var<private> linkStride: u32;

fn locate(flat: u32) -> Task {
  var low = stage.firstSpan;
  for (var count = stage.spans; count > 1u; count -= count / 2u) {
    low += select(0u, count / 2u, spans[low + count / 2u].first <= flat);
  }
  let span = spans[low];
  firstLink = span.base + flat - span.first;
  linkStride = span.stride;
  return Task(0u, span.own, span.place + flat - span.first);
}

fn amplitude(source: u32) -> Element {
  let link = index[firstLink + source * linkStride];
  if (IS_REAL) {
    return withSigns(input[inputBase + (link >> 7u)], link, stage.signs);
  }
  return withPhase(input[inputBase + (link >> 7u)], link);
}
