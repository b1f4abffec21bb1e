//! The flags that turn a population's central table into a pricing basis.

use std::path::PathBuf;

use clap::Args;

use crate::cli::flags::number_in;
use crate::data::Files;
use crate::error::Result;
use crate::mortality::Factors;
use crate::scenario::builtin::or_disk;

#[derive(Debug, Args)]
pub struct BasisArgs {
    /// Factors by age on the death probabilities, as `mortality selection` writes them
    #[arg(long, value_name = "FILE")]
    selection: Option<PathBuf>,
    /// The percentile of a saved fit's forecast; a low one means longer lives [default: 50]
    #[arg(long, value_name = "1-99", value_parser = number_in(1.0..=99.0))]
    pub percentile: Option<f64>,
}

impl BasisArgs {
    pub fn selection(&self, files: &Files) -> Result<Option<Factors>> {
        self.selection.as_deref().map(|file| Factors::read(&files.read(&or_disk(file))?)).transpose()
    }

    /// `subject` with these choices, for a title.
    pub fn added_to(&self, mut subject: Vec<String>) -> Vec<String> {
        subject.extend(self.percentile.map(|percentile| format!("percentile {percentile}")));
        let name = self.selection.as_ref().and_then(|file| file.file_name());
        subject.extend(name.map(|name| format!("selection {}", name.display())));
        subject
    }
}
