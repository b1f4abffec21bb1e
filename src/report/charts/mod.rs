//! The charts of each command, as data for `drawing` to draw.

mod balance;
mod cohorts;
mod cost;
mod gaps;
mod mortality;
mod projection;
mod pyramids;
mod ranking;
mod selection;
mod simulate;
mod studies;

pub use balance::{balance, frontier, lever_sets};
pub use cohorts::cohorts;
pub use cost::{cost, effects_on_pensions, gains};
pub use gaps::gaps;
pub use mortality::{backtest, fits, forecast, improvements, life_expectancy};
pub use projection::{compare, funds, run};
pub use pyramids::pyramids;
pub use selection::selection;
pub use simulate::simulate;
pub use studies::{sweep, tornadoes, waterfalls};
