//! Holds the binary to a second model, written from the manual alone, and to laws that any model must obey.
//!
//! A new rule goes into `model`, its key into `generator` and `coverage`, and its default into `scenario`.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]
// The manual's formulas are by age, and so are the loops that follow them.
#![allow(clippy::needless_range_loop)]

mod agreement;
#[path = "../cli/common.rs"]
mod common;
mod coverage;
mod endings;
mod files;
mod generator;
mod laws;
mod model;
mod scenario;
mod trial;
