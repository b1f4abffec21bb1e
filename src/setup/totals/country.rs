//! A country's populations by single age, whose members the other steps fill in.

use crate::data::Sex;
use crate::error::{Diagnostic, choose_from};
use crate::number::words::list;
use crate::number::{Age, ByAge, Year};
use crate::scenario::keys::{DEMOGRAPHY, ECONOMY, MORTALITY, POPULATION};
use crate::scenario::totals_keys::{CLASS, SPLIT};
use crate::scenario::{Dotted, MOST_GROUPS, Members, Outline, Retirement, Section};

/// A table that ends below this age has too many people in its last for them to be left there.
const OLD_ENOUGH: Age = 100;

/// One thing that the totals do not say, and what was done about it.
pub struct Shape {
    pub subject: &'static str,
    pub text: String,
    /// The keys that change it.
    pub keys: Vec<String>,
}

impl Shape {
    pub fn stated(&self) -> String {
        format!("{} [{}]", self.text, self.keys.join(", "))
    }
}

pub struct Country<'a> {
    pub root: Section<'a>,
    pub rules: Outline,
    pub parts: Vec<Part<'a>>,
    /// Whether workers are drawn from the populations in later years too.
    pub is_projected: bool,
    pub shapes: Vec<Shape>,
}

/// One population: a sex, or the whole country. Everything runs over the ages of `people`.
pub struct Part<'a> {
    /// Its name fills that of `[population.NAME]` and of `[totals.split.NAME]`.
    pub section: Section<'a>,
    pub sex: Option<Sex>,
    pub mortality: String,
    pub retirement: Retirement,
    pub q: ByAge<f64>,
    pub people: ByAge<f64>,
    pub is_official: bool,
    /// Whether the oldest people are at other ages than in the file.
    pub is_reshaped: bool,
    pub unretired: ByAge<f64>,
    /// The share at work among those not yet retired.
    pub employed: ByAge<f64>,
    pub rows: ByAge<Members>,
}

impl<'a> Country<'a> {
    pub fn read(root: &Section<'a>) -> Option<Self> {
        let sections = root.named(POPULATION);
        let groups = sections.len() * root.named(CLASS).len();
        if groups > MOST_GROUPS {
            let complaint = format!("makes {groups} groups, above the limit of {MOST_GROUPS}");
            return refuse(root, CLASS, &complaint, "give fewer classes, since each population has them all");
        }
        let rules = Outline::read(root);
        let names: Vec<&str> = sections.iter().map(Section::name).collect();
        if names.is_empty() {
            root.refuse(POPULATION, "is missing", "add `[population.NAME]` with a `table` of people by age");
        }
        for split in root.named(SPLIT).iter().filter(|split| !names.contains(&split.name())) {
            split.refuse(SPLIT, "is not the name of a population", &choose_from(split.name(), &names));
        }
        if root.named(MORTALITY).is_empty() {
            root.refuse(MORTALITY, "is missing", "add `[mortality.NAME]` with a `table` or a `fit`");
        }
        root.is_sound().then_some(())?;
        let parts = sections
            .iter()
            .zip(&rules.populations)
            .map(|(section, (people, is_official))| Part::new(root, section, people, *is_official, &rules));
        let parts: Vec<Part<'a>> = parts.collect::<Option<_>>()?;
        let is_projected = root.is_set(DEMOGRAPHY.fertility) || parts.iter().any(|part| part.is_official);
        let mut country = Self { root: root.clone(), rules, parts, is_projected, shapes: Vec::new() };
        country.check_sexes();
        country.check_trends();
        country.state_population();
        root.is_sound().then_some(country)
    }

    fn check_sexes(&self) {
        for (position, part) in self.parts.iter().enumerate() {
            if let Some(twin) = self.parts[..position].iter().find(|other| other.people == part.people)
                && !part.section.is_set(POPULATION.share)
            {
                let problem = format!("`{}` has the same people as `{}`", part.name(), twin.name());
                let help = "give each population its `sex`, or its `share` of the file";
                self.warn(&part.section, POPULATION.table, problem, help);
            }
        }
    }

    /// A country's lives lengthen, and leaving that out can turn its debt into a surplus.
    fn check_trends(&self) {
        let horizon = self.root.horizon();
        for (section, table) in self.root.named(MORTALITY).iter().zip(&self.rules.mortality) {
            let is_last = |year: &Year| table.surface.year(*year) == table.surface.year(horizon.end());
            let early = horizon.start..=(horizon.end() - 10).max(horizon.start);
            if let Some(year) =
                early.into_iter().find(is_last).filter(|_| !section.is_set(MORTALITY.improvement))
            {
                let problem = format!("the mortality of `{}` does not improve after {year}", table.name);
                let help = "give it an `improvement`, even 0, or `model = \"log-linear\"` if its table has several years";
                self.warn(section, MORTALITY.table, problem, help);
            }
        }
    }

