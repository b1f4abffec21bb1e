//! `mortality fit`, `forecast` and `backtest`.

use serde_json::json;

use crate::mortality::{
    Accuracy, Backtest, Experience, Fit, Link, Made, Ranking, Residuals, Results, rankings,
};
use crate::number::words::{self, exact_percent, fixed, percent, span};
use crate::report::record::{Record, record, records};
use crate::report::table::{Table, thinned};
use crate::report::{Document, charts};

pub fn fits(fits: &[Fit], experience: &Experience) -> Document {
    let (ages, years) = (&experience.ages, &experience.years);
    let mut document = Document::new(format!(
        "Mortality fit · ages {}–{} · {}",
        ages.start,
        ages.end - 1,
        span(years.start, years.end - 1)
    ));
    let rankings = rankings(fits);
    let residuals: Vec<Residuals> = fits.iter().map(|fit| Residuals::new(fit, experience)).collect();
    let rows: Vec<Record> =
        (0..fits.len()).map(|at| fit_record(&fits[at], rankings[at], &residuals[at])).collect();
    let mut order: Vec<usize> = (0..fits.len()).collect();
    order.sort_unstable_by_key(|&at| {
        (rankings[at].comparison_set, rankings[at].rank.unwrap_or(usize::MAX), at)
    });
    let families: Vec<&[usize]> =
        order.chunk_by(|a, b| rankings[*a].comparison_set == rankings[*b].comparison_set).collect();
    for family in &families {
        let best = &fits[family[0]];
        let cells = format!(
            "{} with {} deaths",
            words::count(best.goodness.observations, "cell"),
            if best.model.link == Link::Log { "Poisson" } else { "binomial" }
        );
        let period = if best.years == *years {
            String::new()
        } else {
            format!(" from {}, where its trend is straightest", best.years.start)
        };
        document.text(match (best.goodness.converged, family.len()) {
            (false, _) => format!("No fit converged on the {cells}."),
            (true, 1) => format!("{} was fitted to {cells}{period}.", best.model.title),
            (true, _) => {
                format!("{} ({}) has the best BIC on the {cells}.", best.model.title, best.model.name)
            }
        });
        let keys = ["model", "converged", "parameters", "deviance", "aic", "bic"];
        document.table(Table::of(family.iter().map(|at| &rows[*at]), &keys));
    }
    if families.len() > 1 {
        document.text("Likelihoods and information criteria compare fits only within one of these tables.");
    }
    document.charts = charts::fits(fits, &residuals, &order);
    document.heading("Residuals");
    let keys = ["model", "mape", "dispersion", "age_correlation", "year_correlation", "cohort_correlation"];
    document.table(Table::of(order.iter().map(|at| &rows[*at]), &keys));
    document.text("If deaths varied by chance alone, dispersion would be near 1 and correlations near 0. A high cohort correlation calls for a cohort effect.");
    document.warn(fits.iter().flat_map(|fit| &fit.warnings));
    document.main_field("models", rows);
    document
}

fn fit_record(fit: &Fit, ranking: Ranking, residuals: &Residuals) -> Record {
    let about = json!({
        "aic": fit.goodness.aic(),
        "bic": fit.goodness.bic(),
        "comparison_set": ranking.comparison_set,
        "rank": ranking.rank,
        "likelihood": fit.model.link.likelihood(),
        "first_year": fit.years.start,
        "last_year": fit.years.end - 1,
    });
    let parts = [
        record(&json!({ "model": fit.model.name })),
        record(&fit.goodness),
        record(&about),
        record(residuals),
    ];
    parts.into_iter().flatten().collect()
}

pub fn forecast(Made { method, forecast, fit_error, .. }: &Made, results: &Results) -> Document {
    let mut document = Document::new(format!(
        "Mortality forecast · {}",
        span(forecast.jump_off + 1, *forecast.years().end())
    ));
    if let [first, .., last] = &results.expectancies[..] {
        let (now, then) = (fixed(first.ex, 1), fixed(last.ex, 1));
        let interval = match (results.confidence, last.ex_low, last.ex_high) {
            (Some(confidence), Some(low), Some(high)) => {
                format!(" ({} interval {} to {})", exact_percent(confidence), fixed(low, 1), fixed(high, 1))
            }
            _ => String::new(),
        };
        document.text(format!(
            "Life expectancy at {} goes from {now} years in {} to {then} in {}{interval}.",
            first.age, first.year, last.year
        ));
    }
    let expectancies = records(&results.expectancies);
    let keys: &[&str] = if results.confidence.is_some() {
        &["year", "ex", "ex_low", "ex_high", "e_dagger"]
    } else {
        &["year", "ex", "e_dagger"]
    };
    document.table(Table::of(thinned(&expectancies, None), keys));
    document.text(format!(
        "{}. The table is closed at 120. CSV and JSON give the rate at every age.",
        forecast.description
    ));
    document.charts = charts::forecast(results);
    document.warn(&forecast.warnings);
    document.field("model", method.name());
    document.field("description", &forecast.description);
    document.field("fit_mape", fit_error);
    document.field("confidence", results.confidence);
    document.field("life_expectancy", expectancies);
    document.main_field("rows", records(&results.rates));
    document
}

pub fn backtest(Backtest { trials, origin_years, scores, warnings }: &Backtest) -> Document {
    let mut document = Document::new(format!(
        "Mortality backtest · up to {} ahead from {}",
        words::count(trials.test_years, "year"),
        words::years(origin_years)
    ));
    let mut ranked = scores.to_vec();
    ranked.sort_by_key(|score| score.rank.unwrap_or(usize::MAX));
    let miss = |score: &Accuracy| score.mape.map(percent).unwrap_or_default();
    if let (Some(best), Some(naive)) =
        (ranked.first(), scores.iter().find(|score| score.model == Backtest::NO_CHANGE))
    {
        document.text(match best.model == naive.model {
            true => format!(
                "No model beat assuming no change, which missed the death rates by {} on average.",
                miss(naive)
            ),
            false => format!(
                "{} did best, missing the death rates by {} on average, against {} for no change.",
                best.model,
                miss(best),
                miss(naive)
            ),
        });
    }
    document.table(Table::of(
        &records(&ranked),
        &["model", "relative_mape", "mape", "smape", "rmse", "coverage", "origins"],
    ));
    document.text(format!(
        "Models are ranked by their MAPE over that of no change from the same origins. Coverage is the share of observed rates inside the {} interval. Only that of `ensemble` allows for chance deaths and a poor fit.",
        exact_percent(trials.confidence)
    ));
    document.charts = charts::backtest(&ranked);
    document.field("origin_years", origin_years);
    document.field("test_years", trials.test_years);
    document.field("confidence", trials.confidence);
    document.main_field("rows", records(scores));
    document.warn(warnings);
    document
}
