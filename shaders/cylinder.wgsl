// Draws the strip as a cylinder along x. Each instance is a capsule: one bond of a piece, or the cylinder's core.

struct Camera {
  viewProjection: mat4x4f,
  view: mat4x4f,
  radius: f32,
}

@group(0) @binding(0) var<uniform> camera: Camera;

struct Capsule {
  // Both ends as (along the strip, around it), in lattice units.
  @location(0) ends: vec4f,
  // The colour, and 1 for the core.
  @location(1) look: vec4f,
}

struct Vertex {
  @builtin(position) position: vec4f,
  @location(0) normal: vec3f,
  @location(1) colour: vec3f,
}

// As in cylinder.ts. Four bands make each cap, and four the shaft.
const SIDES = 20u;
const BANDS = 12u;
const THICKNESS = 0.21;
const QUARTER_TURN = 1.5707963;

@vertex
fn vertex(@builtin(vertex_index) index: u32, capsule: Capsule) -> Vertex {
  let corner = array(vec2u(0, 0), vec2u(1, 0), vec2u(0, 1), vec2u(0, 1), vec2u(1, 0), vec2u(1, 1))[index % 6u];
  let quad = index / 6u;
  let around = 4.0 * QUARTER_TURN * f32(quad % SIDES + corner.x) / f32(SIDES);
  let band = 3.0 * f32(quad / SIDES + corner.y) / f32(BANDS);
  let along = clamp(band - 1.0, 0.0, 1.0);
  let latitude = QUARTER_TURN * (band - 1.0 - along);
  // On the unit sphere, with x along the capsule.
  let outward = vec3f(sin(latitude), cos(latitude) * cos(around), cos(latitude) * sin(around));
  let centre = mix(capsule.ends.xy, capsule.ends.zw, along);

  var position = vec3f(centre.x, 0.0, 0.0) + (camera.radius - 0.6 * THICKNESS) * outward * vec3f(0.05, 1.0, 1.0);
  var normal = outward;
  if (capsule.look.w == 0.0) {
    // The capsule is laid out on the flat strip, as (along, around, height), and then rolled up with it.
    let forward = normalize(capsule.ends.zw - capsule.ends.xy);
    let unrolled = vec3f(forward * outward.x + vec2f(-forward.y, forward.x) * outward.y, outward.z);
    let spot = vec3f(centre, 0.0) + THICKNESS * unrolled;
    let angle = spot.y / camera.radius;
    let radial = vec3f(0.0, -sin(angle), cos(angle));
    position = vec3f(spot.x, 0.0, 0.0) + (camera.radius + spot.z) * radial;
    normal = vec3f(unrolled.x, 0.0, 0.0) + unrolled.y * vec3f(0.0, -cos(angle), -sin(angle)) + unrolled.z * radial;
  }
  return Vertex(camera.viewProjection * vec4f(position, 1.0), (camera.view * vec4f(normal, 0.0)).xyz, capsule.look.rgb);
}

@fragment
fn fragment(in: Vertex) -> @location(0) vec4f {
  let normal = normalize(in.normal);
  let light = normalize(vec3f(-0.3, 0.6, 0.75));
  let shine = pow(max(0.0, dot(normal, normalize(light + vec3f(0.0, 0.0, 1.0)))), 40.0);
  return vec4f(in.colour * (0.5 + 0.55 * max(0.0, dot(normal, light))) + 0.18 * shine, 1.0);
}
