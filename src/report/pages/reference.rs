//! `schema`: the scenario keys as a JSON Schema for editors, and as a reference for people.

use indexmap::IndexMap;
use serde_json::{Value, json};

use crate::number::words::plain;
use crate::report::Document;
use crate::report::document::Block;
use crate::report::record::record;
use crate::scenario::{Absent, FORMAT, Key, Kind, Unit, every_key};

pub fn key_reference() -> Document {
    let mut document = Document::new("Scenario keys");
    document.text("The brackets give the values allowed, and what holds if the key is absent. A rate or share is a fraction, or a percentage in quotes, and years may be written as 67y3m. A key marked by year also takes a schedule. A required key is needed only where its section or rule is used. A file may also have format, name, description, caveat and extends.");
    // Keys of one section that would read the same share a line.
    let mut sections = IndexMap::<String, IndexMap<String, Vec<String>>>::new();
    for key in every_key() {
        let current = Key::find(&key.path.replace(".former", "")).unwrap_or(key);
        let text = format!("{} ({}; {})", current.meaning.replace('`', ""), in_brief(key), absent(key));
        let section = key.path.split('.').next().unwrap_or_default().to_owned();
        sections.entry(section).or_default().entry(text).or_default().push(key.path.replace('*', "NAME"));
    }
    let line = |(text, mut keys): (String, Vec<String>)| match (keys.remove(0), keys.join(", ")) {
        (first, others) if others.is_empty() => (first, text),
        (first, others) => (first, format!("{text} Likewise {others}.")),
    };
    for (section, lines) in sections {
        document.heading(section);
        document.push(Block::Facts(lines.into_iter().map(line).collect()));
    }
    let row = |key: &Key| {
        record(
            &json!({ "key": key.path.replace('*', "NAME"), "values": values(key), "if_absent": absent(key), "meaning": key.meaning }),
        )
    };
    document.main_field("keys", every_key().map(row).collect());
    document
}

fn bound(value: f64) -> String {
    if value.abs() < 1e6 { plain(value) } else { format!("{value:e}") }
}

/// The values without their unit, which the meaning gives.
fn in_brief(key: &Key) -> String {
    match (key.kind, key.kind.range()) {
        (Kind::Flag, _) => "true/false".to_owned(),
        (Kind::Ages(low, high), _) => format!("{}…{} by age", bound(low), bound(high)),
        (Kind::Rate(low, high), _) => format!("{}…{} by year", bound(low), bound(high)),
        (_, Some(range)) => format!("{}…{}", bound(*range.start()), bound(*range.end())),
        _ => values(key),
    }
}

fn values(key: &Key) -> String {
    let range = key
        .kind
        .range()
        .map(|range| format!("{} to {}", bound(*range.start()), bound(*range.end())))
        .unwrap_or_default();
    let unit = match key.unit {
        Unit::Fraction => "fraction",
        Unit::Money => "money",
        Unit::Years => "years",
        Unit::Persons => "persons",
        Unit::Plain => "number",
    };
    match key.kind {
        Kind::Text => "text".to_owned(),
        Kind::Texts => "list of texts".to_owned(),
        Kind::Flag => "true or false".to_owned(),
        Kind::File => "file".to_owned(),
        Kind::Brackets => "amounts with shares".to_owned(),
        Kind::Ages(low, high) => format!("{unit} by age, {} to {}", bound(low), bound(high)),
        Kind::Whole(..) => format!("whole, {range}"),
        Kind::Number(..) => format!("{unit}, {range}"),
        Kind::Rate(..) => format!("{unit} by year, {range}"),
        Kind::Choice(choices) => choices.join(", "),
        Kind::Choices(choices) => format!("list of {}", choices.join(", ")),
    }
}

fn absent(key: &Key) -> String {
    match key.absent {
        Absent::Required => "required".to_owned(),
        Absent::Is(text) | Absent::Means(text) => text.replace('`', ""),
    }
}

/// No key is required in it, since any may be inherited.
pub fn json_schema() -> Value {
    let text = |description: &str| json!({ "type": "string", "description": description });
    let mut root = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "ndcsim scenario",
        "type": "object",
        "additionalProperties": false,
        "properties": {
            "format": { "type": "integer", "minimum": 1, "maximum": FORMAT, "description": "The version of the scenario format." },
            "name": text("The name shown in results."),
            "description": text("A line on what the scenario is."),
            "caveat": { "type": ["string", "array"], "items": { "type": "string" }, "description": "What a reader of the results must know. Reforms inherit it." },
            "extends": { "type": ["string", "array"], "items": { "type": "string" }, "description": "The files or built-ins that this one changes." },
        },
    });
    for key in every_key() {
        let slot = key.path.split('.').fold(&mut root, |section, word| {
            if !section.is_object() {
                // A section may also be "none", which removes it; the pattern only applies to a string.
                *section = json!({ "type": ["object", "string"], "pattern": "^none$", "additionalProperties": false });
            }
            if word == "*" { &mut section["additionalProperties"] } else { &mut section["properties"][word] }
        });
        let mut forms = forms(key.kind);
        forms.extend(key.takes_none().then(|| json!({ "const": "none" })));
        *slot =
            json!({ "description": format!("{} If absent: {}.", key.meaning, absent(key)), "anyOf": forms });
        if let Some(default) = key.default_value() {
            slot["default"] = json!(default);
        }
    }
    root
}

/// The ways in which a value of this kind can be written.
fn forms(kind: Kind) -> Vec<Value> {
    let number = |low: f64, high: f64| {
        vec![
            json!({ "type": "number", "minimum": low, "maximum": high }),
            json!({ "type": "string", "pattern": "[0-9]" }),
        ]
    };
    let table = |keys: &str, value: &Value| json!({ "type": "object", "patternProperties": { keys: value }, "additionalProperties": false });
    let text = json!({ "type": "string" });
    match kind {
        Kind::Text => vec![text, json!({ "type": "integer" })],
        Kind::File => vec![text],
        Kind::Texts => vec![json!({ "type": "array", "items": text }), text],
        Kind::Flag => vec![json!({ "type": "boolean" })],
        Kind::Whole(low, high) => vec![json!({ "type": "integer", "minimum": low, "maximum": high })],
        Kind::Number(low, high) => number(low, high),
        Kind::Brackets => vec![table("^[0-9_.]+$", &json!({ "anyOf": number(0.0, 1.0) }))],
        Kind::Ages(low, high) => {
            vec![table("[0-9]", &json!({ "anyOf": number(low, high) })), table("^(file|column)$", &text)]
        }
        Kind::Choice(choices) => vec![json!({ "enum": choices })],
        Kind::Choices(choices) => vec![
            json!({ "type": "array", "items": { "enum": choices }, "minItems": 1 }),
            json!({ "enum": choices }),
        ],
        Kind::Rate(low, high) => {
            let value = json!({ "anyOf": number(low, high) });
            let mut schedule = table("^[0-9]{4}$", &value);
            schedule["properties"] =
                json!({ "before": value, "linear": schedule.clone(), "file": text, "column": text });
            [number(low, high), vec![schedule]].concat()
        }
    }
}
