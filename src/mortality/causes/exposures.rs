//! The years lived in each age group of a file of deaths by cause, and the series that result.

use super::hierarchy::{History, Node};
use crate::data::{AgeSpan, CauseDeaths, Cell, Choice, Dataset, Measure, Notes, Series, Source};
use crate::error::{Diagnostic, Result};
use crate::number::Year;

/// For each age group, the history of each of `nodes` in `years`.
pub fn histories(
    deaths: &CauseDeaths,
    exposures: &Source,
    nodes: &[Node],
    years: &[Year],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Vec<History>>> {
    let dataset = Dataset::open(exposures)?;
    let (mut lived, mut notes) = (Vec::new(), Notes::default());
    for &sex in &deaths.sexes {
        let file = dataset.select(&Choice { sex: Some(sex), ..Choice::default() })?;
        let series = file.series(Measure::Exposure, &mut notes)?;
        let top = years.last().and_then(|year| series.get(&Some(*year))?.last()?.ages.last);
        if let Some((top, open)) =
            top.zip(deaths.ages.last()).filter(|(top, ages)| *top < 100 && ages.last.is_none())
        {
            let message =
                format!("the exposures stop at age {top}, but the deaths at {open} count everyone older");
            notes.warn(
                Diagnostic::new(message)
                    .at(file.place())
                    .help(format!("add the older ages, or write {top}+ if it includes them")),
            );
        }
        let checked = |ages: AgeSpan, year: Year| {
            let died: f64 = (0..deaths.causes.len()).map(|cause| deaths.deaths(year, ages, sex, cause)).sum();
            let whose = format!("{} exposure at age {ages} in {year}", sex.name());
            let problem = match within(&series, year, ages) {
                // A group that ends at the oldest ages can have more deaths than years lived, but not this many.
                Some(exposure) if exposure > 1e-6 && died < 10.0 * exposure => return Ok(exposure),
                Some(_) => Diagnostic::new(format!("the {whose} is zero, or far below the deaths"))
                    .help("give years lived, not thousands or rates, and join the oldest ages in one group"),
                None => Diagnostic::new(format!("the {whose} is missing"))
                    .help("give exposures by single age or in the deaths' age groups, or narrow --years"),
            };
            Err(problem.at(file.place()))
        };
        let by_year = |&ages| years.iter().map(|&year| checked(ages, year)).collect::<Result<Vec<_>, _>>();
        lived.push(deaths.ages.iter().map(by_year).collect::<Result<Vec<_>, _>>()?);
    }
    warnings.append(&mut notes.warnings);
    let history = |group: usize, node: &Node| {
        let sexes = || node.sex.map_or(0..deaths.sexes.len(), |sex| sex..sex + 1);
        let causes = || node.cause.map_or(0..deaths.causes.len(), |cause| cause..cause + 1);
        let died = |year, sex: usize| -> f64 {
            causes().map(|cause| deaths.deaths(year, deaths.ages[group], deaths.sexes[sex], cause)).sum()
        };
        History {
            deaths: years.iter().map(|&year| sexes().map(|sex| died(year, sex)).sum()).collect(),
            exposures: (0..years.len())
                .map(|time| sexes().map(|sex| lived[sex][group][time]).sum())
                .collect(),
        }
    };
    Ok((0..deaths.ages.len()).map(|group| nodes.iter().map(|node| history(group, node)).collect()).collect())
}

/// The sum of a year's cells in `ages`, if they cover those ages. An open group takes all that there are.
fn within(series: &Series<'_>, year: Year, ages: AgeSpan) -> Option<f64> {
    let is_inside = |cell: &&Cell<'_>| {
        cell.ages.first >= ages.first && ages.last.is_none_or(|last| cell.ages.first <= last)
    };
    let cells: Vec<&Cell<'_>> = series.get(&Some(year))?.iter().filter(is_inside).collect();
    let is_covered = cells.first()?.ages.first == ages.first
        && (ages.last.is_none() || cells.last()?.ages.last == ages.last)
        && cells.windows(2).all(|pair| pair[0].gap_before(pair[1]).is_none());
    cells.iter().map(|cell| cell.value).sum::<Option<f64>>().filter(|_| is_covered)
}
