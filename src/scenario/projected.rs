//! Mortality sections whose `model` leaves no fit. One with intervals can be drawn from, and the others end as a
//! fixed table.

use std::sync::Arc;

use super::series::{Observations, window};
use super::settings::keys::MORTALITY;
use super::settings::{Dotted, Section};
use crate::mortality::{self, Assumptions, Forecast, Method, Model, Outlook, Probabilities, Surface};
use crate::number::Year;

/// The section's method, if it is one of these.
pub(super) fn method(section: &Section<'_>) -> Option<Method> {
    let name = section.is_set(MORTALITY.model).then(|| section.text(MORTALITY.model))??;
    let method = Method::named(&name).ok().filter(|method| !matches!(method, Method::Fitted(_)))?;
    let name = method.name();
    section.idle(MORTALITY.improvement, &format!("`{name}` forecasts its own improvement"));
    section.idle_unless(
        method.has_indices(),
        MORTALITY.percentile,
        &format!("`{name}` gives one path, with no spread around it"),
    );
    Some(method)
}

/// The forecast, and for a method with intervals the model whose shocks stand in for its own.
pub(super) fn from_deaths(
    section: &Section<'_>,
    all: &[Section<'_>],
    method: Method,
    end: Year,
) -> Option<(Arc<Forecast>, Option<Arc<Outlook>>)> {
    let (mut observations, files) = (Observations::read(section)?, section.files());
    let mut assumptions =
        if method.has_indices() { super::tables::assumptions(section) } else { Assumptions::default() };
    if method.takes_peers() {
        observations = observations.with_peers(section, all)?;
    }
    if matches!(method, Method::LongTermRate | Method::Ensemble) {
        assumptions.long_term_rate = section.number(MORTALITY.long_term_rate);
    }
    if matches!(method, Method::Corrected(_)) {
        assumptions.base =
            section.check(MORTALITY.base_model, Model::named(&section.text(MORTALITY.base_model)?))?;
    }
    if method.is_seeded() {
        assumptions.seed = section.whole(MORTALITY.seed) as u64;
    }
    let key = format!("{} {} {assumptions:?} {end}", observations.key(), method.name());
    let made = files.remember(key, || {
        let experience = observations.experience(files)?;
        let forecast = method.forecast(&experience, &assumptions, end)?.checked_against_the_past();
        let outlook =
            method.has_indices().then(|| Outlook::standing_in_for(&forecast, &experience)).transpose()?;
        Ok((Arc::new(forecast), outlook.map(Arc::new)))
    });
    let made = section.check(MORTALITY.deaths, made)?;
    warn_of(section, MORTALITY.deaths, &made.0);
    Some(made.as_ref().clone())
}

pub(super) fn from_table(
    section: &Section<'_>,
    method: Method,
    table: &Probabilities,
    end: Year,
) -> Option<Surface> {
    if method != Method::LogLinear {
        let problem = format!("is `{}`, which needs deaths and cannot extend a table", method.name());
        section.refuse(
            MORTALITY.model,
            &problem,
            "give `deaths` and `exposures` in place of `table`, or use `log-linear`",
        );
        return None;
    }
    let forecast = section.check(MORTALITY.table, mortality::extended(table, &window(section), end))?;
    warn_of(section, MORTALITY.table, &forecast);
    Some(Arc::new(forecast).surface(0.0))
}

pub(super) fn warn_of(section: &Section<'_>, source: impl Dotted, forecast: &Forecast) {
    forecast.warnings.iter().for_each(|warning| section.warn(warning.clone().at(section.place(source))));
}
