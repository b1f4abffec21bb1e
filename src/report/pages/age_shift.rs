//! `mortality age-shift`: can one table stand in for every birth year?

use crate::mortality::{AgeShifts, ShiftErrors};
use crate::number::MAX_AGE;
use crate::number::words::{exact_percent, percent, signed, span};
use crate::report::Document;
use crate::report::record::records;
use crate::report::table::{Column, Table};

/// `subject` is the files, and the choices made in them.
pub fn age_shifts(mut subject: Vec<String>, male_share: Option<f64>, results: &AgeShifts) -> Document {
    subject.extend(male_share.map(|share| format!("{} male", exact_percent(share))));
    let mut document = Document::new(format!("{} · age shifts", subject.join(" · ")));
    let (basis, errors, bands) = (&results.basis, results.errors(0..=MAX_AGE), results.errors_by_band());
    let years = span(*basis.years.start(), *basis.years.end());
    let opening =
        format!("The table of those born in {}, read at a shifted age,", basis.reference_birth_year);
    if let Some(errors) = &errors {
        document.text(format!(
            "{opening} values annuities at ages {} in {years} with a mean error of {} and a spread of {}, \
             discounted at {}.",
            ages(errors),
            signed_percent(errors.mean_error),
            percent(errors.error_spread),
            exact_percent(basis.discount_rate)
        ));
        document.text(accuracy(results, errors));
        document.heading("Error in annuities");
        let mut table = Table::of(&records(&bands), &["error_spread", "worst_error"]);
        let means = Column::figures("Mean error", bands.iter().map(|band| signed_percent(band.mean_error)));
        table.0.splice(0..0, [Column::text("Ages", bands.iter().map(ages)), means]);
        document.table(table);
    } else {
        document.text(format!(
            "{opening} is untested: these birth years are too young for annuities in {years}."
        ));
    }
    document.heading("Years to add to the age");
    let runs = || results.shifts.chunk_by(|a, b| a.age_shift == b.age_shift);
    document.table(Table(vec![
        Column::text("Born", runs().map(|run| span(run[0].birth_year, run[run.len() - 1].birth_year))),
        Column::figures("Shift", runs().map(|run| signed(f64::from(run[0].age_shift), 0))),
    ]));
    document.warn(&results.warnings);
    document.field("reference_birth_year", basis.reference_birth_year);
    document.field("discount_rate", basis.discount_rate);
    document.field("first_year", basis.years.start());
    document.field("last_year", basis.years.end());
    document.field("tolerance", AgeShifts::TOLERANCE);
    document.field("last_accurate_age", results.last_accurate_age());
    document.field("summary", errors);
    document.field("errors", bands);
    document.field("shifts", &results.shifts);
    document.main_field("rows", records(&results.rows));
    document
}

fn accuracy(results: &AgeShifts, errors: &ShiftErrors) -> String {
    let tolerance = exact_percent(AgeShifts::TOLERANCE);
    let worst = format!(
        "the worst error is {}, at age {} for those born in {}",
        signed_percent(errors.worst_error),
        errors.worst_age,
        errors.worst_birth_year
    );
    match results.last_accurate_age() {
        Some(age) => format!("Every error is within {tolerance} up to age {age}; {worst}."),
        None => format!("Errors pass {tolerance} even at age {}; {worst}.", errors.first_age),
    }
}

fn ages(errors: &ShiftErrors) -> String {
    format!("{}–{}", errors.first_age, errors.last_age)
}

fn signed_percent(fraction: f64) -> String {
    format!("{}%", signed(100.0 * fraction, 1))
}
