// One stage of a plan whose sums are written out as code (src/backends/webgpu/plan/generate.ts). An invocation takes one
// parent and one suffix. It loads each amplitude once, and makes that suffix's entries for all the children from registers.
// It is joined to root.wgsl or parents.wgsl, which define `locate` and `amplitude`, and to the generated `sums`.

struct Stage {
  firstParent: u32,
  parents: u32,
  // The suffixes of this dispatch. At the root, where their spans lie in the table, and the signs of phase.wgsl.
  suffixes: u32,
  firstSpan: u32,
  spans: u32,
  signs: u32,
  // Where the bound input and output begin, among the partial vectors of their levels.
  inputStart: u32,
  outputStart: u32,
  // From one point to the next. The output holds that many elements of each.
  inputStride: u32,
  outputStride: u32,
}

@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<storage, read_write> output: array<Element>;
@group(0) @binding(2) var<storage, read> input: array<Element>;
// Per parent, as families.wgsl makes them.
@group(0) @binding(3) var<storage, read> families: array<vec4u>;
// The places and lengths that the code refers to. They vary from stage to stage, where the code often does not.
@group(0) @binding(4) var<storage, read> offsets: array<vec4u>;
@group(0) @binding(5) var<storage, read> weights: array<vec4f>;

struct Task {
  parent: u32,
  // The class of its suffix, and the suffix's place in that class.
  own: u32,
  place: u32,
}

const NONE = 0xffffffffu;

// Where this invocation reads and writes.
var<private> inputBase: u32;
var<private> outputBase: u32;
// Where the partial vector of its next child starts in the output, and which branches have a child.
var<private> nextChild: u32;
var<private> present: u32;

// Where the child of this branch starts, or NONE if the output has none. One before the output wraps around.
fn childOf(branch: u32, length: u32) -> u32 {
  let start = nextChild;
  let isPresent = ((present >> branch) & 1u) != 0u;
  nextChild += select(0u, length, isPresent);
  return select(NONE, start, isPresent & (start < stage.outputStride));
}

fn within(child: u32, place: u32) -> u32 {
  return select(NONE, child + place, child != NONE);
}

fn load(source: u32) -> Element {
  if (source == NONE) {
    return Element();
  }
  return amplitude(source);
}

fn store(place: u32, value: Element) {
  if (place != NONE) {
    output[outputBase + place] = value;
  }
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let flat = flatIndex(id);
  if (flat >= stage.parents * stage.suffixes) {
    return;
  }
  let task = locate(flat);
  let family = families[stage.firstParent + task.parent];
  inputBase = id.z * stage.inputStride + family.z - stage.inputStart;
  outputBase = id.z * stage.outputStride + task.place;
  nextChild = family.w - stage.outputStart;
  present = family.y;
  sums(family.x * CLASSES + task.own, id.z * WEIGHT_STRIDE);
}
