//! TOML files, overlays and `--set` to one validated [`Scenario`].
//!
//! `settings` merges the text into checked values. The other modules each read one part of a
//! scenario from those values, and define the types that the engine sees.

mod annuity;
mod assemble;
mod balancing;
pub mod builtin;
mod cause;
mod closure;
mod demography;
mod export;
mod groups;
mod horizon;
mod index_rule;
mod lever;
mod members;
mod numeric;
mod outline;
mod overruled;
mod projected;
mod retirement;
mod risk;
mod rules;
mod schedule;
mod series;
mod settings;
mod spread;
mod states;
mod tables;
mod unlikely;
mod unused;
mod whole;

pub use annuity::{Annuity, Basis};
pub use balancing::{Balancing, Brake, Liquidity, Method, Review, Targets};
pub use demography::Demography;
pub use export::{MAIN_FILE, export, reform_template};
pub use groups::{Group, MOST_GROUPS, Workforce};
pub use horizon::Horizon;
pub use index_rule::{Index, IndexRule};
pub use lever::{Lever, Limits};
pub use members::{Members, members_csv};
pub use numeric::NumericKey;
pub use outline::Outline;
pub use retirement::{LINK_AGE, Link, MAX_SHIFT, Retirement};
pub use rules::Scheme;
pub use schedule::Schedule;
pub use settings::{
    Absent, Dotted, FORMAT, Key, Kind, Reader, Section, Setting, Settings, Unit, Value, comment, every_key,
    keys, preamble, split_year, totals_keys,
};
pub use spread::Spread;
pub use states::{ByState, Spouse, State};
pub use tables::{Modelled, Mortality};
pub use whole::Scenario;
