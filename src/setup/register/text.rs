//! The scenario file, in which each input says where it comes from.

use serde::Serialize;

use super::groups::Group;
use super::habits::{ASSUMED_ENTRY, FEWEST_EVENTS, Habits, RECENT_YEARS};
use super::table::CHILDHOOD_FILE;
use super::tally::GROWN_UP;
use crate::number::Year;
use crate::number::words::{count, fixed, span};
use crate::scenario::{comment, preamble};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Register,
    Estimated,
    Assumed,
}

impl Origin {
    pub fn label(self) -> &'static str {
        match self {
            Self::Register => "From the register",
            Self::Estimated => "Estimated",
            Self::Assumed => "Assumed",
        }
    }
}

/// One part of what a scenario rests on.
#[derive(Debug, Serialize)]
pub struct Input {
    pub input: &'static str,
    pub origin: Origin,
    pub note: String,
}

/// The file so far, and the inputs that it has marked.
struct Text(String, Vec<Input>);

impl Text {
    fn mark(&mut self, input: &'static str, origin: Origin, note: &str, settings: &str) {
        self.0 += &format!("\n{}{settings}", comment(&format!("{}: {note}.", origin.label())));
        self.1.push(Input { input, origin, note: note.to_owned() });
    }
}

const FUND: &str = "\
[fund]
initial = 0        # Net assets, in the register's money, just after the first year's payments.
return = 0.03      # Nominal, after tax and the costs of investing.
# debt_rate = 0.04 # Paid in place of the return while the fund is negative.
";

const SCHEME: &str = r#"[scheme]
financing = "funded"
contribution_rate = 0.15 # The share of income that is paid in and credited.
uncredited_rate = 0      # A further share that buys no rights, such as the contributo integrativo.
notional_return = { rule = "fixed", rate = 0.03 }
indexation = { rule = "prices" }

[scheme.annuity]
discount_rate = 0.015
revise_every = 2
unisex = true
payments_per_year = 13
"#;

const COSTS: &str = "\
[costs]
fixed = 0 # A year, in the first year's prices.
share_of_contributions = 0
";

const ECONOMY: &str = "\
[economy]
inflation = 0.02
wage_growth = 0.01
workforce_growth = 0 # For no entrants at all, run scenario.toml+closed-group.
";

const MORTALITY: &str = r#"[mortality]
men = { fit = "builtin:data/italy-men.toml" }
women = { fit = "builtin:data/italy-women.toml" }
"#;

pub fn scenario(
    year: Year,
    groups: &[Group],
    habits: &Habits<'_>,
    [has_survivors, has_working_pensioners]: [bool; 2],
) -> (String, Vec<Input>) {
    use Origin::Assumed;
    let about = format!(
        "A fund from its register on 1 January {year}. Each input is From the register, Estimated or Assumed. \
         THE ASSETS AND THE RULES ARE ASSUMED, and no verdict holds until they are yours: fill in [fund], \
         [scheme] and [costs], and then change the name."
    );
    let mut text = Text(preamble(&about, "Fund with assumed assets and rules"), Vec::new());
    if has_working_pensioners {
        text.0 += "caveat = \"A working pensioner's further pension counts as a first one, and lowers replacement rates.\"\n";
    }
    text.0 += &format!("\n[horizon]\nstart = {year}\nyears = 50\n");
    text.mark("assets", Assumed, "no assets at the start, and a return of 3%", FUND);
    let rules =
        "15% of income is paid in, capital earns 3%, and pensions are priced at 1.5% and follow prices";
    text.mark("rules", Assumed, rules, SCHEME);
    text.0 += if has_survivors { "survivor_term = true\n" } else { "" };
    text.mark("costs", Assumed, "no running costs", COSTS);
    text.mark(
        "reserve",
        Assumed,
        "the fund must hold five years of pensions",
        "[targets]\nreserve_years = 5\n",
    );
    let economy = "inflation of 2%, incomes 1% above it, and as many actives as now";
    text.mark("economy", Assumed, economy, ECONOMY);
    let mortality =
        "the mortality of Italy's whole population, for the disabled too; members often live longer";
    text.mark("mortality", Assumed, mortality, MORTALITY);
    if groups.iter().any(Group::is_children) {
        let note =
            format!("survivors under {GROWN_UP} are children, paid until that age, and no more follow");
        text.mark("children", Assumed, &note, &format!("childhood = {{ table = \"{CHILDHOOD_FILE}\" }}\n"));
    }
    add_habits(&mut text, year, habits);
    text.mark("other moves", Assumed, "nobody leaves, becomes inactive or disabled, or comes back", "");
    let spouses = if has_survivors {
        "pensioners leave spouses as in the scenario `italy`, who get 60%; widows are in the men's tables, \
         and widowers in the women's"
    } else {
        "no pension goes on to a spouse, since the register has no survivors"
    };
    text.mark("spouses", Assumed, spouses, "");
    let members = format!(
        "head counts and mean income, capital and pension by age, in {}. Capital is taken to include the \
         first year's contribution, a working pensioner counts as active and as retired, and an age without \
         earners takes its wage from its neighbours",
        count(groups.len(), "group")
    );
    let sections: Vec<String> = groups.iter().map(|group| section(group, has_survivors)).collect();
    text.mark("members", Origin::Register, &members, &sections.join("\n"));
    (text.0, text.1)
}

fn add_habits(text: &mut Text, year: Year, habits: &Habits<'_>) {
    let years = span(year - RECENT_YEARS as Year, year - 1);
    let from = |number: usize, events: &str| {
        let number = fixed(number as f64, 0);
        format!("from {number} {events} in {years}; a group with under {FEWEST_EVENTS} takes everyone's")
    };
    let retirement = format!("[retirement]\nmax_age = {}\n", habits.max_age());
    if let Some(number) = habits.whole.retirements() {
        let note = format!("the tables' retirement rates, {}", from(number, "retirements"));
        text.mark("retirement", Origin::Estimated, &note, &retirement);
    } else {
        let note = format!(
            "half retire each year from 67; an estimate needs a `pension_start` for 95% of the retired, \
             {FEWEST_EVENTS} of them in {years}"
        );
        text.mark("retirement", Origin::Assumed, &note, &(retirement + "age = 67\nrate_from_age = 0.5\n"));
    }
    if let Some(number) = habits.whole.entries() {
        text.mark(
            "entry",
            Origin::Estimated,
            &format!("the tables' ages of entry, {}", from(number, "entries")),
            "",
        );
    } else {
        let (youngest, oldest) = ASSUMED_ENTRY.into_inner();
        let note = format!(
            "people join at {youngest} to {oldest}; an estimate needs {FEWEST_EVENTS} with an `entry_date` in {years}"
        );
        text.mark("entry", Origin::Assumed, &note, "");
    }
}

fn section(group: &Group, has_survivors: bool) -> String {
    let spouse = match (group.is_children(), group.is_female()) {
        _ if !has_survivors => "",
        (true, _) => "spouse = { mortality = \"childhood\" }\n",
        (_, true) => "spouse = { mortality = \"men\", age_gap = -3, pension_share = 0.6 }\n",
        (_, false) => "spouse = { mortality = \"women\", age_gap = 3, pension_share = 0.6 }\n",
    };
    let about = if group.about.is_empty() { String::new() } else { comment(&group.about.join("; ")) };
    format!(
        "[groups.{}]\n{about}members = \"{}\"\nmortality = \"{}\"\n{spouse}",
        group.name,
        group.file(),
        group.sex()
    )
}
