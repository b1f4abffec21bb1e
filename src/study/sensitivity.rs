//! Each numeric assumption moved down and up by a step, with all the others held still.

use super::{Discounting, Metric, Progress, Variants};
use crate::error::{Diagnostic, Place, Result, quoted};
use crate::number::words::plain;
use crate::scenario::keys::{
    BALANCING, DEMOGRAPHY, FUND, HORIZON, MORTALITY, OWN_RETIREMENT, RETIREMENT, SCHEME, SERVICE, TARGETS,
};
use crate::scenario::{Dotted, Key};
use crate::scenario::{NumericKey, Schedule, Setting, Value};

/// A change smaller than this share of a figure's size is rounding.
const NOISE: f64 = 1e-10;

/// The figures after a move, one for each metric, or why it could not be made.
pub type Side = Result<Vec<Option<f64>>, String>;

/// What moving one assumption does.
#[derive(Debug, Clone)]
pub struct Effect {
    pub key: String,
    pub value: Value,
    pub step: f64,
    pub down: Side,
    pub up: Side,
}

/// One bar of a tornado: the changes in one metric.
#[derive(Debug, Clone, Copy)]
pub struct Swing<'a> {
    pub effect: &'a Effect,
    pub down: Option<f64>,
    pub up: Option<f64>,
}

impl Swing<'_> {
    /// The larger of the two changes, in size.
    pub fn size(&self) -> f64 {
        [self.down, self.up].into_iter().flatten().fold(0.0, |largest, change| change.abs().max(largest))
    }
}

/// The effects of all the assumptions tried.
#[derive(Debug)]
pub struct Sensitivity {
    pub metrics: Vec<Metric>,
    /// The scenario's own figures, one for each metric.
    pub base: Vec<Option<f64>>,
    pub effects: Vec<Effect>,
    pub same_discount: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Sensitivity {
    /// The assumptions that move the metric at `position`, the largest effect first.
    pub fn ranking(&self, position: usize) -> Vec<Swing<'_>> {
        let Some(base) = self.base[position] else { return Vec::new() };
        let change = |side: &Side| Some(side.as_ref().ok()?[position]? - base);
        let swings = self.effects.iter().map(|effect| Swing {
            effect,
            down: change(&effect.down),
            up: change(&effect.up),
        });
        let mut swings: Vec<_> = swings.filter(|swing| swing.size() > NOISE * base.abs().max(1.0)).collect();
        swings.sort_by(|a, b| b.size().total_cmp(&a.size()));
        swings
    }
}

/// Moves each assumption by its step in `given`, or else by its usual one.
pub fn sensitivity(
    variants: &Variants<'_>,
    metrics: Vec<Metric>,
    given: &[(String, f64)],
    progress: &Progress,
) -> Result<Sensitivity> {
    given.iter().try_for_each(|(key, step)| check_step(variants, key, *step))?;
    let plan = |setting: &Setting| {
        let (path, key) = (setting.path(), NumericKey::find(&setting.path(), variants.base).ok()?);
        let asked = given.iter().rfind(|(key, _)| *key == path).map(|(_, step)| *step);
        // A step from nought would add to the limit, where setting a rate replaces the limit.
        let is_moot = setting.key == SCHEME.transfer_rate.key
            && key.present == 0.0
            && variants.base.scheme.covers_deficits();
        let usual = || usual_step(setting.key.path, &key, variants.before.years[0].contributions);
        let step = asked.or_else(|| usual().filter(|_| !is_moot));
        Some((setting.clone(), key, step?))
    };
    let plans: Vec<_> = variants.base.assumptions.iter().filter_map(plan).collect();
    let try_both = |(setting, key, step): &(Setting, NumericKey, f64)| {
        let mut discounts_differently = false;
        let [down, up] = [-step, *step].map(|change| {
            let mut settings = variants.base.settings.clone();
            settings.put(moved(setting, key, change)?);
            let projection = variants.build(settings).and_then(|scenario| super::project(&scenario));
            let projection = projection.map_err(|error| error.reason())?;
            discounts_differently |= variants.discounting.differs_in(&projection);
            Ok(metrics.iter().map(|metric| metric.of(&projection)).collect())
        });
        let effect = Effect { key: setting.path(), value: setting.value.clone(), step: *step, down, up };
        (effect, discounts_differently)
    };
    let (effects, discounts): (Vec<Effect>, Vec<bool>) =
        progress.map(plans.len(), |position| try_both(&plans[position]))?.into_iter().unzip();
    let mut warnings = variants.before.warnings.clone();
    warnings.extend(discounts.contains(&true).then(Discounting::warning));
    let base = metrics.iter().map(|metric| metric.of(&variants.before)).collect();
    Ok(Sensitivity { metrics, base, effects, same_discount: variants.discounting.is_shared, warnings })
}

