//! A model's TOML to a checked [`Model`], with all its errors at once.

use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Spanned, Value};

use super::curve::{self, RATES};
use super::law::{Law, Moment};
use super::model::{Due, Model, Payment, State, Transition};
use super::table::WrittenTable;
use crate::data::{Files, Location, TomlText, parse_span};
use crate::error::{Diagnostic, Place, Problems, Result, choose_from, printable, quoted};
use crate::number::MAX_AGE;

const FORMAT: i64 = 1;
const MOST_STATES: usize = 64;
const MOST_PAYMENTS: usize = 64;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(rename = "format")]
    _format: Option<i64>,
    name: Option<String>,
    #[serde(default)]
    time: Time,
    states: Spanned<Vec<String>>,
    start: Option<Spanned<String>>,
    #[serde(default)]
    age: u8,
    years: Spanned<u16>,
    discount_rate: Option<Spanned<Value>>,
    discount_curve: Option<Spanned<String>>,
    #[serde(default)]
    tables: IndexMap<Spanned<String>, WrittenTable>,
    #[serde(default)]
    transitions: IndexMap<Spanned<String>, IndexMap<Spanned<String>, Spanned<Value>>>,
    #[serde(default)]
    payments: IndexMap<Spanned<String>, WrittenPayment>,
}

#[derive(Deserialize, Default, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Time {
    #[default]
    Discrete,
    Continuous,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenPayment {
    state: Option<Spanned<String>>,
    from: Option<Spanned<String>>,
    to: Option<Spanned<String>>,
    amount: Option<Spanned<Value>>,
    growth: Option<Spanned<Value>>,
    ages: Option<Spanned<String>>,
    #[serde(default)]
    at_year_end: bool,
    #[serde(default)]
    premium: bool,
}

struct Reader<'a> {
    text: &'a TomlText,
    names: &'a [String],
    tables: IndexMap<String, Law>,
    problems: Problems,
}

impl Model {
    pub fn load(location: &Location, files: &Files) -> Result<Self> {
        let text = TomlText::read(location, files)?;
        text.check_format(&text.parse()?, FORMAT)?;
        let written: Written = text.deserialize()?;
        let (names, years) = (written.states.get_ref(), usize::from(*written.years.get_ref()));
        let mut reader =
            Reader { text: &text, names, tables: IndexMap::new(), problems: Problems::default() };
        reader.check_size(&written)?;
        let warnings = reader.read_tables(&written, location, files)?;
        let discount_rate = reader.rate(written.discount_rate.as_ref());
        let discounts = match &written.discount_curve {
            Some(file) => curve::discounts(&files.read(&beside(location, file.get_ref()))?, years)?,
            None => vec![vec![(1.0, 1.0 / (1.0 + discount_rate))]; years],
        };
        if let (Some(curve), Some(_)) = (&written.discount_curve, &written.discount_rate) {
            reader.fail(curve, "`discount_curve` is given as well as `discount_rate`", "keep one");
        }
        let mut model = Self {
            name: printable(&written.name.clone().unwrap_or_else(|| location.name())),
            is_continuous: written.time == Time::Continuous,
            states: names
                .iter()
                .map(|name| State { name: printable(name), transitions: Vec::new(), slots: 0..0 })
                .collect(),
            start: written.start.as_ref().and_then(|name| reader.state(name)).unwrap_or(0),
            age: written.age.into(),
            years,
            discount_rate: written.discount_curve.is_none().then_some(discount_rate),
            discounts,
            warnings,
            payments: written
                .payments
                .iter()
                .filter_map(|(name, payment)| reader.payment(name, payment))
                .collect(),
        };
        let mut places = vec![Place::file(&location.name()); names.len()];
        for (name, ways) in &written.transitions {
            let Some(from) = reader.state(name) else { continue };
            let ways = ways
                .iter()
                .filter_map(|(to, law)| Some(Transition { to: reader.state(to)?, law: reader.law(law)? }));
            (model.states[from].transitions, places[from]) = (ways.collect(), text.place(name.span()));
        }
        reader.problems.finish()?;
        model.split_states();
        model.check(&places)?;
        Ok(model)
    }
}

/// A file that a model names, which is found from the model's own folder.
fn beside(model: &Location, file: &str) -> Location {
    Location::Disk(match model {
        Location::Disk(path) if let Some(folder) = path.parent() => folder.join(file),
        _ => file.into(),
    })
}

