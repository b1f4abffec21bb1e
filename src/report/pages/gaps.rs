//! The populations of a coherent forecast, side by side.

use crate::mortality::{Bounded, Gaps, Standing};
use crate::number::words::{fixed, list};
use crate::report::table::{Column, Table};
use crate::report::{Document, charts};

const MOST_CROSSINGS: usize = 6;

pub fn add_gaps(document: &mut Document, gaps @ Gaps { standings, crossings }: &Gaps) {
    let (first, last) = (&standings[0], standings[standings.len() - 1].year);
    let every = if last - first.year > 60 { 25 } else { 10 };
    let shown = standings.iter().filter(|own| (own.year - first.year) % every == 0 || own.year == last);
    document.heading("The populations side by side");
    let told = crossings.iter().take(MOST_CROSSINGS).map(|each| {
        let measure = if each.measure == "ex" { "life expectancy" } else { "e†" };
        format!("“{}” passes “{}” in {measure} in {}", each.above, each.below, each.year)
    });
    document.text(match list(told) {
        none if none.is_empty() => "None passes another in life expectancy or in e†.".to_owned(),
        some => format!("{some}."),
    });
    let text = |Bounded { value, low, high }| {
        format!("{} ({} to {})", fixed(value, 2), fixed(low, 2), fixed(high, 2))
    };
    type WithGap = fn(&Standing) -> [Bounded; 2];
    let measures: [(_, WithGap); 2] =
        [("Life expectancy", |own| [own.ex, own.ex_gap]), ("e†", |own| [own.e_dagger, own.e_dagger_gap])];
    for (heading, of) in measures {
        let gap = |own: &Standing| if own.group == first.group { String::new() } else { text(of(own)[1]) };
        document.table(Table(vec![
            Column::figures("Year", shown.clone().map(|own| own.year.to_string())),
            Column::text("Population", shown.clone().map(|own| own.group.clone())),
            Column::figures(heading, shown.clone().map(|own| text(of(own)[0]))),
            Column::figures(format!("Gap from {}", first.group), shown.clone().map(gap)),
        ]));
    }
    document.draw(charts::gaps(gaps));
    document.field("groups", standings);
    document.field("crossings", crossings);
}
