//! `solve`: which value of one key reaches a target?

use serde_json::json;

use super::compare::summary_keys;
use super::run::add_results;
use super::subject::{about, command_for};
use super::verdicts::verdicts;
use crate::number::words::{plain, significant};
use crate::report::Document;
use crate::report::document::Block;
use crate::report::record::record;
use crate::report::table::Table;
use crate::scheme::Projection;
use crate::study::Solution;

pub fn solve(solution: &Solution, before: &Projection) -> Document {
    let Solution { key, metric, value, scenario, projection, .. } = solution;
    let mut document = about(scenario, "solved");
    let [target, rounded] =
        [(solution.target, 6), (*value, 5)].map(|(exact, digits)| significant(exact, digits));
    let verb = if solution.is_exact { "reaches" } else { "first passes" };
    document.text(format!("{metric} {verb} {} at {key} = {}.", plain(target), plain(rounded)));
    document.push(verdicts(scenario, projection));
    let sides =
        [("Before".to_owned(), record(&before.summary)), ("After".to_owned(), record(&projection.summary))];
    document.table(Table::side_by_side(&sides, summary_keys([scenario])));
    document.push(Block::Hint(command_for("run", scenario)));
    let answer = record(
        &json!({ "key": key, "value": value, "metric": metric, "target": solution.target, "exact": solution.is_exact }),
    );
    document.extend_fields(answer.clone());
    add_results(&mut document, projection);
    document.set_main_table(vec![answer.into_iter().chain(record(&projection.summary)).collect()]);
    document.draw(crate::report::charts::run(scenario, projection));
    document.warn(&solution.warnings);
    document
}
