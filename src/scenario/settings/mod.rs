//! A scenario's text as a flat list of checked values, each with the place that set it.
//!
//! Files, overlays and `--set` are layers, merged key by key. [`keys`] says which keys exist.

mod ages;
mod assign;
mod dated;
mod key;
pub mod keys;
mod layer;
mod load;
mod lookup;
mod merge;
mod parse;
mod reader;
mod replace;
mod setting;
pub mod totals_keys;
mod typed;
mod value;
mod write;

pub use assign::split_year;
pub use key::{Absent, Key, Kind, Unit};
pub use keys::SOURCES;
pub use lookup::every_key;
pub use reader::{Reader, Section};
pub use setting::{FORMAT, Setting, Settings};
pub use typed::{Dotted, Typed, form, presence};
pub use value::{Value, quote};
pub use write::{comment, preamble, sections, seen_from};
