//! Who is in which state, by group, age and year. Nothing here touches money.
//!
//! The population depends on no lever but the retirement age, so it is otherwise projected once for any
//! number of runs of the ledger.

mod census;
mod chain;
mod labour;
mod moves;
mod residents;
mod retirement;
mod shift;
mod stationary;
mod world;

pub use census::Census;
pub use chain::Chain;
pub use moves::{Event, Move, Price, Share, Stocks, moves};
pub use retirement::Retiring;
pub use stationary::Stationary;
pub use world::{Growth, World};
