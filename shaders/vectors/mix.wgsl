// A combination of precise vectors, from the sources that lie in one page. A page is [vector][point][element].

struct Mix {
  length: u32,
  result: u32,
  // Of all sources, those of this page. Any before them are in the result already.
  sources: u32,
  first: u32,
  end: u32,
  // Set if it is the result's own page, which cannot be bound twice.
  isOwn: u32,
}

@group(0) @binding(0) var<uniform> terms: Mix;
@group(0) @binding(1) var<storage, read_write> own: array<Element>;
@group(0) @binding(2) var<storage, read> other: array<Element>;
// Each source's place in its page, then the coefficients as [point][source].
@group(0) @binding(3) var<storage, read> table: array<Element>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let flat = flatIndex(id);
  if (flat >= terms.length) {
    return;
  }
  let stride = groups.z * terms.length;
  let at = id.z * terms.length + flat;
  var sum = sumOf(select(Element(), own[terms.result * stride + at], terms.first > 0u));
  for (var s = terms.first; s < terms.end; s++) {
    var source: Element;
    if (terms.isOwn != 0u) {
      source = own[table[s].x * stride + at];
    } else {
      source = other[table[s].x * stride + at];
    }
    sum = plusProduct(sum, table[(1u + id.z) * terms.sources + s], source);
  }
  own[terms.result * stride + at] = rounded(sum);
}
