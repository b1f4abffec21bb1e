//! Several models' mean log rate, weighted by how well each would have forecast the last of the fitting years.
//!
//! The variance is the models' own plus their disagreement, scaled so that those earlier forecasts would have
//! covered nine in ten of the rates that followed, given the chance in deaths.

use std::ops::RangeInclusive;

use super::pace::USUAL_AGE;
use super::{Assumptions, Forecast, Method, reach};
use crate::error::{Diagnostic, Result};
use crate::mortality::{Experience, LifeTable};
use crate::number::words::{list, percent};
use crate::number::{ByAge, Year};

/// One of each kind: an age pattern, a cohort effect, several indices, an observed start, and a smoothed recent pace.
const MEMBERS: [&str; 5] = ["lc", "apc", "plat", "lee-miller", "long-term-rate"];
/// The earlier forecasts are made so many years before the last, and are tested on up to `TEST_YEARS`.
const YEARS_BACK: [usize; 5] = [3, 6, 9, 12, 15];
const TEST_YEARS: Year = 10;
const SHORTEST_FIT: usize = 12;
/// A member is left out if, so many years ahead, its life expectancy is so many years from the members' median.
const ASTRAY: (Year, f64) = (40, 4.0);
const COVERED: f64 = 0.9;
/// So few trials can mislead, so the standard deviation is scaled by no less and no more than this.
const SCALES: (f64, f64) = (0.5, 3.0);

pub fn ensemble(experience: &Experience, assumptions: &Assumptions, end: Year) -> Result<Forecast> {
    let lengths = YEARS_BACK.into_iter().filter_map(|back| experience.years.len().checked_sub(back));
    let mut pasts: Vec<Experience> = lengths
        .filter(|years| *years >= SHORTEST_FIT)
        .filter_map(|years| experience.first(years).ok())
        .filter(|past| {
            experience.cells.iter().any(|cell| tested(past.years.end - 1).contains(&experience.year_of(cell)))
        })
        .collect();
    pasts.dedup_by_key(|past| past.years.end);
    if pasts.is_empty() {
        let problem = format!(
            "`ensemble` needs {} years without long gaps, to try its models on",
            SHORTEST_FIT + YEARS_BACK[0]
        );
        return Err(Diagnostic::new(problem).help("use more years, or one model").into());
    }
    pasts.push(experience.clone());
    let judged = experience.years.end - 1 + ASTRAY.0;
    let mut made = crate::parallel::map(MEMBERS.len() * pasts.len(), |job| {
        let past = &pasts[job % pasts.len()];
        let end =
            if past.years == experience.years { judged.max(end) } else { past.years.end - 1 + TEST_YEARS };
        Method::named(MEMBERS[job / pasts.len()])?.forecast(past, assumptions, end)
    })
    .into_iter();
    let (mut members, mut failures) = (Vec::new(), Vec::new());
    for name in MEMBERS {
        match Vec::from_iter(made.by_ref().take(pasts.len())).into_iter().collect::<Result<Vec<_>>>() {
            Ok(forecasts) => members.push(Member::new(name, forecasts, experience)),
            Err(error) => failures.push((name, error)),
        }
    }
    if members.is_empty() {
        return Err(failures.swap_remove(0).1);
    }
    let lived = |member: &Member| {
        let q = member.forecasts[pasts.len() - 1].probabilities(judged, 0.0);
        LifeTable::new(&q).expectancy(USUAL_AGE.max(q.first_age()))
    };
    let mut all = Vec::from_iter(members.iter().map(lived));
    all.sort_by(f64::total_cmp);
    let median = all[all.len() / 2];
    failures.extend(members.extract_if(.., |member| (lived(member) - median).abs() > ASTRAY.1).map(
        |member| {
            let problem = format!(
                "its life expectancy in {judged} is {:.1} years, against a median of {median:.1}",
                lived(&member)
            );
            (member.name, Diagnostic::new(problem).into())
        },
    ));
    let total: f64 = members.iter().map(|member| member.weight).sum();
    members.iter_mut().for_each(|member| member.weight /= total);
    let mut combined: Vec<Forecast> = (0..pasts.len()).map(|origin| combine(&members, origin)).collect();
    let mut forecast = combined.swap_remove(pasts.len() - 1);
    let length = experience.years.len().max((end + 1 - forecast.first_year).max(0) as usize);
    forecast.central.truncate(length);
    forecast.variance.iter_mut().for_each(|variance| variance.truncate(length));
    let scale = calibrated_scale(&combined, experience);
    forecast
        .variance
        .iter_mut()
        .flatten()
        .for_each(|year| *year = year.map(|variance| variance * scale * scale));
    forecast.chance = Some(chance(&forecast, experience));
    let weights = list(members.iter().map(|member| format!("{} {}", member.name, percent(member.weight))));
    forecast.description = format!(
        "An ensemble fitted to {}, of {weights}, with its intervals scaled by {scale:.2}",
        experience.extent()
    );
    let left_out = |(name, error): (&str, crate::Error)| {
        Diagnostic::new(format!("the ensemble leaves out `{name}`: {}", error.reason()))
    };
    forecast.warnings.extend(failures.into_iter().map(left_out));
    Ok(forecast)
}

