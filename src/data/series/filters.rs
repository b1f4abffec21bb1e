//! Narrows a file to the sex and the values that the user has asked for.

use super::Dataset;
use super::selection::{Selected, indicated};
use super::values::Values;
use crate::data::shape::Key;
use crate::data::table::Aside;
use crate::data::words::{plain_name, plain_text};
use crate::data::{Column, Period, Row, Sex};
use crate::error::{Diagnostic, choose_from, quoted, quoted_list};

impl<'a> Selected<'a> {
    pub(super) fn column(&self, name: &str) -> Result<Column, Diagnostic> {
        let Dataset { table, layout, .. } = self.file;
        let plain = plain_name(name);
        let by_role = match Key::named(&plain) {
            Some(Key::Sex) => layout.sex,
            Some(Key::Year) => layout.year,
            _ => None,
        };
        let find = |is_it: &dyn Fn(Column) -> bool| table.columns().find(|column| is_it(*column));
        let named = find(&|column| table.heading(column) == name)
            .or_else(|| find(&|column| table.name(column) == plain))
            .or_else(|| find(&|column| plain_name(table.heading(column)) == plain));
        // A corner such as `GEO/AGE` names its column, and then what runs across.
        let is_corner = |column: Column| {
            table.heading(column).split_once(['/', '\\']).is_some_and(|(down, _)| plain_name(down) == plain)
        };
        named.or(by_role).or_else(|| find(&is_corner)).ok_or_else(|| {
            let labels: Vec<&str> = layout.labels.iter().map(|column| table.heading(*column)).collect();
            let help = match labels[..] {
                [] => "this file has no column to choose by".to_owned(),
                _ => choose_from(name, &labels),
            };
            Diagnostic::new(format!("there is no column {}", quoted(name))).help(help)
        })
    }