impl Reader<'_> {
    /// Reads the life tables for laws to name, and gives their warnings.
    fn read_tables(&mut self, written: &Written, model: &Location, files: &Files) -> Result<Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        for (name, table) in &written.tables {
            let life = (written.age.into(), written.time == Time::Continuous);
            let (law, doubts) =
                table.law(&beside(model, &table.file), self.text.place(name.span()), life, files)?;
            self.tables.insert(name.get_ref().clone(), law);
            warnings.extend(doubts);
        }
        Ok(warnings)
    }

    /// Notes what is wrong with the states and the term, and stops at a model that is too large to read.
    fn check_size(&mut self, Written { states, payments, age, years, .. }: &Written) -> Result<()> {
        let names = self.names;
        let refusal = |message: String, help: &str| {
            Err(Diagnostic::new(message).at(self.text.place(states.span())).help(help).into())
        };
        if names.is_empty() {
            return refusal("this model has no states".to_owned(), "list their names");
        } else if names.len() > MOST_STATES {
            return refusal(
                format!("this model has more than the limit of {MOST_STATES} states"),
                "merge some",
            );
        } else if payments.len() > MOST_PAYMENTS {
            return refusal(
                format!("this model has more than the limit of {MOST_PAYMENTS} payments"),
                "merge some",
            );
        }
        if let Some((_, twice)) = names.iter().enumerate().find(|(at, name)| names[..*at].contains(name)) {
            self.fail(states, &format!("the state {} is listed twice", quoted(twice)), "keep one");
        }
        let term = usize::from(*years.get_ref());
        if term == 0 || usize::from(*age) + term > MAX_AGE + 1 {
            let message = format!("`years` must be at least 1, and end by the limit of age {MAX_AGE}");
            self.fail(years, &message, "change `age` or `years`");
        }
        Ok(())
    }

    fn fail<T>(&mut self, at: &Spanned<T>, message: &str, help: &str) {
        self.problems.add(Diagnostic::new(message).at(self.text.place(at.span())).help(help));
    }

    fn state(&mut self, name: &Spanned<String>) -> Option<usize> {
        let position = self.names.iter().position(|known| known == name.get_ref());
        if position.is_none() {
            self.fail(
                name,
                &format!("{} is not among the `states`", quoted(name.get_ref())),
                &choose_from(name.get_ref(), self.names),
            );
        }
        position
    }

    fn law(&mut self, value: &Spanned<Value>) -> Option<Law> {
        Law::parse(value.get_ref(), &self.tables).or_else(|| {
            self.fail(value, "this is not a probability, intensity or amount", Law::FORMS);
            None
        })
    }

    fn rate(&mut self, value: Option<&Spanned<Value>>) -> f64 {
        match value.map(|value| (value, Law::parse(value.get_ref(), &self.tables))) {
            Some((_, Some(Law::Constant(rate)))) if RATES.contains(&rate) => return rate,
            Some((value, _)) => self.fail(
                value,
                "this must be a rate from -0.5 to 0.95",
                "write a fraction, as 0.05, or a percentage, as \"5%\"",
            ),
            None => {}
        }
        0.0
    }

    fn payment(&mut self, name: &Spanned<String>, written: &WrittenPayment) -> Option<Payment> {
        let due = match (&written.state, &written.from, &written.to) {
            (Some(state), None, None) if written.at_year_end => Due::AtYearEnd(self.state(state)?),
            (Some(state), None, None) => Due::While(self.state(state)?),
            (None, Some(from), Some(to)) if !written.at_year_end => {
                Due::On(self.state(from)?, self.state(to)?)
            }
            _ => {
                self.fail(
                    name,
                    "this payment does not say when it is due",
                    "give either `state`, perhaps with `at_year_end`, or both `from` and `to`",
                );
                return None;
            }
        };
        let amount = written.amount.as_ref().map_or(Some(Law::Constant(1.0)), |amount| self.law(amount))?;
        let at_end_of = |age| amount.at(Moment { whole: age, exact: age as f64 + 1.0, duration: 0 }).0;
        if amount.is_interval() || !(0..=MAX_AGE).all(|age| at_end_of(age).abs() < 1e100) {
            self.fail(
                name,
                "an amount must be one finite number at each age",
                "only probabilities and intensities can be intervals",
            );
        }
        let ages = written.ages.as_ref().and_then(|ages| {
            parse_span(ages.get_ref()).map_err(|help| self.fail(ages, "these are not ages", help)).ok()
        });
        let growth = self.rate(written.growth.as_ref());
        Some(Payment {
            name: printable(name.get_ref()),
            due,
            amount,
            growth,
            ages: ages.unwrap_or(0..=MAX_AGE),
            is_premium: written.premium,
        })
    }
}
