//! Simulate, compare and balance notional defined contribution (NDC) pension schemes.
//!
//! ```
//! use ndcsim::{Scenario, Status};
//!
//! let base = Scenario::load("italy-2015")?;
//! assert!(!base.project()?.summary().sustainable);
//!
//! let plan = base.with("balancing.levers", r#"["contribution"]"#)?.balance()?;
//! assert_eq!(plan.status(), Status::Optimal);
//! assert!(plan.summary().sustainable);
//! # Ok::<(), ndcsim::Error>(())
//! ```
//!
//! Everything is set through scenario keys, which the manual in `docs/` describes. Results have the names of
//! the output fields there; where JSON has `null` for a ratio that a closed scheme has lost, an `f64` holds NaN.
//!
//! The default features, `cli` and `mimalloc`, build the program and its allocator. The library is the same without them.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only commands reach most pages, and the studies behind them")
)]

mod error;
mod number;
mod parallel;
mod progress;

// Data flows down this list, and a module imports only from those above it.
mod data;

mod mortality;

mod markov;

mod scenario;

mod population;

mod scheme;

mod balancing;

mod study;

mod setup;

mod report;

mod questions;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod facade;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "python")]
mod python;

pub use balancing::Status;
pub use error::{Diagnostic, Error, ErrorKind};
pub use facade::{Balance, ForecastOptions, MortalityData, MortalityFit, Projection, Scenario, Simulation};
pub use progress::Progress;
pub use questions::{CompareOptions, CostOptions, SimulateOptions, SolveOptions, SweepOptions};
pub use report::{Format, Report};
pub use scheme::{Summary, YearResult};
pub use study::Estimate;
