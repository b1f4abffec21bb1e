//! What capital and pensions grow with, before and after a dated change.

use super::Schedule;
use super::settings::Section;
use super::settings::keys::{
    BRACKETS, BracketKeys, DateKeys, FORMER_BRACKETS, FORMER_INDEXATION, FORMER_RETURN, INDEXATION,
    INDEXATION_DATES, IndexKeys, NOTIONAL_RETURN, RETURN_DATES,
};
use crate::number::Year;

/// What capital or pensions follow.
#[derive(Debug, Clone, PartialEq)]
pub enum Index {
    Fixed(Schedule),
    Prices,
    WageBill,
    AverageWage,
    Gdp,
}

/// An index, and how its growth is passed on.
#[derive(Debug, Clone, PartialEq)]
pub struct IndexRule {
    pub index: Index,
    pub average_over: usize,
    pub lag: usize,
    /// The index's growth up to the first year, for the average and the lag to look back on.
    pub history: Schedule,
    /// A share of, and a floor under, the growth above prices.
    pub real_share: Schedule,
    pub real_floor: Schedule,
    pub share: Schedule,
    pub norm: Schedule,
    pub floor: Schedule,
    /// Whether what a floor adds is taken back from later years.
    pub recover: bool,
    /// Ascending thresholds, each with the fall at it in the share of indexation passed on.
    pub brackets: Vec<(f64, f64)>,
    pub former: Option<Box<Former>>,
}

/// The rule that holds before a year, and for good for those born before another.
#[derive(Debug, Clone, PartialEq)]
pub struct Former {
    pub rule: IndexRule,
    pub until: Year,
    pub born_before: Option<Year>,
}

impl IndexRule {
    pub(super) fn for_capital(section: &Section<'_>) -> Self {
        Self::read(section, NOTIONAL_RETURN, None, section.is_set(RETURN_DATES.from)).after(
            section,
            RETURN_DATES,
            || Self::read(section, FORMER_RETURN, None, false),
        )
    }

    pub(super) fn for_pensions(section: &Section<'_>) -> Self {
        let former = || Self::read(section, FORMER_INDEXATION, Some(FORMER_BRACKETS), false);
        Self::read(section, INDEXATION, Some(BRACKETS), section.is_set(INDEXATION_DATES.from)).after(
            section,
            INDEXATION_DATES,
            former,
        )
    }

    /// The rule of `year`, for all but those who keep the former one.
    pub fn in_year(&self, year: Year) -> &Self {
        self.former.as_ref().filter(|former| year < former.until).map_or(self, |former| &former.rule)
    }

    /// This rule, and any former one.
    pub fn each(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(self.former.as_ref().map(|former| &former.rule))
    }

    pub fn has_brackets(&self) -> bool {
        self.each().any(|rule| !rule.brackets.is_empty())
    }

    fn after(self, section: &Section<'_>, dates: DateKeys, former: impl Fn() -> Self) -> Self {
        let (from, born_before) = (section.optional_year(dates.from), section.optional_year(dates.born_from));
        let former = from.or(born_before).map(|_| Former {
            rule: former(),
            until: from.unwrap_or(Year::MIN),
            born_before,
        });
        for date in [dates.from, dates.born_from] {
            let reason = "the rule is the same before it; give the change and its date together, in one table or by `--set`";
            section.idle_unless(former.as_ref().is_none_or(|former| former.rule != self), date, reason);
        }
        Self { former: former.map(Box::new), ..self }
    }

    /// A rule that `takes_over` from another may recover what that one's floor added.
    fn read(section: &Section<'_>, keys: IndexKeys, brackets: Option<BracketKeys>, takes_over: bool) -> Self {
        let mut share_below = 1.0;
        let brackets = brackets.into_iter().flat_map(|keys| section.brackets(keys.brackets));
        let index = match section.text(keys.rule).as_deref() {
            Some("fixed") => Index::Fixed(section.rate(keys.rate)),
            Some("wage-bill") => Index::WageBill,
            Some("average-wage") => Index::AverageWage,
            Some("gdp") => Index::Gdp,
            _ => Index::Prices,
        };
        let optional = |key| section.optional_rate(key).unwrap_or_default();
        let rule = Self {
            index,
            average_over: section.whole(keys.average_over).max(1),
            lag: section.whole(keys.lag),
            history: optional(keys.history),
            real_share: optional(keys.real_share),
            real_floor: optional(keys.real_floor),
            share: section.rate(keys.share),
            norm: section.rate(keys.norm),
            floor: optional(keys.floor),
            recover: section.flag(keys.recover),
            brackets: brackets
                .map(|(threshold, share)| (threshold, std::mem::replace(&mut share_below, share) - share))
                .collect(),
            former: None,
        };
        section.idle_unless(
            matches!(rule.index, Index::Fixed(_)),
            keys.rate,
            "only the `fixed` rule has a rate",
        );
        section.idle_unless(
            rule.average_over + rule.lag > 1,
            keys.history,
            "without `average_over` or `lag`, nothing looks back",
        );
        section.idle_unless(
            !rule.recover || takes_over || section.is_set(keys.floor) || section.is_set(keys.real_floor),
            keys.recover,
            "there is no floor",
        );
        rule
    }
}
