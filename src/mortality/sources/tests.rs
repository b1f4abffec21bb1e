//! Deaths and exposures are paired cell by cell, whichever way they are given.

use super::counts::read_counts;
use super::*;
use crate::data::{Choice, Sex};

const DEATHS: &str = "Year Age Female Male Total\n2000 0 1 20 1\n2000 1 1 . 1\n2000 2+ 1 5 1";
const RATES: &str = "Year Age Female Male Total\n2000 0 1 0.25 1\n2000 1 1 . 1\n2000 2+ 1 0.5 1";
const EXPOSURES: &str = "Year Age Female Male Total\n2000 0 1 80 1\n2000 1 1 70 1\n2000 2+ 1 10 1";
const BOTH: &str = "year,age,deaths,exposure\n2000,0,20,80\n2000,2+,5,10";

fn counts(deaths: &str, exposures: &str) -> Result<Counts> {
    let source = |text: &str| Source::new("t", text);
    let choice = Choice { sex: Some(Sex::Male), ungroup: true, ..Choice::default() };
    read_counts(&source(deaths), &source(exposures), &choice)
}

#[test]
fn deaths_rates_and_one_long_file_give_the_same_counts() -> Result<()> {
    for (deaths, exposures) in [(DEATHS, EXPOSURES), (RATES, EXPOSURES), (BOTH, BOTH)] {
        let counts = counts(deaths, exposures)?;
        assert_eq!(counts.cells, [((2000, 0), (20.0, 80.0)), ((2000, 2), (5.0, 10.0))].into());
        assert_eq!(counts.open_age, Some(2));
    }
    Ok(())
}

#[test]
fn swapped_files_are_refused_with_or_without_titles() {
    let titled = format!("Utopia, Exposure to risk (period 1x1)\n{EXPOSURES}");
    for (first, second) in [(EXPOSURES, DEATHS), (&titled, DEATHS), (DEATHS, DEATHS), (RATES, RATES)] {
        assert!(counts(first, second).is_err_and(|error| error.to_string().contains("swapped")), "{first}");
    }
}

#[test]
fn an_open_group_is_not_paired_with_a_single_age() -> Result<()> {
    let exposures = "year,age,exposure\n2000,0,80\n2000,1,70\n2000,2,6\n2000,3,4";
    assert_eq!(counts(DEATHS, exposures)?.cells, [((2000, 0), (20.0, 80.0))].into());
    Ok(())
}

#[test]
fn ungrouping_keeps_each_groups_total() -> Result<()> {
    let both = "year,age,deaths,exposure\n2000,0,9,100\n2000,1-4,0,390\n2000,5-9,7,480";
    let cells: Vec<_> = counts(both, both)?.cells.into_values().collect();
    for (ages, deaths, exposure) in [(0..1, 9.0, 100.0), (1..5, 0.0, 390.0), (5..10, 7.0, 480.0)] {
        let total = cells[ages].iter().fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
        assert!((total.0 - deaths).abs() < 1e-12 && (total.1 - exposure).abs() < 1e-12);
    }
    Ok(())
}
