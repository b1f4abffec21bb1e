//! Multistate models in discrete or continuous time: probabilities, present values and reserves.
//! Nothing here knows about pensions.

mod check;
mod continuous;
mod curve;
mod discrete;
mod law;
mod model;
mod read;
mod table;
mod valuation;

pub use model::Model;
pub use valuation::{Valuation, Worth, value};
