//! The populations of a coherent forecast, with their intervals.

use indexmap::IndexSet;

use crate::mortality::{Bounded, Gaps, Standing};
use crate::report::drawing::{Axis, Band, Chart, Kind, Line, Lines};

pub fn gaps(Gaps { standings, .. }: &Gaps) -> Vec<Chart> {
    let groups: IndexSet<&str> = standings.iter().map(|own| own.group.as_str()).collect();
    let chart = |title: String, of: fn(&Standing) -> Bounded| {
        let mut lines = Lines::over_years(Axis::Number, Vec::new());
        for group in &groups {
            let own =
                standings.iter().filter(|own| own.group == *group).map(|own| (f64::from(own.year), of(own)));
            lines.lines.push(Line::new(*group, own.clone().map(|(year, at)| (year, at.value))));
            lines.bands.push(Band {
                name: String::new(),
                points: own.map(|(year, at)| (year, at.low, at.high)).collect(),
            });
        }
        Chart::new(title, "Years, with their intervals", Kind::Lines(lines))
    };
    vec![
        chart("Life expectancy of each population".to_owned(), |own| own.ex),
        chart(format!("Gap in life expectancy from {}", groups[0]), |own| own.ex_gap),
        chart(format!("Gap in e† from {}", groups[0]), |own| own.e_dagger_gap),
    ]
}
