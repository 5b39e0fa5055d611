// Classical Gram–Schmidt, twice, on one tile of a basis vector. It has four steps, and needs sums over all tiles after
// each even one:
//   0. the vector's overlaps with those below it, and with itself;
//   1. those are taken out;
//   2. the overlaps of what is left;
//   3. those are taken out too. They are small, so Pythagoras gives the final length without another pass.
// A vector of one tile goes through all four in one dispatch. A dispatch of one step may share a tile among the workgroups
// along y, which changes no sum. A block of the basis is [slot][point][element].

struct Block {
  length: u32,
  slot: u32,
  slots: u32,
  firstStep: u32,
  lastStep: u32,
  // This block's place among the tiles of all blocks.
  firstTile: u32,
  tiles: u32,
  // Set where the two lanes are one vector.
  joined: u32,
}

@group(0) @binding(0) var<uniform> block: Block;
@group(0) @binding(1) var<storage, read_write> basis: array<Element>;
// [point][other slot][tile]
@group(0) @binding(2) var<storage, read_write> partials: array<Element>;
// [point][other slot]
@group(0) @binding(3) var<storage, read_write> sums: array<Element>;
// The Hessenberg columns, as [slot][point][other slot].
@group(0) @binding(4) var<storage, read_write> projections: array<Element>;

// A tile: the elements from `first` up to `end`, in each slot. 
struct Tile {
  first: u32,
  end: u32,
  stride: u32,
  firstSum: u32,
}

// The final length, and its inverse. Both are 0 if the second round takes much away too: the first left only rounding.
fn finalLength(firstSum: u32) -> array<Element, 2> {
  let before = sums[firstSum + block.slot];
  var square = sumOf(before);
  for (var i = 0u; i < block.slot; i++) {
    square = plusProduct(square, negated(sums[firstSum + i]), sums[firstSum + i]);
  }
  let after = rounded(square);
  let independent = exceeds(times(after, widened(vec2f(2.0))), before) & exceeds(after, TINY);
  let inverse = either(Element(), inverseRoot(either(ONE, after, independent)), independent);
  return array(times(after, inverse), inverse);
}

// WIDE elements share one reading of each sum.
fn takeOut(own: Tile, scale: Element, thread: u32, threads: u32) {
  for (var first = own.first + WIDE * thread; first < own.end; first += WIDE * threads) {
    var values: array<Sum, WIDE>;
    for (var k = 0u; k < WIDE; k++) {
      values[k] = sumOf(basis[block.slot * own.stride + min(first + k, own.end - 1u)]);
    }
    for (var i = 0u; i < block.slot; i++) {
      let weight = negated(sums[own.firstSum + i]);
      for (var k = 0u; k < WIDE; k++) {
        values[k] = plusProduct(values[k], weight, basis[i * own.stride + min(first + k, own.end - 1u)]);
      }
    }
    for (var k = 0u; k < WIDE; k++) {
      if (first + k < own.end) {
        basis[block.slot * own.stride + first + k] = times(rounded(values[k]), scale);
      }
    }
  }
}

// WIDE overlaps share one reading of the vector. Invocation k gets that with slot `other + k`.
fn overlaps(own: Tile, other: u32, thread: u32) -> Element {
  var running: array<Sum, WIDE>;
  for (var k = 0u; k < WIDE; k++) {
    running[k] = nothing();
  }
  for (var at = own.first + thread; at < own.end; at += GROUP) {
    let value = basis[block.slot * own.stride + at];
    for (var k = 0u; k < WIDE; k++) {
      running[k] = plusProduct(running[k], value, basis[min(other + k, block.slot) * own.stride + at]);
    }
  }
  workgroupBarrier();
  for (var k = 0u; k < WIDE; k++) {
    shares[k * GROUP + thread] = rounded(running[k]);
  }
  let sum = total(thread);
  return rounded(plus(sumOf(sum), select(Element(), swapped(sum), block.joined != 0u)));
}

@compute @workgroup_size(GROUP)
fn main(
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) groups: vec3u,
  @builtin(local_invocation_index) thread: u32,
) {
  let origin = group.z * block.length;
  let end = origin + min(block.length, (group.x + 1u) * TILE);
  let own = Tile(origin + group.x * TILE, end, groups.z * block.length, group.z * (block.slot + 1u));
  let tile = block.firstTile + group.x;
  let column = (block.slot * groups.z + group.z) * block.slots;

  for (var step = block.firstStep; step <= block.lastStep; step++) {
    if (step % 2u == 1u) {
      var length = array<Element, 2>(ONE, ONE);
      if (step == 3u) {
        length = finalLength(own.firstSum);
      }
      takeOut(own, length[1], group.y * GROUP + thread, groups.y * GROUP);
      for (var i = thread; tile == 0u && group.y == 0u && i <= block.slot; i += GROUP) {
        let overlap = rounded(plus(sumOf(sums[own.firstSum + i]), select(Element(), projections[column + i], step == 3u)));
        projections[column + i] = select(overlap, length[0], i == block.slot);
      }
    }
    for (var other = WIDE * group.y; step % 2u == 0u && other <= block.slot; other += WIDE * groups.y) {
      let sum = overlaps(own, other, thread);
      if (thread < WIDE && other + thread <= block.slot) {
        if (block.tiles == 1u) {
          sums[own.firstSum + other + thread] = sum;
        } else {
          partials[(own.firstSum + other + thread) * block.tiles + tile] = sum;
        }
      }
    }
    storageBarrier();
  }
}