    /// Whether a filter on `name` has anything here to choose by.
    pub fn has_choice_of(&self, name: &str) -> bool {
        let plain = plain_name(name);
        self.column(name).is_ok()
            || matches!(Key::named(&plain), Some(Key::Sex | Key::Year))
            || plain == "measure"
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(Row<'a>) -> bool) {
        self.rows.retain(|(_, row)| is_kept(*row));
        self.asides.retain(|(_, row)| is_kept(*row));
    }

    /// Keeps the rows that have `value` in the column `name`.
    pub(super) fn keep(&mut self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let column = match self.column(name) {
            Ok(column) => column,
            Err(problem) => return self.keep_across(&plain_name(name), value).unwrap_or(Err(problem)),
        };
        let known = self.distinct(column);
        let alike = |is_it: &dyn Fn(&str) -> bool| -> Vec<&str> {
            known.iter().copied().filter(|cell| is_it(cell)).collect()
        };
        let is_indicator = Some(column) == self.file.layout.indicator;
        let found = [
            alike(&|cell| cell == value),
            alike(&|cell| is_same(cell, value)),
            alike(&|cell| {
                is_indicator && indicated(cell).is_some_and(|named| Some(named) == indicated(value))
            }),
        ];
        let message = match found.iter().find(|cells| !cells.is_empty()).map(Vec::as_slice) {
            Some(&[wanted]) => {
                self.retain(|row| row.text(column) == wanted);
                return Ok(());
            }
            Some(several) => format!("{} could be any of {}", quoted(value), quoted_list(several)),
            None => format!("no row has {} in column {}", quoted(value), quoted(name)),
        };
        Err(Diagnostic::new(message).help(choose_from(value, &known)))
    }

    /// Applies a filter on something that has no column: a sex or a year in the header, or the measure.
    fn keep_across(&mut self, name: &str, value: &str) -> Option<Result<(), Diagnostic>> {
        let unknown =
            |help: &str| Diagnostic::new(format!("there is no {name} {}", quoted(value))).help(help);
        let has = |year: &Period| self.values.iter().any(|values| values.year == Some(*year));
        Some(match Key::named(name) {
            Some(Key::Sex) => Sex::named(value).and_then(|sex| self.keep_sex(sex)),
            Some(Key::Year) => {
                let year =
                    Period::parse(value).filter(has).ok_or_else(|| unknown("choose a year in the header"));
                year.map(|year| self.values.retain(|values| values.year == Some(year)))
            }
            _ if name == "measure" => {
                let help = "choose `qx`, `mx`, `lx`, `deaths` or `exposure`";
                indicated(value).ok_or_else(|| unknown(help)).map(|measure| {
                    self.stated = Some(measure);
                    self.values.retain(|values| values.measure.is_none_or(|(named, _)| named == measure));
                })
            }
            _ => return None,
        })
    }

    pub(super) fn keep_sex(&mut self, sex: Sex) -> Result<(), Diagnostic> {
        let Dataset { table, layout, title, .. } = self.file;
        let (asked, say_so) = (sex.name(), table.with(&format!("sex={}", sex.name())));
        let lacking = |held: &[&str]| {
            Diagnostic::new(format!(
                "the sex asked for is `{asked}`, but this file has {}",
                quoted_list(held)
            ))
            .at(table.place())
            .help("ask for a sex that it has, or use another file")
        };
        let across = self.sexes();
        if let Some(column) = layout.sex {
            let held = self.distinct(column);
            let is_mistyped =
                |cell: &&&str| self.sex_of(cell, &held).is_none() && Aside::of(cell) != Some(Aside::Unknown);
            let mistyped = held.iter().find(is_mistyped);
            if let Some((_, row)) = self.rows.iter().find(|(_, row)| Some(&row.text(column)) == mistyped) {
                let help = "correct the cell, or choose by this column with --where COLUMN=VALUE";
                return Err(row.problem(column, "is not male, female or total").help(help));
            }
            let wanted: Vec<&str> =
                held.iter().copied().filter(|cell| self.sex_of(cell, &held) == Some(sex)).collect();
            if let Some(code) = wanted.first().filter(|code| self.is_unexplained(code, &held)) {
                let message = format!(
                    "this file does not explain its sex {}, which is taken for `{asked}`",
                    quoted(code)
                );
                let help = format!(
                    "if that is right, choose it with --where \"{}={code}\", or `where` in a scenario",
                    table.heading(column)
                );
                self.warnings.push(Diagnostic::new(message).at(table.place()).help(help));
            }
            self.retain(|row| wanted.contains(&row.text(column)));
            return if wanted.is_empty() { Err(lacking(&held)) } else { Ok(()) };
        }
        let is_rival = |a: &Values, b: &Values| a.measure.zip(b.measure).is_none_or(|(a, b)| a.0 == b.0);
        let own: Vec<Values> = self.values.iter().copied().filter(|values| values.sex == Some(sex)).collect();
        let is_common =
            |values: &Values| values.sex.is_none() && !own.iter().any(|own| is_rival(own, values));
        let is_rest = sex == Sex::Total && self.values.iter().any(is_common);
        if !own.is_empty() || !across.is_empty() && is_rest {
            self.values.retain(|values| values.sex == Some(sex) || is_common(values));
            return Ok(());
        }
        match title.sex {
            _ if !across.is_empty() => return Err(lacking(&across)),
            Some(titled) if titled != sex => {
                let help =
                    format!("its title or name says so; use another file, or overrule it with {say_so}");
                return Err(lacking(&[titled.name()]).help(help));
            }
            Some(_) => {}
            None => self.warnings.push(
                Diagnostic::new(format!(
                    "this file does not say which sex it is for, and is taken for `{asked}`"
                ))
                .at(table.place())
                .help(format!("if that is right, ask for no sex, or say so with {say_so}")),
            ),
        }
        Ok(())
    }
}

/// Whether a cell, or its code or label, is `value` apart from case, accents and spaces. Signs count.
fn is_same(cell: &str, value: &str) -> bool {
    let signs = |text: &str| {
        text.replace(|c: char| !"+<>≤≥".contains(c), "") + if text.trim().starts_with('-') { "-" } else { "" }
    };
    cell.split(':')
        .chain([cell])
        .any(|part| plain_text(part) == plain_text(value) && signs(part) == signs(value))
}
