//! What a spreadsheet stores beside its cells' values, or in place of them.

use crate::common::*;
use crate::fuzz_findings::{record, xls, zipped};
use crate::reader_faults::{assert_q60, q};

fn cell(attributes: &str, content: &str) -> String {
    format!("<table:table-cell {attributes}>{content}</table:table-cell>")
}

fn words(text: &str) -> String {
    cell("", &format!("<text:p>{text}</text:p>"))
}

fn figure(value: f64) -> String {
    cell(&format!(r#"office:value="{value}""#), "")
}

fn sheet(rows: impl IntoIterator<Item = String>) -> String {
    let rows = rows.into_iter().map(|cells| format!("<table:table-row>{cells}</table:table-row>"));
    format!("<table:table>{}</table:table>", String::from_iter(rows))
}

fn life_table(header: String, at_60: &str) -> String {
    let value = |age| if age == 60 { at_60.to_owned() } else { figure(q(age)) };
    sheet([header].into_iter().chain((0..=100).map(|age| figure(age.into()) + &value(age))))
}

fn ods(content: &str) -> Folder {
    let folder = Folder::new();
    folder.write("t", zipped(&[("content.xml", content)]));
    folder
}

#[test]
fn drawings_and_links_are_no_part_of_a_sheet() {
    let plain = life_table(words("age") + &words("qx"), &figure(q(60)));
    let floating = format!("<text:p>qx</text:p><draw:frame><text:p>per 1000</text:p>{plain}</draw:frame>");
    assert_q60(&ods(&life_table(words("age") + &cell("", &floating), &figure(q(60)))), "t", q(60));
    assert_q60(&ods(&format!("{plain}<table:dde-links>{plain}</table:dde-links>")), "t", q(60));
}

#[test]
fn text_and_truth_may_be_stored_in_any_of_their_forms() {
    let header = words("<![CDATA[age]]>") + &cell(r#"office:string-value="qx""#, "");
    assert_q60(&ods(&life_table(header, &figure(q(60)))), "t", q(60));
    let died = cell(r#"office:boolean-value="true""#, "<text:p>VERO</text:p>");
    let dates = ["1940-01-01", "2000-01-01", "2010-06-30"].map(words).concat();
    let records = sheet([["birth", "start", "exit", "died"].map(words).concat(), dates + &died]);
    let found = ods(&records).json("mortality exposure t --years 2010-2011");
    assert_eq!(column(&found["rows"], "deaths").iter().sum::<f64>(), 1.0);
}

#[test]
fn an_error_that_is_stored_as_zero_is_no_number() {
    for error in ["#DIV/0!", "Err:502"] {
        let stored = cell(r#"office:value="0""#, &format!("<text:p>{error}</text:p>"));
        ods(&life_table(words("age") + &words("qx"), &stored))
            .refuses("mortality show t", &[error, "not a number"]);
    }
}

#[test]
fn an_xls_formula_without_a_result_is_no_blank() {
    let label = |column: u16, text: &str| {
        let letters = text.bytes().flat_map(|letter| [letter, 0]);
        let head = [0, column, 0, text.len() as u16].map(u16::to_le_bytes).concat();
        let data = Vec::from_iter(head.into_iter().chain([1]).chain(letters));
        [vec![4, 2, data.len() as u8, 0], data].concat()
    };
    let whole = |row: u16, column: u16, value: u16| record(0x27e, &[row, column, 0, 4 * value + 2, 0]);
    // `=1`, whose result is an empty text.
    let formula = record(6, &[2, 1, 0, 3, 0, 0, 0xffff, 0, 0, 0, 3, 0x011e, 0]);
    let cells = [label(0, "age"), label(1, "qx"), whole(1, 0, 60), whole(1, 1, 0), whole(2, 0, 61), formula];
    Folder::new()
        .write("t", xls(&[], &cells.concat(), 1))
        .refuses("mortality show t", &["has not been calculated"]);
}
