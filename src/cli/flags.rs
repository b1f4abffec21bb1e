//! The flags that several commands share. Their doc comments are the `--help` text.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};

use crate::data::Files;
use crate::error::{Problems, Result};
use crate::report::Format;
use crate::scenario::{Scenario, Settings};

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// How to write the results [default: table, or as the extension of --out says]
    #[arg(long, global = true, value_enum, display_order = 100)]
    pub format: Option<FormatName>,
    /// Write the results to a file: .txt, .csv, .json, .md, .html or .xlsx
    #[arg(long, global = true, value_name = "FILE", display_order = 101)]
    pub out: Option<PathBuf>,
    /// Also draw the charts: .svg or .png
    #[arg(long, global = true, value_name = "FILE", display_order = 102)]
    pub plot: Option<PathBuf>,
    /// Write CSV with semicolons and decimal commas
    #[arg(long, global = true, display_order = 102)]
    pub decimal_comma: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormatName {
    #[value(alias = "txt")]
    Table,
    Csv,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "htm")]
    Html,
    Xlsx,
}

impl FormatName {
    /// `None` for a workbook.
    pub fn as_text(self) -> Option<Format> {
        match self {
            Self::Table => Some(Format::Table),
            Self::Csv => Some(Format::Csv),
            Self::Json => Some(Format::Json),
            Self::Markdown => Some(Format::Markdown),
            Self::Html => Some(Format::Html),
            Self::Xlsx => None,
        }
    }
}

#[derive(Debug, Args)]
pub struct OverrideArgs {
    /// Change a setting, as in --set economy.inflation=0.02 (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Debug, Args)]
pub struct ScenarioArgs {
    /// A TOML file, or a built-in from `ndcsim list`
    pub scenario: String,
    #[command(flatten)]
    pub overrides: OverrideArgs,
}

#[derive(Debug, Args)]
pub struct ThinningArgs {
    /// Show every Nth year in tables; CSV and JSON always have them all
    #[arg(long, value_name = "N", value_parser = count(1..=300))]
    pub every: Option<usize>,
}

#[derive(Debug, Args)]
pub struct SameDiscountArgs {
    /// Discount every result at the first scenario's real rates
    #[arg(long)]
    pub same_discount: bool,
}

impl ScenarioArgs {
    pub fn load(&self, files: &Files) -> Result<Scenario> {
        Scenario::load(&self.scenario, &self.overrides.set, files)
    }
}

impl OverrideArgs {
    /// Loads the first scenario and the others, reporting the errors of them all at once.
    pub fn load_all(
        &self,
        first: &str,
        others: &[String],
        files: &Files,
    ) -> Result<(Scenario, Vec<Scenario>)> {
        let mut problems = Problems::default();
        let mut load = |name: &str| {
            problems.take(if others.is_empty() {
                Scenario::load(name, &self.set, files)
            } else {
                self.load_shared(name, files)
            })
        };
        match (load(first), others.iter().filter_map(|name| load(name)).collect()) {
            (Some(first), others) if problems.is_empty() => Ok((first, others)),
            _ => Err(problems.into_error()),
        }
    }

    /// One of several scenarios that are compared.
    pub fn load_shared(&self, name: &str, files: &Files) -> Result<Scenario> {
        let mut settings = Settings::load(name, files)?;
        settings.assign_shared(&self.set, files);
        Scenario::new(settings, files)
    }
}

/// Reads a whole number within `range`.
pub fn count(range: RangeInclusive<u64>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(range)
}

/// Reads a number or a percentage within `range`.
pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match crate::data::parse_number(text) {
        Some(number) if range.contains(&number) => Ok(number),
        Some(number) if range.contains(&(number / 100.0)) && *range.end() <= 1.0 => {
            Err(format!("it is out of range; did you mean {number}%?"))
        }
        _ => Err(format!(
            "write a number from {} to {}",
            range.start(),
            crate::number::words::plain(*range.end())
        )),
    }
}
