//! Follows `extends` from file to file.

use std::path::Path;

use super::Settings;
use super::keys::{GROUP, HORIZON};
use super::layer::{Layer, in_folder};
use super::totals_keys::TOTALS;
use super::typed::Dotted;
use crate::data::{Files, Location, TomlText};
use crate::error::{Diagnostic, Result, nearest, quoted};
use crate::scenario::builtin;

const MOST_LEVELS: usize = 32;
/// The name of the scenario on standard input.
pub(super) const STDIN: &str = "-";

impl Settings {
    /// Loads a file or a built-in, or several joined by `+`, with all that they extend.
    pub fn load(scenario: &str, files: &Files) -> Result<Self> {
        let mut loader = Loader::onto(Self::default(), files);
        let names = loader.apply_all(scenario)?;
        let description = loader.settings.description.take().filter(|_| names.len() == 1);
        Ok(Self { name: names.join(" + "), description, origin: scenario.to_owned(), ..loader.settings })
    }

    /// Loads the text of a file, whose paths start from the working folder.
    pub fn from_toml(text: &str, files: &Files) -> Result<Self> {
        let mut loader = Loader::onto(Self::default(), files);
        let location = Location::in_memory("scenario", text);
        loader.apply(&location)?;
        Ok(Self { origin: location.name(), ..loader.settings })
    }

    /// These settings with an `overlay` laid on them.
    pub fn under(self, overlay: &str, files: &Files) -> Result<Self> {
        let base = self.name.clone();
        let mut loader = Loader::onto(self, files);
        let names = loader.apply_all(overlay)?;
        let origin = format!("{}+{overlay}", loader.settings.origin);
        Ok(Self { name: format!("{base} + {}", names.join(" + ")), origin, ..loader.settings })
    }

    /// Loads a built-in, even if a file has the same name.
    pub fn built_in(name: &str, files: &Files) -> Result<Self> {
        Ok(Self { origin: name.to_owned(), ..Self::load(&format!("builtin:{name}"), files)? })
    }

    /// Whether these settings only change another scenario, having no years or members of their own.
    pub fn is_overlay(&self) -> bool {
        self.get(HORIZON.start.pattern()).is_none()
            && self.iter().all(|setting| setting.key != GROUP.members.key)
    }

    /// Refuses an overlay on its own, which would otherwise get an error for each key that it lacks.
    pub fn require_whole(&self) -> Result<(), Diagnostic> {
        if self.has(TOTALS.pattern()) && self.iter().all(|setting| setting.key != GROUP.members.key) {
            let problem = Diagnostic::new(format!("{} has totals, and no members yet", quoted(&self.origin)));
            return Err(
                problem.help(format!("build them with `ndcsim init FOLDER --totals {}`", self.origin))
            );
        }
        if !self.is_overlay() || !self.problems.is_empty() {
            return Ok(());
        }
        let problem = Diagnostic::new(format!(
            "{} is not a whole scenario: it has no `[horizon]` or members",
            quoted(&self.origin)
        ));
        Err(problem.help(format!(
            "join it to a base, as in `italy+{}`, or start a reform with `extends = \"italy\"`",
            self.origin
        )))
    }
}

/// The scenarios that an argument joins with `+`, unless it names one file.
pub(super) fn parts(scenario: &str) -> Vec<&str> {
    if Path::new(scenario).exists() { vec![scenario] } else { scenario.split('+').collect() }
}

struct Loader<'a> {
    settings: Settings,
    files: &'a Files,
    /// The identity and name of each file on the way to the current one.
    open: Vec<(String, String)>,
    applied: Vec<String>,
}

impl<'a> Loader<'a> {
    fn onto(settings: Settings, files: &'a Files) -> Self {
        Self { settings: Settings { batch: None, ..settings }, files, open: Vec::new(), applied: Vec::new() }
    }

    /// Applies each of the scenarios that an argument joins, and gives their names.
    fn apply_all(&mut self, scenario: &str) -> Result<Vec<String>> {
        let name = |part| {
            self.apply(&match part {
                STDIN => self.files.standard_input(TomlText::MAX_BYTES)?,
                _ => find_scenario(part, Some(Path::new("")))?,
            })?;
            Ok(std::mem::take(&mut self.settings.name))
        };
        parts(scenario).into_iter().map(name).collect()
    }

    /// Applies a file after those it extends. A file is applied once, so that two reforms of one
    /// base combine, where applying the base again would undo the first.
    fn apply(&mut self, location: &Location) -> Result<()> {
        let identity = location.identity();
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let chain: Vec<&str> =
                self.open[first..].iter().chain([&self.open[first]]).map(|(_, name)| name.as_str()).collect();
            let problem = Diagnostic::new(format!("`extends` goes round in a loop: {}", chain.join(" → ")));
            return Err(problem
                .help("remove one of these `extends`, so that the chain ends at a whole scenario")
                .into());
        }
        if self.open.len() > MOST_LEVELS {
            return Err(Diagnostic::new(format!(
                "`extends` goes deeper than the limit of {MOST_LEVELS} levels"
            ))
            .into());
        }
        let stem =
            || Path::new(&location.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if self.applied.contains(&identity) {
            self.settings.name = stem();
            if self.open.is_empty() {
                let problem = Diagnostic::new(format!(
                    "{} was applied already, and is not applied again",
                    quoted(&stem())
                ));
                self.settings
                    .warnings
                    .push(problem.help("to give it the last word, leave out what came after it"));
            }
            return Ok(());
        }
        let text = TomlText::read(location, self.files)?;
        let table = text.parse()?;
        text.check_format(&table, super::FORMAT)?;
        let folder = match location {
            Location::Disk(path) => path.parent(),
            Location::Memory { .. } => Some(Path::new("")),
            Location::BuiltIn { .. } => None,
        };
        let layer = Layer { text: &text, folder, files: self.files };
        self.open.push((identity.clone(), location.name()));
        for (parent, place) in layer.parents(&table)? {
            let parent = find_scenario(&parent, folder).map_err(|error| error.or_at(&place))?;
            self.apply(&parent).map_err(|error| error.or_at(&place))?;
        }
        self.open.pop();
        self.applied.push(identity);
        (self.settings.name, self.settings.description) = (stem(), None);
        layer.apply(&table, true, &mut self.settings);
        Ok(())
    }
}

/// A file in `folder` if there is one, else a built-in. Built-ins have no folder.
fn find_scenario(name: &str, folder: Option<&Path>) -> Result<Location> {
    let path = folder.map(|folder| in_folder(folder, name));
    match (path, builtin::scenario(name.strip_prefix("builtin:").unwrap_or(name))) {
        (Some(path), _) if path.is_file() => Ok(Location::Disk(path)),
        (_, Some(built_in)) => Ok(built_in),
        (Some(path), None) if path.extension().is_some() || path.exists() => Ok(Location::Disk(path)),
        (path, None) => {
            let help = match nearest(name, builtin::names()) {
                _ if path.is_some_and(|path| path.with_extension("toml").is_file()) => {
                    format!("did you mean `{name}.toml`?")
                }
                Some(close) => format!("did you mean `{close}`? `ndcsim list` shows the built-ins"),
                None => "give a TOML file, or one of the built-ins that `ndcsim list` shows".to_owned(),
            };
            Err(Diagnostic::new(format!("there is no file or built-in scenario {}", quoted(name)))
                .help(help)
                .into())
        }
    }
}
