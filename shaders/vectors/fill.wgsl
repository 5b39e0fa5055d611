// Start vectors, as src/linalg/start.ts defines them. A point with a warm vector has it in place already.

struct Recipe {
  mean: vec2f,
  amount: f32,
  offset: u32,
  first: u32,
  isWarm: u32,
}

struct Sizes {
  size: u32,
}

@group(0) @binding(0) var<uniform> sizes: Sizes;
@group(0) @binding(1) var<storage, read_write> vector: array<vec2f>;
@group(0) @binding(2) var<storage, read> recipes: array<Recipe>;

fn noise(index: vec2u) -> vec2f {
  var x = (index + 1u) * 0x9e3779b1u;
  x = (x ^ (x >> vec2u(15u))) * 0x85ebca6bu;
  x = (x ^ (x >> vec2u(13u))) * 0xc2b2ae35u;
  return vec2f(bitcast<vec2i>(x ^ (x >> vec2u(16u)))) * 0x1p-32f;
}

@compute @workgroup_size(GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let element = flatIndex(id);
  if (element < sizes.size) {
    let recipe = recipes[id.z];
    let at = id.z * sizes.size + element;
    let base = select(select(vec2f(), recipe.mean, element >= recipe.first), vector[at], recipe.isWarm != 0u);
    vector[at] = base + recipe.amount * noise(recipe.offset + 2u * element + vec2u(0u, 1u));
  }
}
