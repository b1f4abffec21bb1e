//! How a probability, an intensity or an amount depends on age and on time spent in a state.

use indexmap::IndexMap;
use toml::Value;

use crate::data::parse_number;
use crate::number::Age;

/// No law depends on more years in a state than this.
const LONGEST_DURATION: usize = 130;

/// A quantity that may be known only to lie in an interval.
#[derive(Debug, Clone)]
pub enum Law {
    Constant(f64),
    /// Ascending ages, each with the law from it on. Below the first it is nought.
    ByAge(Vec<(Age, Law)>),
    /// a + b·e^(c·age)
    Makeham([f64; 3]),
    /// For the first year in the state, the second, and so on; the last holds after that.
    ByDuration(Vec<Law>),
    Between(Box<[Law; 2]>),
    /// The chance of staying, when it is whatever the ways out leave.
    Rest,
}

/// An exact age, within the year of age `whole`, after `duration` whole years in a state.
#[derive(Debug, Clone, Copy)]
pub struct Moment {
    pub whole: Age,
    pub exact: f64,
    pub duration: usize,
}

impl Law {
    pub const FORMS: &str = "write a number, `[low, high]`, `{ 60 = 0.1, 65 = 0.2 }` by age, `{ a = …, b = …, c = … }` for a + b·e^(c·age), `{ by_duration = [0.5, 0.2] }`, or `{ table = \"NAME\" }` for one of the `tables`";

    /// `tables` are the laws that the model's life tables give, by name.
    pub fn parse(value: &Value, tables: &IndexMap<String, Self>) -> Option<Self> {
        let parse = |value| Self::parse(value, tables);
        let number = |value: &Value| {
            value
                .as_float()
                .or(value.as_integer().map(|whole| whole as f64))
                .or_else(|| parse_number(value.as_str()?))
                .filter(|n| n.abs() < 1e15)
        };
        Some(match value {
            Value::Array(ends) if ends.len() == 2 => {
                Self::Between(Box::new([parse(&ends[0])?, parse(&ends[1])?]))
            }
            Value::Table(table) if table.len() == 1 && table.contains_key("table") => {
                tables.get(table["table"].as_str()?)?.clone()
            }
            Value::Table(table) if table.len() == 1 && table.contains_key("by_duration") => {
                let years = table["by_duration"]
                    .as_array()
                    .filter(|years| (1..=LONGEST_DURATION).contains(&years.len()))?;
                Self::ByDuration(years.iter().map(parse).collect::<Option<_>>()?)
            }
            Value::Table(table)
                if table.contains_key("c") && table.len() == 2 + usize::from(table.contains_key("a")) =>
            {
                Self::Makeham([
                    table.get("a").map_or(Some(0.0), number)?,
                    number(table.get("b")?)?,
                    number(&table["c"])?,
                ])
            }
            Value::Table(table) => {
                let mut steps = table
                    .iter()
                    .map(|(age, law)| Some((age.parse().ok()?, parse(law)?)))
                    .collect::<Option<Vec<(Age, Self)>>>()?;
                steps.sort_by_key(|(age, _)| *age);
                Self::ByAge(steps)
            }
            _ => Self::Constant(number(value)?),
        })
    }

    /// The lowest and the highest value.
    pub fn at(&self, moment: Moment) -> (f64, f64) {
        let exactly = |value| (value, value);
        match self {
            Self::Constant(value) => exactly(*value),
            Self::ByAge(steps) => steps[..steps.partition_point(|(age, _)| *age <= moment.whole)]
                .last()
                .map_or(exactly(0.0), |(_, law)| law.at(moment)),
            Self::Makeham([a, b, c]) => exactly(a + b * (c * moment.exact).exp()),
            Self::ByDuration(years) => years[moment.duration.min(years.len() - 1)].at(moment),
            Self::Rest => (0.0, 1.0),
            Self::Between(ends) => (ends[0].at(moment).0, ends[1].at(moment).1),
        }
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Constant(_) | Self::Makeham(_) | Self::Rest => Vec::new(),
            Self::ByAge(steps) => steps.iter().map(|(_, law)| law).collect(),
            Self::ByDuration(years) => years.iter().collect(),
            Self::Between(ends) => ends.iter().collect(),
        }
    }

    /// How many different years in a state the law tells apart.
    pub fn durations(&self) -> usize {
        self.parts()
            .into_iter()
            .map(Self::durations)
            .fold(if let Self::ByDuration(years) = self { years.len() } else { 1 }, usize::max)
    }

    pub fn is_interval(&self) -> bool {
        matches!(self, Self::Between(_)) || self.parts().into_iter().any(Self::is_interval)
    }
}
