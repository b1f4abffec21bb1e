//! Several populations over the same ages and years, for the methods that learn from them all.

use std::collections::BTreeMap;

use super::{Cell, Counts, Experience, Window};
use crate::data::{Choice, Dataset, Files, Location, Sex};
use crate::error::{Diagnostic, Problems, Result, quoted};
use crate::number::words::list;

const MOST: usize = 12;

/// Where one population's deaths and exposures are.
#[derive(Debug, Clone)]
pub struct Origin {
    pub name: String,
    pub deaths: Location,
    /// `None` if they are in the file of deaths.
    pub exposures: Option<Location>,
    pub choice: Choice,
}

impl Origin {
    /// Named for what `choice` picks, or else for the file of deaths.
    pub fn new(deaths: Location, exposures: Option<Location>, choice: Choice) -> Self {
        let values = choice.filters.iter().map(|(_, value)| value.as_str());
        let name = match Vec::from_iter(choice.sex.map(Sex::name).into_iter().chain(values)).join(" ") {
            none if none.is_empty() => {
                deaths.name().rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
            }
            words => words,
        };
        Self { name, deaths, exposures, choice }
    }

    fn counts(&self, files: &Files) -> Result<(String, Counts)> {
        Ok((self.name.clone(), Counts::load(&self.deaths, self.exposures.as_ref(), &self.choice, files)?))
    }

    /// The counts of the other sex, unless a file lacks it.
    fn counts_of_other_sex(&self, files: &Files) -> Result<Option<(String, Counts)>> {
        let Some(other) = self.other_sex() else { return Ok(None) };
        let mut problems = Problems::default();
        if let Some(counts) = problems.take(other.counts(files)) {
            return Ok(Some(counts));
        }
        for location in std::iter::once(&self.deaths).chain(&self.exposures) {
            // The same choice has been made for this sex, so only the other's absence can fail it.
            if Dataset::open(&files.read(location)?)?.select(&other.choice).is_err() {
                return Ok(None);
            }
        }
        let problem =
            Diagnostic::new(format!("the model also learns from `{}`, which cannot be read", other.name));
        problems.add(problem.help("correct it, or leave it out by --with none"));
        Err(problems.into_error())
    }

    fn other_sex(&self) -> Option<Self> {
        let sex = match self.choice.sex? {
            Sex::Male => Sex::Female,
            Sex::Female => Sex::Male,
            Sex::Total => return None,
        };
        Some(Self {
            name: sex.name().to_owned(),
            choice: Choice { sex: Some(sex), ..self.choice.clone() },
            ..self.clone()
        })
    }
}

/// The population to forecast, and then its peers, each with its name.
#[derive(Debug)]
pub struct Populations(Vec<(String, Counts)>);

impl Populations {
    /// With `peers` of `None`, the peer is the other sex, if the same files have it.
    pub fn load(own: &Origin, peers: Option<&[Origin]>, files: &Files) -> Result<Self> {
        let mut all = vec![own.counts(files)?];
        match peers {
            Some(peers) if peers.len() >= MOST => {
                return Err(
                    Diagnostic::new(format!("there are more than the limit of {MOST} populations")).into()
                );
            }
            Some(peers) => {
                peers.iter().try_for_each(|peer| peer.counts(files).map(|counts| all.push(counts)))?
            }
            // Files without a column for the sex give the same series for both.
            None => {
                let other = own.counts_of_other_sex(files)?;
                all.extend(other.filter(|(_, counts)| counts.cells != all[0].1.cells));
            }
        }
        let is_repeated =
            |at: &usize| all[..*at].iter().any(|(_, earlier)| earlier.cells == all[*at].1.cells);
        if let Some(at) = (1..all.len()).find(is_repeated) {
            let problem = Diagnostic::new(format!("the population {} is given twice", quoted(&all[at].0)));
            return Err(problem.help("name each other population once").into());
        }
        Ok(Self(all))
    }

    pub fn alone(&self) -> Self {
        Self(self.0[..1].to_vec())
    }

    pub fn experience(&self, window: &Window) -> Result<Experience> {
        let named = |(name, counts): &(String, Counts), window: &Window| {
            Experience::new(counts, window).map(|experience| Experience { name: name.clone(), ..experience })
        };
        let own = named(&self.0[0], window)?;
        let same = Window {
            ages: Some(own.ages.start..=own.ages.end - 1),
            years: Some(own.years.start..=own.years.end - 1),
            ..window.clone()
        };
        let peer = |peer: &(String, Counts)| {
            named(peer, &same).map_err(|error| {
                let problem = format!("in the population {}, {}", quoted(&peer.0), error.reason());
                Diagnostic::new(problem).help("choose ages and years that every population has").into()
            })
        };
        Ok(Experience { peers: self.0[1..].iter().map(peer).collect::<Result<_>>()?, ..own })
    }
}

impl Experience {
    /// This population, and then the others.
    pub fn with_peers(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.peers)
    }

    /// " together with female", or nothing.
    pub fn company(&self) -> String {
        match list(self.peers.iter().map(|peer| quoted(&peer.name))) {
            none if none.is_empty() => none,
            names => format!(" together with {names}"),
        }
    }

    /// All the populations as one, in the cells that each of them has.
    pub fn pooled(&self) -> Result<Self> {
        let mut sums: BTreeMap<(usize, usize), (usize, Cell)> = BTreeMap::new();
        for cell in self.with_peers().flat_map(|population| &population.cells) {
            let (count, sum) = sums
                .entry((cell.year, cell.age))
                .or_insert((0, Cell { deaths: 0.0, exposure: 0.0, ..*cell }));
            *count += 1;
            sum.deaths += cell.deaths;
            sum.exposure += cell.exposure;
        }
        let cells =
            sums.into_values().filter(|(count, _)| *count > self.peers.len()).map(|(_, sum)| sum).collect();
        let pooled = Self { cells, peers: Vec::new(), ..self.clone() };
        pooled.check().map(|()| pooled)
    }
}
