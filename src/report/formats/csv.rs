//! The main table, under the names that the JSON uses.

use indexmap::IndexSet;
use serde_json::Value;

use crate::report::Document;

/// With `decimal_comma`, cells are separated by semicolons, and a byte-order mark tells a
/// spreadsheet that the text is UTF-8.
pub fn render(document: &Document, decimal_comma: bool) -> String {
    let keys: IndexSet<&String> = document.main_table().iter().flat_map(|row| row.keys()).collect();
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if decimal_comma { b';' } else { b',' })
        .from_writer(Vec::from(if decimal_comma { "\u{feff}" } else { "" }));
    let header: Vec<String> = keys.iter().map(|key| inert(key)).collect();
    let rows = document.main_table().iter().map(|row| {
        keys.iter()
            .map(|key| row.get(*key).map(|value| cell(value, decimal_comma)).unwrap_or_default())
            .collect()
    });
    // Rows of one length, written to memory, leave the writer no way to fail.
    let _ = [header].into_iter().chain(rows).try_for_each(|row| writer.write_record(&row));
    writer.into_inner().ok().and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or_default()
}

fn cell(value: &Value, decimal_comma: bool) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => inert(text),
        Value::Array(items) => {
            items.iter().map(|item| cell(item, decimal_comma)).collect::<Vec<_>>().join(" ")
        }
        Value::Number(number) if decimal_comma => number.to_string().replace('.', ","),
        other => other.to_string(),
    }
}

/// Text that a spreadsheet will not run as a formula.
pub fn inert(text: &str) -> String {
    let text = crate::error::printable(text);
    if crate::data::looks_like_formula(&text) { format!("'{text}") } else { text }
}