    fn state_population(&mut self) {
        let oldest = if self.parts.iter().any(|part| part.is_reshaped) {
            ", and the oldest follow the life table"
        } else {
            ""
        };
        let later = match (self.parts.iter().all(|part| part.is_official), self.is_projected) {
            (true, _) => "Later years follow the official projection",
            (_, true) => "Later years follow births, deaths and migration",
            _ => {
                "With no projection or fertility, only the first year is used, and the workforce then grows at a set rate"
            }
        };
        let text = format!("Any group of ages is spread evenly{oldest}. {later}.");
        let key = if self.is_projected { POPULATION.table.key } else { ECONOMY.workforce_growth.key };
        self.state("Population", text, &[key.path]);
    }

    pub fn state(&mut self, subject: &'static str, text: String, keys: &[&str]) {
        let keys = keys.iter().map(|key| key.replace('*', "NAME")).collect();
        self.shapes.push(Shape { subject, text, keys });
    }

    /// Whether a figure is the analyst's or an assumption, as a label.
    pub fn source(&self, key: impl Dotted) -> &'static str {
        let is_set = self.parts.iter().any(|part| part.section.is_set(key));
        if is_set { "given" } else { "assumed" }
    }

    /// A text for each part as one phrase, with names where they differ.
    pub fn by_part(&self, mut texts: Vec<String>) -> String {
        if texts.iter().all(|text| *text == texts[0]) {
            return texts.pop().unwrap_or_default();
        }
        list(texts.iter().zip(&self.parts).map(|(text, part)| format!("{text} ({})", part.name())))
    }

    pub fn warn(&self, section: &Section<'_>, key: impl Dotted, problem: String, help: &str) {
        self.root.warn(Diagnostic::new(problem).at(section.place(key)).help(help));
    }

    pub fn total(&self, amount: impl Fn(Members) -> f64) -> f64 {
        self.parts.iter().flat_map(|part| part.rows.values()).map(amount).sum()
    }

    /// Multiplies one column of every part by `factor`.
    pub fn scale(&mut self, column: fn(&mut Members) -> &mut f64, factor: f64) {
        self.parts.iter_mut().flat_map(|part| part.rows.rows_mut()).for_each(|row| *column(row) *= factor);
    }

    /// The position of the part to which this one's spouses belong: the other sex, or else itself.
    pub fn spouses_of(&self, position: usize) -> usize {
        match self.parts[..].iter().map(|part| part.sex).collect::<Vec<_>>()[..] {
            [Some(Sex::Male), Some(Sex::Female)] | [Some(Sex::Female), Some(Sex::Male)] => 1 - position,
            _ => position,
        }
    }
}

/// Reports an error that reads "`key` {complaint}", and gives up.
pub fn refuse<T>(section: &Section<'_>, key: impl Dotted, complaint: &str, help: &str) -> Option<T> {
    section.refuse(key, complaint, help);
    None
}

impl<'a> Part<'a> {
    fn new(
        root: &Section<'_>,
        section: &Section<'a>,
        given: &ByAge<f64>,
        is_official: bool,
        rules: &Outline,
    ) -> Option<Self> {
        let namesake = rules.mortality.iter().find(|table| table.name == section.name());
        let table = match (namesake, &rules.mortality[..]) {
            (Some(table), _) | (None, [table]) if !section.is_set(POPULATION.mortality) => table,
            _ => rules.mortality.get(section.reference(POPULATION.mortality, MORTALITY)?)?,
        };
        let q = table.surface.year(section.horizon().start).clone();
        let people = to_the_end_of_life(given, &q);
        let sex = section.text(POPULATION.sex).and_then(|sex| Sex::parse(&sex));
        let is_own_group = |name: &str| {
            name == section.name()
                || root
                    .named(CLASS)
                    .iter()
                    .any(|class| name == format!("{}-{}", section.name(), class.name()))
        };
        Some(Self {
            retirement: rules.retirement_of(root, is_own_group),
            section: section.clone(),
            sex: sex.or_else(|| Sex::parse(section.name())),
            mortality: table.name.clone(),
            q,
            is_official,
            is_reshaped: people.last_age() != given.last_age(),
            unretired: people.map(|_| 1.0),
            employed: people.map(|_| 0.0),
            rows: people.map(|_| Members::default()),
            people,
        })
    }

    pub fn name(&self) -> &str {
        self.section.name()
    }

    /// The people of this age who have not retired.
    pub fn available(&self, age: Age) -> f64 {
        self.people[age] * self.unretired[age]
    }
}

/// The people from birth, with an open last group spread as the life table's survivors are, and
/// anyone beyond the table's last age brought back to it.
fn to_the_end_of_life(people: &ByAge<f64>, q: &ByAge<f64>) -> ByAge<f64> {
    let open = people.last_age().min(q.last_age());
    let last = if open < OLD_ENOUGH { q.last_age() } else { open };
    let oldest: f64 = (open..people.ages().end).map(|age| people.at(age)).sum();
    let alive =
        ByAge::from_fn(open..last + 1, |age| (open..age).map(|past| 1.0 - q.at(past)).product::<f64>());
    ByAge::from_fn(0..last + 1, |age| {
        alive.get(age).map_or(people.at(age), |share| oldest * share / alive.total())
    })
}
