//! One JSON object: `format`, `warnings`, any `caveats` and `currency`, the command's own fields, and `audit`.

use indexmap::IndexSet;
use serde::Serialize;

use crate::error::printable_json;
use crate::report::Document;
use crate::report::audit::Audit;
use crate::report::document::Fields;

/// The version of the output's layout. Fields may be added without raising it.
const FORMAT: u32 = 1;

#[derive(Serialize)]
struct Output<'a> {
    format: u32,
    warnings: Vec<String>,
    #[serde(skip_serializing_if = "IndexSet::is_empty")]
    caveats: &'a IndexSet<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    currency: Option<&'a str>,
    #[serde(flatten)]
    fields: Fields<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    audit: Option<&'a Audit>,
}

pub fn render(document: &Document) -> String {
    let warnings = document.warnings.iter().map(ToString::to_string).collect();
    serde_json::to_string_pretty(&Output {
        format: FORMAT,
        warnings,
        caveats: &document.caveats,
        currency: document.currency(),
        fields: document.fields(),
        audit: document.audit.as_ref(),
    })
    .map(printable_json)
    .unwrap_or_default()
        + "\n"
}
