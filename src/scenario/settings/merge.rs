//! Merges one TOML document into the settings, key by key.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::key::{self, Absent, Key};
use super::keys::KEYS;
use super::layer::Layer;
use super::lookup::children;
use super::{Setting, Settings, Value};
use crate::error::{Diagnostic, Place, Result, nearest, printable, quoted, quoted_list};

/// More errors than this in the layers are not looked for.
const MOST_PROBLEMS: usize = 100;
/// What a file may have above its sections.
const HEADER_WORDS: [&str; 5] = ["format", "name", "description", "caveat", "extends"];

fn one_or_many<'a, 'b>(value: &'a Spanned<DeValue<'b>>) -> &'a [Spanned<DeValue<'b>>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| &list[..])
}

impl Layer<'_> {
    /// The scenarios that `table` extends, in order.
    pub fn parents(&self, table: &DeTable<'_>) -> Result<Vec<(String, Place)>> {
        let names = table.get("extends").map(one_or_many).unwrap_or_default();
        names.iter().map(|name| Ok((self.text_of("extends", name)?, self.text.place(name.span())))).collect()
    }

    /// Adds to the inherited caveats, or with `"none"` drops them.
    fn add_caveats(&self, value: &Spanned<DeValue<'_>>, settings: &mut Settings) -> Result<()> {
        for caveat in one_or_many(value) {
            match self.text_of("caveat", caveat)?.trim() {
                "none" => settings.caveats.clear(),
                "" => {}
                text => drop(settings.caveats.insert(printable(text))),
            }
        }
        Ok(())
    }

    pub fn apply(&self, table: &DeTable<'_>, is_file: bool, settings: &mut Settings) {
        for (word, value) in table {
            let outcome = match word.get_ref().as_ref() {
                "format" | "extends" if is_file => Ok(()),
                fixed @ ("format" | "extends") => {
                    Err(Diagnostic::new(format!("`{fixed}` belongs in a file"))
                        .help("to combine scenarios, join them with `+`")
                        .into())
                }
                "name" => self.text_of("name", value).map(|name| settings.name = printable(&name)),
                "description" => self.text_of("description", value).map(|text| {
                    settings.descriptions.insert(printable(&text));
                    settings.description = Some(printable(&text));
                }),
                "caveat" => self.add_caveats(value, settings),
                _ => self.apply_entry("", None, word, value, settings),
            };
            settings.note(outcome);
        }
    }

    fn apply_entry(
        &self,
        section: &str,
        name: Option<&str>,
        word: &Spanned<impl AsRef<str>>,
        value: &Spanned<DeValue<'_>>,
        settings: &mut Settings,
    ) -> Result<()> {
        let (spelled, known) = (word.get_ref().as_ref(), children(section));
        let (pattern, name) = match known[..] {
            _ if settings.problems.len() > MOST_PROBLEMS => return Ok(()),
            ["*"] => (key::join(section, "*"), Some(spelled)),
            _ if known.contains(&spelled) => (key::join(section, spelled), name),
            _ => {
                return Err(unknown_key(section, name, spelled, settings)
                    .at(self.text.place(word.span()))
                    .into());
            }
        };
        let (path, is_none) = (key::path(&pattern, name), value.get_ref().as_str() == Some("none"));
        match (Key::find(&pattern), value.get_ref()) {
            (key, _) if is_none && key.is_none_or(Key::takes_none) => settings.remove(&path),
            (Some(key), _) => {
                let parsed = self.value(key, &path, value);
                let merged = match (parsed.clone(), settings.get(&path).map(|old| &old.value)) {
                    (Ok(Value::Schedule(new)), Some(Value::Schedule(old))) => Value::Schedule(new.over(old)),
                    (parsed, _) => parsed.unwrap_or(Value::Invalid),
                };
                let place = Some(self.text.place(value.span()));
                settings.layers.extend(place.as_ref().map(|place| place.file_name().to_owned()));
                settings.put(Setting { key, name: name.map(str::to_owned), value: merged, place });
                parsed?;
            }
            (None, DeValue::Table(table)) => {
                self.replace_transfer_limit(table, &pattern, settings);
                self.step_former_rule(table, &pattern, settings);
                settings
                    .make_way_for(table, &pattern, &path)
                    .map_err(|problem| problem.at(self.text.place(value.span())))?;
                for (word, value) in table {
                    let outcome = self.apply_entry(&pattern, name, word, value, settings);
                    settings.note(outcome);
                }
            }
            (None, _) => {
                settings.excuse(&pattern, name);
                return Err(self.not_a_section(&pattern, &path, value).into());
            }
        }
        Ok(())
    }

    fn not_a_section(&self, pattern: &str, path: &str, value: &Spanned<DeValue<'_>>) -> Diagnostic {
        let (found, keys) = (self.text.slice(value.span()), children(pattern));
        let help = match keys[..] {
            ["*"] => format!("start each one with a line like `[{path}.NAME]`"),
            ["rule", ..] if value.get_ref().is_str() => format!("did you mean `{{ rule = {found} }}`?"),
            ["rule", "rate", ..] => format!("did you mean `{{ rule = \"fixed\", rate = {found} }}`?"),
            _ => format!("it holds {}", quoted_list(&keys)),
        };
        Diagnostic::new(format!("`{path}` is a table of keys, not one value"))
            .at(self.text.place(value.span()))
            .help(help)
    }
}

fn unknown_key(section: &str, name: Option<&str>, word: &str, settings: &mut Settings) -> Diagnostic {
    let mut siblings = children(section);
    if section.is_empty() {
        siblings.extend(HEADER_WORDS);
    }
    let mut homes: Vec<_> = KEYS.iter().filter(|key| key.path.rsplit('.').next() == Some(word)).collect();
    if name.is_none() && homes.iter().any(|key| !key.path.contains('*')) {
        homes.retain(|key| !key.path.contains('*'));
    }
    let homes: Vec<String> = homes.iter().map(|key| key::path(key.path, name)).collect();
    let help = match (homes.as_slice(), nearest(word, &siblings)) {
        _ if HEADER_WORDS.contains(&word) => "move it to the top of the file, above every section".to_owned(),
        ([home], close) if close.is_none_or(|close| !close.starts_with(word)) => {
            format!("it belongs elsewhere: did you mean `{home}`?")
        }
        (_, Some(close)) => {
            settings.excuse(&key::join(section, close), name);
            format!("did you mean `{close}`?")
        }
        (_, None) => format!("the keys here are {}", quoted_list(&siblings)),
    };
    Diagnostic::new(format!("unknown key {}", quoted(&key::join(&key::path(section, name), word)))).help(help)
}

impl Settings {
    fn note(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.problems.extend_from_slice(error.diagnostics());
        }
    }

    /// Keeps the required keys under `pattern` from being reported as missing too.
    fn excuse(&mut self, pattern: &str, name: Option<&str>) {
        for key in
            KEYS.iter().filter(|key| key.absent == Absent::Required && key::is_within(key.path, pattern))
        {
            let setting = Setting { key, name: name.map(str::to_owned), value: Value::Invalid, place: None };
            self.values.entry(setting.path()).or_insert(setting);
        }
    }
}
