//! `run`: is the scheme sustainable, liquid and adequate?

use super::subject::{about, command_for};
use super::verdicts::{headlines, verdicts};
use super::{funds, income, levers};
use crate::report::Document;
use crate::report::document::Block;
use crate::report::record::records;
use crate::report::table::{Table, thinned};
use crate::scenario::{Lever, Method, Scenario};
use crate::scheme::{Projection, Slice};

/// The yearly tables that `run` can show.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum View {
    Flows,
    BalanceSheet,
    Gdp,
    Real,
    People,
    Income,
    Fund,
}

impl View {
    /// The columns of a table with a row for each year.
    pub(super) fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Flows => &[
                "dependency_ratio",
                "benefit_ratio",
                "contributions",
                "benefits",
                "deficit_ratio",
                "equilibrium_rate",
            ],
            Self::BalanceSheet => {
                &["liability", "turnover_duration", "contribution_asset", "fund", "balance_ratio"]
            }
            Self::Gdp => &[
                "dependency_ratio",
                "benefit_ratio",
                "benefits_gdp_ratio",
                "contributions_gdp_ratio",
                "deficit_gdp_ratio",
                "liability_gdp_ratio",
            ],
            Self::Real => {
                &["price_level", "real_contributions", "real_benefits", "real_deficit", "real_liability"]
            }
            Self::Income => &[
                "investment_return",
                "contribution_asset_change",
                "new_rights",
                "revaluation",
                "longevity_change",
                "other_rights",
                "forfeited_capital",
                "net_income",
            ],
            Self::Fund => {
                &["contributions", "benefits", "total_balance", "fund", "reserve_years", "funding_ratio"]
            }
            Self::People => {
                &["population", "actives", "inactives", "retirees", "disabled", "survivors", "statutory_age"]
            }
        }
    }
}

/// Without a `view`, a funded or closed scheme shows its fund, and one that has a GDP is shown against it.
pub fn run(
    scenario: &Scenario,
    projection: &Projection,
    view: Option<View>,
    every: Option<usize>,
) -> Document {
    let mut document = about(scenario, "");
    document.push(verdicts(scenario, projection));
    document.push(headlines(scenario, projection));
    add_results(&mut document, projection);
    document.draw(crate::report::charts::run(scenario, projection));
    let view = view.unwrap_or(match scenario.economy.gdp {
        _ if scenario.scheme.lives_on_its_fund() => View::Fund,
        Some(_) => View::Gdp,
        None => View::Flows,
    });
    let rows = thinned(document.main_table(), every);
    let is_used = |key: &&str| {
        view != View::People || rows.iter().any(|row| row[*key].as_f64().is_some_and(|value| value != 0.0))
    };
    let with_transfers = |key| match key {
        "deficit_gdp_ratio" if scenario.scheme.has_transfers() => "transfers_needed_gdp_ratio",
        key => key,
    };
    let mut keys: Vec<&str> =
        ["year"].iter().chain(view.keys()).copied().filter(is_used).map(with_transfers).collect();
    if view == View::BalanceSheet && scenario.scheme.has_transfers() {
        keys.push("balance_ratio_without_transfers");
    }
    match view {
        View::Income => income::add_statement(&mut document, &projection.years, every),
        View::Fund | View::BalanceSheet if view == View::Fund || scenario.scheme.is_closed() => {
            document.table(funds::table(rows, &keys))
        }
        _ => document.table(Table::of(rows, &keys)),
    }
    if view == View::Gdp && scenario.economy.gdp.is_none() {
        document.text("Set `economy.gdp` to see the shares of GDP.");
    }
    let summary = &projection.summary;
    if !matches!(scenario.balancing.method, Method::None) {
        document.heading("Balancing applied");
        let moves_people = projection.years.iter().any(|year| year.retirement_added != 0.0);
        let shown = Lever::ALL.into_iter().filter(|lever| moves_people || *lever != Lever::Retirement);
        document.table(levers::table(projection, &Vec::from_iter(shown)));
    } else if scenario.scheme.lives_on_its_fund() {
        document.push(Block::Hint(command_for("statement", scenario)));
    } else if summary.penalty.is_some() && !(summary.sustainable && summary.liquid) {
        document.push(Block::Hint(command_for("balance", scenario)));
    }
    document
}

/// Adds the fields `summary` and `years`, and the projection's warnings.
pub(super) fn add_results(document: &mut Document, projection: &Projection) {
    document.field("summary", &projection.summary);
    document.main_field("years", records(&projection.years));
    document.warn(&projection.warnings);
}

/// `run --by`: the verdicts, with rows by group or by age as the main table.
pub fn breakdown(
    scenario: &Scenario,
    projection: &Projection,
    slices: &[Slice],
    every: Option<usize>,
) -> Document {
    let is_by_age = slices.iter().any(|slice| slice.age.is_some());
    let mut document = about(scenario, if is_by_age { "by age" } else { "by group" });
    document.push(verdicts(scenario, projection));
    add_results(&mut document, projection);
    document.main_field(if is_by_age { "ages" } else { "groups" }, records(slices));
    document.draw(if is_by_age {
        crate::report::charts::pyramids(scenario, slices)
    } else {
        crate::report::charts::run(scenario, projection)
    });
    let table = if is_by_age {
        let rows = thinned(document.main_table(), every.or(Some(scenario.horizon.years)));
        Table::of(
            rows,
            &[
                "year",
                "group",
                "age",
                "actives",
                "retirees",
                "average_wage",
                "notional_capital",
                "average_pension",
            ],
        )
    } else {
        let rows = thinned(document.main_table(), every);
        Table::of(
            rows,
            &["year", "group", "actives", "retirees", "contributions", "benefits", "average_pension"],
        )
    };
    document.table(table);
    document
}
