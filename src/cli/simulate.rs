//! `simulate`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{OverrideArgs, SameDiscountArgs, ThinningArgs, count};
use super::progress::with_bar;
use super::write::write_file;
use crate::data::Files;
use crate::error::Result;
use crate::report::{Document, pages};
use crate::study::{self, MECHANISMS, MOST_PATHS, Sampling};

#[derive(Debug, Args)]
pub struct SamplingArgs {
    /// How many random paths to run [default: 10,000, or 256 with reviews]
    #[arg(long, value_name = "N", value_parser = count(1..=MOST_PATHS as u64))]
    pub paths: Option<usize>,
    /// The random seed; the same one gives the same results
    #[arg(long, value_name = "S", default_value = "1")]
    pub seed: u64,
}

#[derive(Debug, Args)]
pub struct SimulateArgs {
    /// A TOML file, or a built-in from `ndcsim list`
    pub scenario: String,
    /// More scenarios, to run on the same random numbers
    pub others: Vec<String>,
    #[command(flatten)]
    pub overrides: OverrideArgs,
    #[command(flatten)]
    pub sampling: SamplingArgs,
    /// Set balancing methods side by side: all five, or as in --mechanisms=none,brake
    #[arg(long, num_args = 0..=1, require_equals = true, value_delimiter = ',', conflicts_with = "others",
        value_name = "METHODS", value_parser = MECHANISMS.map(|(method, _)| method))]
    pub mechanisms: Option<Vec<String>>,
    /// Write every year of every path to a file
    #[arg(long, value_name = "FILE.csv")]
    pub save_paths: Option<PathBuf>,
    #[command(flatten)]
    pub discount: SameDiscountArgs,
    #[command(flatten)]
    pub thinning: ThinningArgs,
}

impl SamplingArgs {
    pub fn chosen(&self) -> Sampling {
        Sampling { paths: self.paths, seed: self.seed, keeps_paths: false }
    }
}

pub fn answer(arguments: &SimulateArgs, files: &Files) -> Result<Document> {
    let (first, mut scenarios) =
        arguments.overrides.load_all(&arguments.scenario, &arguments.others, files)?;
    let mut warnings = Vec::new();
    match &arguments.mechanisms {
        Some(methods) => (scenarios, warnings) = study::mechanisms(&first, methods, files)?,
        None => scenarios.insert(0, first.clone()),
    }
    let sampling = Sampling { keeps_paths: arguments.save_paths.is_some(), ..arguments.sampling.chosen() };
    let same_discount = arguments.discount.same_discount;
    let mut simulation = with_bar(|progress| study::simulate(scenarios, sampling, same_discount, progress))?;
    simulation.warnings.append(&mut warnings);
    if let Some(path) = &arguments.save_paths {
        write_file(path, &pages::paths(&simulation), files)?;
    }
    Ok(match arguments.mechanisms {
        Some(_) => pages::mechanisms(&first.name, &simulation),
        None => pages::simulate(&simulation, arguments.thinning.every),
    })
}
