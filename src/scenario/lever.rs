//! What balancing can adjust, and how far.

use serde::Serialize;

use super::settings::Section;
use super::settings::keys::{
    BALANCING, CONTRIBUTION_LIMITS, INDEXATION_LIMITS, LEVER_PATHS, RETIREMENT_LIMITS, RETURN_LIMITS,
};
use crate::number::words::plain;

/// Something that balancing can adjust. Retirement is moved by years, and the others by factors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Lever {
    Contribution,
    Return,
    Indexation,
    Retirement,
}

impl Lever {
    pub const ALL: [Self; 4] = [Self::Contribution, Self::Return, Self::Indexation, Self::Retirement];

    pub fn name(self) -> &'static str {
        ["contribution", "return", "indexation", "retirement"][self as usize]
    }

    /// Its value without balancing.
    pub fn neutral(self) -> f64 {
        if self == Self::Retirement { 0.0 } else { 1.0 }
    }

    /// Whether it sets a level, which lasts, and not a change that is made again in every year.
    pub fn is_a_level(self) -> bool {
        matches!(self, Self::Contribution | Self::Retirement)
    }

    /// Those that the optimiser may move, in order.
    pub(super) fn chosen(section: &Section<'_>) -> Vec<Self> {
        let names = section.list(BALANCING.levers);
        Self::ALL.into_iter().filter(|lever| names.iter().any(|name| name == lever.name())).collect()
    }
}

/// How far a lever may move: in all, and at one review.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limits {
    pub min: f64,
    pub max: f64,
    pub max_step: f64,
    /// Whether the step is a share of the value before it.
    pub is_relative: bool,
}

impl Limits {
    pub(super) fn read(section: &Section<'_>, lever: Lever) -> Self {
        let keys = [CONTRIBUTION_LIMITS, RETURN_LIMITS, INDEXATION_LIMITS, RETIREMENT_LIMITS][lever as usize];
        let limits = Self {
            min: section.number(keys.min),
            max: section.number(keys.max),
            max_step: section.number(keys.max_step),
            is_relative: lever != Lever::Retirement,
        };
        let neutral = lever.neutral();
        let (lowest, highest) = limits.after(neutral);
        if section.is_sound() && limits.min > limits.max {
            let problem = format!("is {}, above `max`, {}", plain(limits.min), plain(limits.max));
            section.refuse(keys.min, &problem, "swap them");
        } else if section.is_sound() && lowest > highest {
            section.refuse(
                if limits.min > neutral { keys.min } else { keys.max },
                &format!("cannot be reached from {neutral} at the first review"),
                &format!("bring it nearer to {neutral}, or raise `max_step`"),
            );
        }
        limits
    }

    /// The lowest and highest value allowed at the review after one of `previous`.
    pub fn after(self, previous: f64) -> (f64, f64) {
        let [low, high] = [-self.max_step, self.max_step]
            .map(|step| if self.is_relative { previous * (1.0 + step) } else { previous + step });
        (self.min.max(low), self.max.min(high))
    }
}

/// The fewest and the most years that any balancing of this scenario can add to the ages of retirement.
pub(super) fn retirement_reach(section: &Section<'_>) -> (f64, f64) {
    let mut years = Vec::new();
    if Lever::chosen(section).contains(&Lever::Retirement) {
        years.extend([RETIREMENT_LIMITS.min, RETIREMENT_LIMITS.max].map(|key| section.number(key)));
    }
    if section.text(BALANCING.method).as_deref() == Some("path") {
        years.extend(section.rate(LEVER_PATHS.retirement).values());
    }
    years.into_iter().fold((0.0, 0.0), |(low, high), years| (years.min(low), years.max(high)))
}
