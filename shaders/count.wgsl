// Counts the submits that have run to their end. A driver may drop or abort one without any error, and the count then falls behind the host's.

@group(0) @binding(1) var<storage, read_write> submits: u32;

@compute @workgroup_size(1)
fn main() {
  submits += 1u;
}
