//! The scenarios and data files that are compiled into the program.

use crate::data::Location;

macro_rules! compiled_in {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../scenarios/", $name)))),*] };
}

/// Files under `scenarios/`. Those at the top are scenarios, in the order that `list` shows them.
const FILES: &[(&str, &str)] = compiled_in![
    "italy.toml",
    "italy-2015.toml",
    "italy-2015-decline.toml",
    "italy-2015-cycle.toml",
    "sweden.toml",
    "professional-fund.toml",
    "freeze-retirement-age.toml",
    "freeze-coefficients.toml",
    "cohort-coefficients.toml",
    "wage-indexation.toml",
    "low-fertility.toml",
    "high-migration.toml",
    "longevity-shock.toml",
    "demographic-risk.toml",
    "closed-group.toml",
    "sweden-rules.toml",
    "norway-rules.toml",
    "poland-rules.toml",
    "latvia-rules.toml",
    "data/italy-population.csv",
    "data/italy-employment.csv",
    "data/italy-fertility.csv",
    "data/italy-coefficients.csv",
    "data/italy-men-low.csv",
    "data/italy-men-middle.csv",
    "data/italy-men-high.csv",
    "data/italy-women-low.csv",
    "data/italy-women-middle.csv",
    "data/italy-women-high.csv",
    "data/italy-2015-members.csv",
    "data/italy-2015-men.csv",
    "data/sweden-population.csv",
    "data/sweden-members.csv",
    "data/professional-fund-men.csv",
    "data/professional-fund-women.csv",
    "models/disability.toml",
    "models/disability-continuous.toml",
    "models/pension-fund.toml",
    "data/italy-men.toml",
    "data/italy-women.toml",
    "data/sweden-mortality.toml",
];

/// The names of the built-in scenarios.
pub fn names() -> Vec<&'static str> {
    FILES
        .iter()
        .filter_map(|(name, _)| name.strip_suffix(".toml"))
        .filter(|name| !name.contains('/'))
        .collect()
}

pub fn scenario(name: &str) -> Option<Location> {
    file(&format!("{name}.toml"))
}

pub fn file(path: &str) -> Option<Location> {
    FILES.iter().find(|(name, _)| *name == path).map(|&(name, text)| Location::BuiltIn { name, text })
}

pub fn data_files() -> Vec<&'static str> {
    FILES.iter().map(|(name, _)| *name).filter(|name| name.contains('/')).collect()
}

/// The built-in file that a path like `builtin:data/…` names, or else the path.
pub fn or_disk(path: &std::path::Path) -> Location {
    path.to_str()
        .and_then(|path| file(path.strip_prefix("builtin:")?))
        .unwrap_or_else(|| Location::Disk(path.to_owned()))
}
