//! A scheme that admits nobody: how long it has to run, and which of its rules were made for an open one.

use super::settings::keys::{BALANCING, HORIZON, INDEXATION, NOTIONAL_RETURN};
use super::settings::{Dotted, Section, Settings, Value};
use super::{Group, Index, IndexRule, Method, Scenario, State};
use crate::error::Diagnostic;
use crate::number::Year;

/// As for `horizon.years`.
const MOST_YEARS: usize = 300;

impl Scenario {
    /// The first year in which no member of a closed scheme can be alive.
    fn extinction(&self) -> Option<Year> {
        let (start, last_entry) = (self.horizon.start, self.scheme.closed_from? - 1);
        let end = |group: &Group| {
            let youngest = |state: State| {
                group.states[state].ages.clone().find(|age| group.opening(state, *age).0 > 0.0)
            };
            let born = |state: State| Some(start - youngest(state)? as Year);
            let entrant = (last_entry > start).then(|| last_entry - group.members.first_age() as Year);
            let member = State::ALL.into_iter().filter(|state| *state != State::Survivor).filter_map(born);
            let member = member.chain(entrant).max();
            let spouse =
                member.zip(group.spouse.as_ref()).map(|(born, spouse)| born + spouse.age_gap as Year);
            let last_born = |state| if state == State::Survivor { spouse.max(born(state)) } else { member };
            let held = State::ALL.into_iter().filter(|state| group.has_state(*state));
            held.filter_map(|state| Some(last_born(state)? + group.states[state].ages.end as Year)).max()
        };
        self.groups.iter().filter_map(end).max()
    }

    /// Whether the scheme is closed, and can still owe something after the last year.
    pub fn is_cut_short(&self) -> bool {
        self.extinction().is_some_and(|year| year > self.horizon.end() + 1)
    }

    /// Refuses a closed scheme whose debts outlast the horizon.
    pub fn require_whole_run_off(&self) -> Result<(), Diagnostic> {
        if self.is_cut_short() { Err(cut_short(self, "so it cannot be balanced")) } else { Ok(()) }
    }
}

/// The years to project, if the settings ask for a run-off.
pub(super) fn run_off_years(scenario: &Scenario, settings: &Settings) -> Result<Option<usize>, Diagnostic> {
    let is_asked =
        settings.get(HORIZON.run_off.pattern()).is_some_and(|key| matches!(key.value, Value::Flag(true)));
    match scenario
        .extinction()
        .filter(|_| is_asked)
        .map(|year| (year - scenario.horizon.start).max(1) as usize)
    {
        Some(years) if years > MOST_YEARS => {
            Err(Diagnostic::new(format!("the run-off takes {years} years, above the limit of {MOST_YEARS}"))
                .help("bring `scheme.closed_from` forward"))
        }
        years => Ok(years),
    }
}

fn cut_short(scenario: &Scenario, result: &str) -> Diagnostic {
    let end = scenario.horizon.end();
    Diagnostic::new(format!("this closed scheme still has members to pay after {end}, {result}"))
        .help("set `horizon.run_off = true` to follow them to the end")
}

pub(super) fn note(root: &Section<'_>, scenario: &Scenario) {
    let Scenario { scheme, economy, horizon, balancing, .. } = scenario;
    if !scheme.is_closed() || !root.is_sound() {
        return;
    } else if scenario.is_cut_short() {
        root.warn(cut_short(scenario, "and so is not called sustainable").at(root.place(HORIZON.years)));
    }
    for (keys, rule) in [(NOTIONAL_RETURN, &scheme.notional_return), (INDEXATION, &scheme.indexation)] {
        let follows_members = |rule: &IndexRule| match rule.index {
            Index::Fixed(_) | Index::Prices => false,
            Index::WageBill | Index::AverageWage => true,
            Index::Gdp => economy.gdp_growth.get(horizon.start + 1).is_none(),
        };
        if rule.each().any(follows_members) {
            let message = format!(
                "`{}` follows a wage bill that vanishes in a closed scheme, so it follows the one that the scheme would have had if open",
                root.path(keys)
            );
            let help = "for another index, give it, and any `former` part, the rule `fixed` or `prices`";
            root.warn(Diagnostic::new(message).at(root.place(keys.rule)).help(help));
        }
    }
    let effect = match balancing.method {
        Method::Brake(_) => "the brake has only the fund to set against the liability",
        Method::Liquidity(_) => "the liquidity rule loads each gap on ever fewer contributors",
        _ => return,
    };
    let problem = Diagnostic::new(format!("the wage bill of a closed scheme vanishes, so {effect}"));
    root.warn(
        problem
            .at(root.place(BALANCING.method))
            .help("set `balancing.method = \"none\"` to see what is owed"),
    );
}
