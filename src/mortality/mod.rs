//! Death probabilities by age and year, and the sources they come from.

mod age_shift;
pub mod causes;
mod closure;
mod experience;
mod exposure;
mod factors;
mod forecast;
mod learning;
mod life_table;
mod load;
mod lookup;
mod models;
mod populations;
mod predicted;
mod selection;
mod shifted_table;
mod smooth;
mod sources;
mod surface;
mod svd;
mod ungroup;
mod view;

pub use age_shift::{AgeShifts, ShiftErrors, ShiftRequest, ShiftSource};
pub use experience::{Cell, Experience, Window};
pub use exposure::{Exposed, Exposure};
pub use factors::Factors;
pub use forecast::{
    Accuracy, Assumptions, Backtest, Bootstrap, Bounded, ForecastRequest, Gaps, JumpOff, Made, Method,
    Outlook, Past, Path, Process, Results, Standing, Trials, extended, score, shock_covariance,
};
pub use life_table::{LifeTable, death_rate};
pub use lookup::{Group, Lives, Lookup, Query};
pub use models::{Fit, Link, MODELS, Model, Ranking, Residuals, rankings};
pub use populations::{Origin, Populations};
pub use predicted::Forecast;
pub use selection::{Comparison, Observed, Selection};
use shifted_table::ShiftedTable;
pub use smooth::{Parts, Penalties, Smoothed};
pub use sources::{Counts, Probabilities, Tables, is_saved_fit};
pub use surface::Surface;
pub use view::{View, in_year};
