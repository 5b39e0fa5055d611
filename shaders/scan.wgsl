// Running totals, without each entry's own share. On the way up an invocation adds 64 entries, for the level above to
// scan. On the way down it runs through them again, from what that level has made of their sum.

struct Scan {
  entries: u32,
  descends: u32,
}

@group(0) @binding(0) var<uniform> scan: Scan;
@group(0) @binding(1) var<storage, read_write> values: array<u32>;
@group(0) @binding(2) var<storage, read_write> above: array<u32>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let run = flatIndex(id);
  if (64u * run >= scan.entries) {
    return;
  }
  var sum = select(0u, above[run], scan.descends != 0u && run > 0u);
  for (var at = 64u * run; at < min(scan.entries, 64u * run + 64u); at++) {
    let own = values[at];
    if (scan.descends != 0u) {
      values[at] = sum;
    }
    sum += own;
  }
  above[run] = sum;
}
