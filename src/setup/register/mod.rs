//! A register with a row for each member, to members tables and a scenario.
//!
//! `tally` gathers the rows, `habits` estimates when people join and retire, `groups` splits them into
//! groups, `table` writes each group's table, and `text` the scenario.

mod doubts;
mod groups;
mod habits;
mod table;
mod tally;
mod text;

pub use tally::Sums;
pub use text::{Input, Origin};

use std::collections::BTreeMap;
use std::path::Path;

use crate::data::{Enquiry, Files, Register, Sex, Status};
use crate::error::{Diagnostic, Place, Result};
use crate::scenario::{MAIN_FILE, Scenario};
use tally::Tally;

/// What a register has become.
#[derive(Debug)]
pub struct Draft {
    pub register: Register,
    pub totals: BTreeMap<(Status, Sex), Sums>,
    pub inputs: Vec<Input>,
    /// The names and contents of the files, the scenario first.
    pub contents: Vec<(String, Vec<u8>)>,
    pub warnings: Vec<Diagnostic>,
}

impl Draft {
    /// Reads the register in `file`, and splits each of its groups into so many income `classes`.
    pub fn read(file: &Path, enquiry: &Enquiry<'_>, classes: usize, files: &Files) -> Result<Self> {
        let place = Place::file(&file.display().to_string());
        let mut tally = Tally::default();
        let (register, doubt) = files.stream(file, |pages| {
            Register::read_members(pages, enquiry, |group, member| tally.add(group, member))
        })?;
        let mut warnings = register.check(place.clone(), enquiry.skips_impossible)?;
        let groups = groups::split(&mut tally, &register, classes)?;
        let everyone = groups::actives_together(&groups);
        if everyone.iter().all(|sums| sums.income() == 0.0) {
            let problem = Diagnostic::new("this register has no active member with an income").at(place);
            return Err(problem.help("a scheme needs someone who contributes").into());
        }
        warnings.extend(doubt);
        warnings.extend(doubts::all(&register, &tally, &groups));
        let habits = habits::Habits::of(&tally);
        let has = |wanted: Status| tally.totals.keys().any(|(status, _)| *status == wanted);
        let has_survivors = has(Status::Survivor);
        let italy = has_survivors.then(|| Scenario::load("builtin:italy", &[], files)).transpose()?;
        let (scenario, inputs) =
            text::scenario(enquiry.year, &groups, &habits, [has_survivors, has(Status::WorkingPensioner)]);
        let mut contents = vec![(MAIN_FILE.to_owned(), scenario)];
        for group in &groups {
            contents.push((group.file(), table::members(group, &everyone, &habits, italy.as_ref())));
        }
        if groups.iter().any(|group| group.is_children()) {
            contents.push((table::CHILDHOOD_FILE.to_owned(), table::childhood()));
        }
        let contents = contents.into_iter().map(|(name, text)| (name, text.into_bytes())).collect();
        Ok(Self { register, totals: tally.totals, inputs, contents, warnings })
    }
}
