//! Small learners that know nothing of mortality: regression trees, and two neural networks.
//!
//! They are written here because each is a page of code, and a general crate takes longer to build than all the rest.

mod cnn;
mod lstm;
mod network;
mod tree;
mod trees;

pub use cnn::Cnn;
pub use lstm::Lstm;
pub use network::{Committee, Example};
pub use tree::{Features, Sample};
pub use trees::Trees;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The random numbers of the part with this `number`, which do not depend on the thread that draws them.
fn stream(seed: u64, number: usize) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed.wrapping_mul(1 << 20).wrapping_add(number as u64))
}
