// One level of the prefix tree, from the sorted ranks of the orbits' words. An orbit opens a node if its prefix is not
// that of the orbit before it. The first pass marks those, with the lengths of their partial vectors. The second, once
// the marks are running totals, writes the nodes.

struct Level {
  orbits: u32,
  // The columns of this stage.
  begin: u32,
  end: u32,
  firstBranch: u32,
  writes: u32,
}

@group(0) @binding(0) var<uniform> level: Level;
// Per orbit and one more: the nodes before it, and the length of their partial vectors.
@group(0) @binding(1) var<storage, read_write> before: array<u32>;
@group(0) @binding(2) var<storage, read_write> lengths: array<u32>;
// A node is its branch, where its parent's partial vector and its own start, and its first child.
@group(0) @binding(4) var<storage, read_write> nodes: array<array<u32, 4>>;
@group(0) @binding(5) var<storage, read_write> parents: array<array<u32, 4>>;
@group(0) @binding(6) var<storage, read> parentsBefore: array<u32>;
@group(0) @binding(7) var<storage, read> ranks: array<u32>;

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let orbit = flatIndex(id);
  if (orbit >= level.orbits) {
    if (orbit == level.orbits && level.writes == 0u) {
      before[orbit] = 0u;
      lengths[orbit] = 0u;
    }
    return;
  }
  var node = language.dictionary;
  var left = ranks[orbit];
  var state = 0u;
  var branch = 0u;
  var stage = 0u;
  for (var x = 0u; x < level.end; x++) {
    let run = runOf(node, OFFSET, left);
    left -= language.data[run + OFFSET];
    node = language.data[run + NEXT];
    state = language.data[language.walk + state + language.data[run + LETTER]];
    if (x + 1u == language.data[language.ends + stage]) {
      branch = state;
      state = language.data[language.onward + branch];
      stage++;
    }
  }
  // `left` words with this prefix come before the orbit's own.
  let opens = orbit == 0u || ranks[orbit] - left > ranks[max(orbit, 1u) - 1u];
  if (level.writes == 0u) {
    before[orbit] = u32(opens);
    lengths[orbit] = select(0u, language.data[language.lengths + branch], opens);
  } else if (opens) {
    var parentStart = 0u;
    if (level.begin > 0u) {
      let parent = parentsBefore[orbit + 1u] - 1u;
      parentStart = parents[parent][2];
      if (parentsBefore[orbit] == parent) {
        parents[parent][3] = before[orbit];
      }
    }
    nodes[before[orbit]] = array(branch - level.firstBranch, parentStart, lengths[orbit], 0u);
  }
}
