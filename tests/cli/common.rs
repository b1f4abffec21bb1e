//! A scratch folder in which to run the binary.
#![allow(dead_code)]

use std::path::{Path, PathBuf};

use serde_json::Value;

/// A file of every kind, as the first release wrote or read it.
pub const FORMAT_1: &str = "tests/compatibility/format-1";

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary that Cargo built, or another whose full path is in `NDCSIM`.
pub fn binary() -> PathBuf {
    std::env::var_os("NDCSIM").map_or(env!("CARGO_BIN_EXE_ndcsim").into(), PathBuf::from)
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds a copy of one of the reference cases.
    pub fn with_case(case: &str) -> Self {
        Self::with_copy(&format!("tests/reference/{case}"))
    }

    /// A folder that holds a copy of one of the project's, with the folders inside it.
    pub fn with_copy(original: &str) -> Self {
        let (folder, original) = (Self::new(), project_path(original));
        let mut waiting = vec![original.clone()];
        while let Some(path) = waiting.pop() {
            if path.is_dir() {
                waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(&original).unwrap().to_str().unwrap();
                folder.write(name, std::fs::read(&path).unwrap());
            }
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) -> &Self {
        assert!(self.read(name).contains(from), "{name} lacks {from}");
        self.write(name, self.read(name).replacen(from, to, 1))
    }

    pub fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(binary());
        command.current_dir(self.0.path()).args(shlex::split(arguments).unwrap());
        command
    }

    /// Runs `ndcsim` with arguments as a shell would split them.
    pub fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn ends_with(&self, status: i32, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.status, status, "ndcsim {arguments}\n{}", run.stderr);
        run
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        self.ends_with(0, arguments).stdout
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.json_ending(0, arguments)
    }

    #[track_caller]
    pub fn json_ending(&self, status: i32, arguments: &str) -> Value {
        let mut results: Value =
            serde_json::from_str(&self.ends_with(status, &format!("{arguments} --format json")).stdout)
                .unwrap();
        // The audit trail differs between commands that give the same results, and has its own tests.
        results.as_object_mut().unwrap().remove("audit");
        results
    }

    /// Asserts that the command is refused as bad input, with each of `phrases` in the error.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, phrases: &[&str]) {
        let run = self.ends_with(2, arguments);
        assert_eq!(run.stdout, "");
        assert_says(&run.stderr, phrases);
    }
}

/// Asserts that `text` has each phrase, however it is wrapped.
#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    let flat = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for phrase in phrases {
        assert!(flat.contains(phrase), "no {phrase:?} in:\n{text}");
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn rows(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

/// One field of every row.
#[track_caller]
pub fn column(table: &Value, key: &str) -> Vec<f64> {
    rows(table).iter().map(|row| number(&row[key])).collect()
}

/// A figure by a short name: `e65` or `q60` of a life table, or `people` and `births` in a projection
/// in which nobody dies.
#[track_caller]
pub fn figure(results: &Value, name: &str) -> f64 {
    let people = |year: usize| number(&results["years"][year]["population"]);
    match name {
        "people" => people(0),
        "births" => people(1) - people(0),
        "year" => number(&results["rows"][0]["year"]),
        "deaths" => column(&results["rows"], "deaths").iter().sum(),
        _ => {
            let (symbol, age) = name.split_at(1);
            let row = rows(&results["rows"]).iter().find(|row| row["age"].as_u64() == age.parse().ok());
            number(&row.unwrap_or_else(|| panic!("no age {age}"))[format!("{symbol}x")])
        }
    }
}

/// Asserts agreement within `tolerance`: relative above 1, and absolute below.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs().max(1.0),
        "{found} is not {expected} within {tolerance}"
    );
}

#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(found, expected)| assert_close(*found, *expected, tolerance));
}

/// Settings for a property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2015),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Config::default()
    }
}
