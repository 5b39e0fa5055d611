// Input of siblings.wgsl after the first stage: the partial vectors that the stage before has made.
// The first words of `offsets` say how many suffixes lie in the classes before each.

// Within a set of this many parents, invocations go class by class. So neighbours run the same code even in the last
// stages, where a class has few suffixes, and a set's partial vectors still stay in the cache.
const SET = 64u;

var<private> suffix: u32;

fn before(own: u32) -> u32 {
  return offsets[own / 4u][own % 4u];
}

fn locate(flat: u32) -> Task {
  let firstParent = flat / (SET * stage.suffixes) * SET;
  let parents = min(SET, stage.parents - firstParent);
  let index = flat - firstParent * stage.suffixes;
  var own = vec3u(0u, 0u, before(1u));
  for (var next = 1u; next < CLASSES; next++) {
    own = select(own, vec3u(next, before(next), before(next + 1u)), index >= parents * before(next));
  }
  let left = index - parents * own.y;
  let parent = left / (own.z - own.y);
  suffix = left - parent * (own.z - own.y);
  return Task(firstParent + parent, own.x, suffix);
}

fn amplitude(source: u32) -> Element {
  return input[inputBase + source + suffix];
}
