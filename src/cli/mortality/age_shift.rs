//! `mortality age-shift`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::Args;

use super::basis::BasisArgs;
use super::flags::{SeriesArgs, discount_rate, ending_in, year};
use crate::cli::flags::number_in;
use crate::cli::write::write_file;
use crate::data::{Files, parse_span};
use crate::error::Result;
use crate::mortality::{ShiftRequest, ShiftSource};
use crate::number::Year;
use crate::report::{Document, pages};
use crate::scenario::builtin::or_disk;

#[derive(Debug, Args)]
pub struct AgeShiftArgs {
    /// A saved fit, or death probabilities by age and year
    file: PathBuf,
    #[command(flatten)]
    series: SeriesArgs,
    #[command(flatten)]
    basis: BasisArgs,
    /// Mix the sexes, with this share of males, as 0.6 or 60%
    #[arg(long, value_name = "SHARE", conflicts_with = "sex", value_parser = number_in(0.0..=1.0))]
    male_share: Option<f64>,
    /// The females of the mix, if FILE holds only the males
    #[arg(long, value_name = "FILE", requires = "male_share")]
    female: Option<PathBuf>,
    /// The birth year whose table stands in for all
    #[arg(long, value_name = "YEAR", default_value = "1962", value_parser = year())]
    reference_born: Year,
    /// The yearly rate at which annuities are discounted, as 0.015 or 1.5%
    #[arg(long, value_name = "RATE", default_value = "1%", allow_hyphen_values = true, value_parser = discount_rate)]
    discount_rate: f64,
    /// The years of use [default: 2005-2040, or later if the tables start later]
    #[arg(long, value_name = "A-B", value_parser = parse_span::<Year>)]
    years: Option<RangeInclusive<Year>>,
    /// The birth years [default: all aged 20 to 90 in the years of use]
    #[arg(long, value_name = "A-B", value_parser = parse_span::<Year>)]
    born: Option<RangeInclusive<Year>>,
    /// Save the table and its shifts, for `mortality show` or a scenario
    #[arg(long, value_name = "FILE.csv", value_parser = ending_in("csv"))]
    save: Option<PathBuf>,
}

pub fn answer(arguments: AgeShiftArgs, files: &Files) -> Result<Document> {
    let AgeShiftArgs {
        file,
        series,
        basis,
        male_share,
        female,
        reference_born,
        discount_rate,
        years,
        born,
        save,
    } = arguments;
    let source = ShiftSource {
        file: or_disk(&file),
        choice: series.choice()?,
        male_share,
        female: female.as_deref().map(or_disk),
        percentile: basis.percentile,
    };
    let request = ShiftRequest {
        reference_birth_year: reference_born,
        discount_rate,
        years,
        born,
        selection: basis.selection(files)?,
    };
    let shifts = request.shifts(&source, files)?;
    if let Some(path) = save {
        write_file(&path, shifts.table.to_csv().as_bytes(), files)?;
    }
    let names: Vec<&Path> = [file.as_path()].into_iter().chain(female.as_deref()).collect();
    Ok(pages::age_shifts(basis.added_to(series.subject(&names)), male_share, &shifts))
}