/// One model's forecast from each origin, the real one last.
struct Member {
    name: &'static str,
    forecasts: Vec<Forecast>,
    weight: f64,
}

impl Member {
    fn new(name: &'static str, forecasts: Vec<Forecast>, experience: &Experience) -> Self {
        let squares: f64 = trials(&forecasts, experience).map(|trial| trial.error * trial.error).sum();
        Self { name, forecasts, weight: 1.0 / squares.max(1e-30) }
    }
}

/// One cell as it was forecast, on the log scale.
struct Trial {
    error: f64,
    variance: f64,
    chance: f64,
}

fn tested(jump_off: Year) -> RangeInclusive<Year> {
    jump_off + 1..=jump_off + TEST_YEARS
}

fn trials<'a>(forecasts: &'a [Forecast], experience: &'a Experience) -> impl Iterator<Item = Trial> + 'a {
    forecasts.iter().flat_map(move |forecast| {
        let tested = tested(forecast.jump_off);
        let cells = experience
            .cells
            .iter()
            .filter(move |cell| cell.deaths > 0.0 && tested.contains(&experience.year_of(cell)));
        cells.map(move |cell| Trial {
            error: (cell.deaths / cell.exposure).ln() - forecast.at_cell(experience, cell),
            variance: forecast.variance.as_ref().map_or(0.0, |variance| variance[cell.year].rows()[cell.age]),
            chance: 1.0 / (cell.exposure * forecast.at_cell(experience, cell).exp()),
        })
    })
}

fn combine(members: &[Member], origin: usize) -> Forecast {
    let each = || members.iter().map(|member| (member.weight, &member.forecasts[origin]));
    let mut combined = members[0].forecasts[origin].clone();
    let (ages, years) = (combined.central[0].ages(), 0..combined.central.len());
    let mean = |year: usize, age| each().map(|(weight, own)| weight * own.central[year][age]).sum::<f64>();
    let with_variances = || each().filter_map(|(weight, own)| Some((weight, own.variance.as_ref()?)));
    let their_weight = with_variances().map(|(weight, _)| weight).sum::<f64>().max(f64::MIN_POSITIVE);
    let variance = |year: usize, age| {
        let centre = mean(year, age);
        let between: f64 =
            each().map(|(weight, own)| weight * (own.central[year][age] - centre).powi(2)).sum();
        let within: f64 = with_variances().map(|(weight, own)| weight * own[year][age]).sum();
        if combined.first_year + year as Year > combined.jump_off {
            between + within / their_weight
        } else {
            0.0
        }
    };
    combined.variance =
        Some(years.clone().map(|year| ByAge::from_fn(ages.clone(), |age| variance(year, age))).collect());
    combined.central = years.map(|year| ByAge::from_fn(ages.clone(), |age| mean(year, age))).collect();
    combined
}

/// The least scale on the standard deviation with which the earlier intervals cover their share.
fn calibrated_scale(earlier: &[Forecast], experience: &Experience) -> f64 {
    let reach = reach(COVERED);
    let needed =
        |trial: Trial| (((trial.error / reach).powi(2) - trial.chance) / trial.variance).max(0.0).sqrt();
    let mut scales: Vec<f64> = trials(earlier, experience).map(needed).collect();
    scales.sort_by(f64::total_cmp);
    scales.get((COVERED * scales.len() as f64) as usize).map_or(1.0, |scale| scale.clamp(SCALES.0, SCALES.1))
}

/// The variance of an observed log rate at each age, at its latest exposure.
fn chance(forecast: &Forecast, experience: &Experience) -> ByAge<f64> {
    let mut chance = ByAge::zeros(experience.ages.clone());
    for cell in &experience.cells {
        chance.rows_mut()[cell.age] =
            1.0 / (cell.exposure * forecast.at_cell(experience, cell).exp()).max(1.0);
    }
    chance
}
