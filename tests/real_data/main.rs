//! Checks on files that may not be shipped. `NDCSIM_REAL_DATA` names their folder:
//! `NDCSIM_REAL_DATA=FOLDER cargo test --test real_data`. Other programs' results are read from
//! the folder `reference` beside it.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod causes;
#[path = "../cli/common.rs"]
mod common;
mod downloads;
mod forecast_methods;
mod italy;
mod life_tables;
mod mortality_fits;
mod national_divisors;

use std::path::{Path, PathBuf};

fn real_path(name: &str) -> PathBuf {
    let folder = std::env::var("NDCSIM_REAL_DATA").expect("set NDCSIM_REAL_DATA to the folder of real files");
    Path::new(&folder).join(name).canonicalize().unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The rows under a file's header, split at commas.
fn cells(path: PathBuf) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(path).unwrap();
    let body = text.lines().filter(|line| !line.starts_with('#')).skip(1);
    body.map(|line| line.split(',').map(|cell| cell.trim_matches('"').to_owned()).collect()).collect()
}

/// A real file's path, quoted for a command line.
fn real_file(name: &str) -> String {
    shlex::try_quote(real_path(name).to_str().unwrap()).unwrap().into_owned()
}
