//! Which series, ages and years a section takes from the files that it names.

use super::settings::keys::MORTALITY;
use super::settings::presence::{Optional, Present};
use super::settings::{Section, Typed, form};
use crate::data::{Choice, Files, Location, Sex, parse_span, parse_years};
use crate::error::{Result, quoted};
use crate::mortality::{Experience, Origin, Populations, Window};

/// The series that the keys `sex`, `where` and `ungroup` pick from a file.
pub(super) fn choice(
    section: &Section<'_>,
    sex: Typed<form::Choice, Optional>,
    wheres: Typed<form::Texts, Optional>,
    ungroup: Typed<form::Flag, Present>,
) -> Option<Choice> {
    let filters = filters(section, wheres);
    Some(Choice {
        sex: section.text(sex).and_then(|sex| Sex::parse(&sex)),
        ungroup: section.flag(ungroup),
        filters: filters?,
    })
}

pub(super) fn mortality_choice(section: &Section<'_>) -> Option<Choice> {
    choice(section, MORTALITY.sex, MORTALITY.filters, MORTALITY.ungroup)
}

pub(super) fn filters(
    section: &Section<'_>,
    key: Typed<form::Texts, Optional>,
) -> Option<Vec<(String, String)>> {
    section.check(key, section.list(key).iter().map(|filter| Ok(Choice::filter(filter)?)).collect())
}

/// The ages and years that the keys `ages`, `years` and `skip_years` choose.
pub(super) fn window(section: &Section<'_>) -> Window {
    Window {
        ages: section.parsed(MORTALITY.ages, parse_span),
        years: section.parsed(MORTALITY.years, parse_span),
        skipped_years: section.parsed(MORTALITY.skip_years, parse_years).unwrap_or_default(),
        clip: 0,
    }
}

/// The deaths and exposures that a section names, not yet read.
pub(super) struct Observations {
    origin: Origin,
    /// `None` for the other sex.
    peers: Option<Vec<Origin>>,
    window: Window,
}

fn origin(section: &Section<'_>) -> Option<Origin> {
    let deaths = section.file(MORTALITY.deaths);
    let exposures = section.file(MORTALITY.exposures);
    let choice = mortality_choice(section);
    Some(Origin { name: section.name().to_owned(), deaths: deaths?, exposures, choice: choice? })
}

impl Observations {
    /// Of this population alone.
    pub(super) fn read(section: &Section<'_>) -> Option<Self> {
        let origin = origin(section);
        let window = Window { clip: section.whole(MORTALITY.clip), ..window(section) };
        Some(Self { origin: origin?, peers: Some(Vec::new()), window })
    }

    /// With the populations that the section's `with` names among `all` the tables.
    pub(super) fn with_peers(self, section: &Section<'_>, all: &[Section<'_>]) -> Option<Self> {
        let peer = |name: &String| {
            let is_it = |other: &&Section<'_>| {
                other.name() == name && name != section.name() && other.is_set(MORTALITY.deaths)
            };
            let found = all.iter().find(is_it);
            if found.is_none() {
                let problem = format!("names {}, which is no other table with `deaths`", quoted(name));
                section.refuse(MORTALITY.peers, &problem, "name other `[mortality.NAME]` sections");
            }
            origin(found?)
        };
        let peers = section.list(MORTALITY.peers).iter().map(peer).collect::<Option<_>>()?;
        Some(Self { peers: section.is_set(MORTALITY.peers).then_some(peers), ..self })
    }

    /// The same whenever the experience is.
    pub(super) fn key(&self) -> String {
        let each = [&self.origin].into_iter().chain(self.peers.iter().flatten());
        let each =
            each.map(|own| (own.deaths.name(), own.exposures.as_ref().map(Location::name), &own.choice));
        format!("{:?} {} {:?}", Vec::from_iter(each), self.peers.is_some(), self.window)
    }

    pub(super) fn experience(&self, files: &Files) -> Result<Experience> {
        Populations::load(&self.origin, self.peers.as_deref(), files)?.experience(&self.window)
    }
}