fn check_step(variants: &Variants<'_>, key: &str, step: f64) -> Result<()> {
    let NumericKey { range, is_whole, present, .. } = NumericKey::find(key, variants.base)?;
    let (key_is, step_is) = (quoted(key), plain(step));
    let problem = if !variants.base.assumptions.iter().any(|setting| setting.path() == key) {
        Diagnostic::new(format!("{key_is} has no value in this scenario to step from"))
            .help("give it one with --set; `ndcsim check SCENARIO --resolved` shows the keys in use")
    } else if is_whole && step.fract() != 0.0 {
        Diagnostic::new(format!("{key_is} is a whole number, so its step cannot be {step_is}"))
    } else if !range.contains(&(present - step)) && !range.contains(&(present + step)) {
        Diagnostic::new(format!("a step of {step_is} either way is more than {key_is} allows"))
            .help(format!("did you mean {step_is}%?"))
    } else {
        return Ok(());
    };
    Err(problem.into())
}

/// A step of the size by which forecasters disagree. Dates have none, nor have amounts of nought.
fn usual_step(pattern: &str, key: &NumericKey, contributions: f64) -> Option<f64> {
    let (low, high) = (*key.range.start(), *key.range.end());
    let is_date = key.is_whole && low > 1000.0;
    let is_among = |keys: &[&Key]| keys.iter().any(|key| key.path == pattern);
    let points = [
        SCHEME.contribution_rate.key,
        SCHEME.transfer_rate.key,
        SCHEME.transfer_limit.key,
        TARGETS.benefit_ratio_floor.key,
        TARGETS.contribution_ceiling.key,
        TARGETS.deficit_limit.key,
    ];
    let step = match pattern {
        _ if is_date || pattern.starts_with(HORIZON.pattern()) || pattern.starts_with("risk.") => {
            return None;
        }
        _ if key.is_whole
            || is_among(&[RETIREMENT.age.key, RETIREMENT.shift.key, DEMOGRAPHY.migrant_age.key])
            || is_among(&[SERVICE.years.key, SERVICE.start_age.key, OWN_RETIREMENT.age.key])
            || is_among(&[OWN_RETIREMENT.service_years.key, OWN_RETIREMENT.service_start_age.key]) =>
        {
            1.0
        }
        _ if is_among(&points) => 0.01,
        _ if is_among(&[DEMOGRAPHY.extra_migration_rate.key]) => 0.001,
        _ if is_among(&[MORTALITY.percentile.key]) => 10.0,
        _ if is_among(&[FUND.initial.key]) => tenth(key.present.abs().max(contributions)),
        // The levers' factors lie near 1, and compound like rates of growth.
        _ if pattern.starts_with(BALANCING.pattern()) && low == 0.5 => 0.005,
        _ if low < 0.0 && high < 1.0 => 0.005,
        _ if key.present == 0.0 && (1.0..=2.0).contains(&high) => 0.1,
        _ => tenth(key.present.abs()),
    };
    (step > 0.0).then_some(step)
}

/// A tenth of `size`, to two digits.
fn tenth(size: f64) -> f64 {
    format!("{:.1e}", size / 10.0).parse().unwrap_or(size / 10.0)
}

/// The setting with `change` added in every year.
fn moved(setting: &Setting, key: &NumericKey, change: f64) -> Result<Setting, String> {
    // Rounding gives the very number that one would type.
    let add = |value: f64| format!("{:.14e}", value + change).parse().unwrap_or(value + change);
    let (value, is_allowed) = match (&setting.value, setting.key.default_value()) {
        (Value::Schedule(given), default) => {
            let whole = match default {
                Some(Value::Schedule(default)) => given.clone().over(&default),
                _ => given.clone(),
            };
            let points = whole.points.iter().map(|(year, value)| (*year, add(*value))).collect();
            let schedule = Schedule { before: whole.before.map(add), points };
            let is_allowed = schedule.values().all(|value| key.range.contains(&value));
            (Value::Schedule(schedule), is_allowed)
        }
        _ => (Value::Number(add(key.present)), key.range.contains(&add(key.present))),
    };
    if !is_allowed {
        return Err(format!(
            "it must stay from {} to {}",
            plain(*key.range.start()),
            plain(*key.range.end())
        ));
    }
    Ok(Setting { value, place: Some(Place::file("--step")), ..setting.clone() })
}
