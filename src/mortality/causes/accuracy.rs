//! How far each method's forecasts miss the deaths of years that they were not fitted to.

use serde::Serialize;

use super::hierarchy::{Hierarchy, History, Method, Node};
use crate::data::AgeSpan;
use crate::number::Age;

/// The ages at which the reported bands begin.
const BANDS: [Age; 3] = [0, 40, 65];

/// One method's errors in one band of ages. Each is the sum of |forecast − observed| deaths over
/// the observed deaths, which unlike a mean of ratios exists when some cells have no deaths.
#[derive(Debug, Serialize)]
pub struct Miss {
    pub method: &'static str,
    #[serde(flatten)]
    pub ages: AgeSpan,
    pub total_error: Option<f64>,
    pub sex_error: Option<f64>,
    pub cause_error: Option<f64>,
    pub mean_error: Option<f64>,
    /// For each cause, the same over its own deaths.
    #[serde(skip)]
    pub by_cause: Vec<Option<f64>>,
}

/// For all ages and then for each band, every method's errors in the years after the first `fitted`.
pub fn misses(
    ages: &[AgeSpan],
    nodes: &[Node],
    histories: &[Vec<History>],
    trial: &[Hierarchy<'_>],
    fitted: usize,
) -> Vec<Vec<Miss>> {
    let groups: Vec<usize> = (0..ages.len()).collect();
    let band = |group: &usize| BANDS.partition_point(|first| *first <= ages[*group].first);
    let causes = nodes.iter().filter_map(|node| node.cause).max().map_or(0, |last| last + 1);
    let miss = |groups: &[usize], method: Method| {
        let (mut missed, mut died) = ([0.0; 3], 0.0);
        let mut by_cause = vec![(0.0, 0.0); causes];
        for &group in groups {
            for time in fitted..histories[group][0].deaths.len() {
                let rates = trial[group].forecast(method, time + 1 - fitted);
                for ((node, past), rate) in nodes.iter().zip(&histories[group]).zip(rates) {
                    let gap = (rate * past.exposures[time] - past.deaths[time]).abs();
                    missed[node.level()] += gap;
                    if let Some((missed, died)) = node.cause.map(|cause| &mut by_cause[cause]) {
                        *missed += gap;
                        *died += past.deaths[time];
                    }
                }
                died += histories[group][0].deaths[time];
            }
        }
        let share = |missed: f64| (died > 0.0).then(|| missed / died);
        let span = AgeSpan { first: ages[groups[0]].first, last: ages[groups[groups.len() - 1]].last };
        let [total_error, sex_error, cause_error] = missed.map(share);
        let mean_error = share(missed.iter().sum::<f64>() / 3.0);
        let by_cause =
            by_cause.into_iter().map(|(missed, died)| (died > 0.0).then(|| missed / died)).collect();
        Miss { method: method.name(), ages: span, total_error, sex_error, cause_error, mean_error, by_cause }
    };
    let bands = groups.chunk_by(|a, b| band(a) == band(b)).filter(|band| band.len() < groups.len());
    let by_method = |groups| Method::ALL.into_iter().map(|method| miss(groups, method)).collect();
    [&groups[..]].into_iter().chain(bands).map(by_method).collect()
}
