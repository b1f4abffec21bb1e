//! The manual against the product: its commands run, its output is real, its links lead somewhere,
//! and its key list is current.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::common::*;

/// The README and every page of `docs`, each with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let docs = project_path("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.chain([project_path("README.md")]).filter(|path| is_page(path));
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "md")
}

/// Each fenced block, after its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// All that is outside the fenced blocks.
fn prose(page: &str) -> String {
    page.split("```").step_by(2).collect()
}

/// The files that the pages take the reader to have: the project's examples, and invented data.
fn readers_folder() -> Folder {
    let folder = Folder::new();
    let mut counts = String::from("year,age,sex,deaths,exposure\n");
    for (sex, level) in [("male", 0.016), ("female", 0.009)] {
        for (year, age) in (1990..=2023).flat_map(|year| (55..=95).map(move |age| (year, age))) {
            let trend = 0.1 * f64::from(age - 65) - 0.015 * f64::from(year - 1990);
            let noise = 0.01 * f64::from(year * year).sin() + 0.01 * f64::from(year * age).sin();
            writeln!(counts, "{year},{age},{sex},{:.0},100000", 1e5 * level * (trend + noise).exp()).unwrap();
        }
    }
    folder.write("counts.csv", counts);
    let mut pensioners = String::from("sex,birth,start,exit,amount\n");
    for person in 0..5000 {
        let exit = if person % 7 == 0 { format!("{}-06-30", 2010 + person % 10) } else { String::new() };
        let (born, amount) = (1935 + person % 9, 10_000 + person);
        writeln!(pensioners, "M,{born}-03-15,2005-01-01,{exit},{amount}").unwrap();
    }
    folder.write("pensioners.csv", pensioners);
    for name in ["examples/causes/deaths.csv", "examples/causes/exposures.csv"] {
        folder.write(name, std::fs::read(project_path(name)).unwrap());
    }
    folder
}

/// Follows a page from top to bottom, and counts its commands. A `toml` or `csv` block that opens
/// with `# NAME` is saved, each `ndcsim` line of an `sh` block is run, and the lines of a `text`
/// block must be, in order, in the output of the command before it.
fn follow(path: &Path, page: &str) -> usize {
    let folder = readers_folder();
    let (mut output, mut commands) = (String::new(), 0);
    for (kind, block) in blocks(page) {
        match kind {
            "toml" | "csv" => {
                if let Some(name) = block.lines().next().and_then(|line| line.strip_prefix("# ")) {
                    folder.write(name, block);
                }
            }
            "sh" => {
                for command in
                    block.replace("\\\n", " ").lines().filter_map(|line| line.strip_prefix("ndcsim "))
                {
                    (output, commands) = (folder.text(command), commands + 1);
                }
            }
            "text" => {
                let mut rest = output.as_str();
                for line in block.lines().filter(|line| line.trim() != "…") {
                    let found = rest.split_once(line);
                    rest = found.unwrap_or_else(|| panic!("{path:?}: {line:?} is not next in\n{output}")).1;
                }
            }
            "" => panic!("{path:?} has a block without a language, which would escape this test"),
            _ => {}
        }
    }
    commands
}

#[test]
fn every_pages_commands_run_and_give_the_output_shown() {
    let commands: usize = pages().iter().map(|(path, page)| follow(path, page)).sum();
    assert!(commands >= 30, "only {commands} commands were found");
}

#[test]
fn every_command_named_in_a_sentence_exists_with_its_flags() {
    let folder = Folder::new();
    for (_, page) in pages() {
        let prose = prose(&page);
        let commands = prose.split('`').skip(1).step_by(2).filter_map(|code| code.strip_prefix("ndcsim "));
        for command in commands.filter(|command| !command.starts_with("COMMAND")) {
            folder.text(&format!("{command} --help"));
        }
    }
}

/// The anchor of each heading, as GitHub makes it.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_relative_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        let prose = prose(&page);
        let links = prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || anchors(&std::fs::read_to_string(&target).unwrap()).contains(&anchor.into());
            if !(target.exists() && (anchor.is_empty() || has_heading())) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = std::fs::read_to_string(project_path("README.md")).unwrap();
    for (path, _) in pages().iter().filter(|(path, _)| !path.ends_with("README.md")) {
        assert!(readme.contains(&format!("](docs/{})", path.file_name().unwrap().display())), "{path:?}");
    }
}

#[test]
fn the_key_reference_is_current_and_has_each_key_as_it_is_typed() {
    let reference = Folder::new().text("schema --format markdown");
    let keys = Folder::new().text("schema --format csv");
    for key in keys.lines().skip(1).filter_map(|line| line.split(',').next()) {
        assert!(
            reference.split([' ', '*', ',', '\n']).any(|word| word.trim_end_matches('.') == key),
            "{key}"
        );
    }
    assert!(
        std::fs::read_to_string(project_path("docs/keys.md")).unwrap() == reference,
        "remake it with `ndcsim schema --out docs/keys.md`"
    );
}
