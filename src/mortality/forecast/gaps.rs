//! Populations side by side: their life expectancy and e†, their gaps from the first, and where they cross.

use serde::Serialize;

use super::li_lee::Coherent;
use super::reach;
use crate::mortality::closure::closed;
use crate::mortality::{LifeTable, Link};
use crate::number::{Age, ByAge, Year};

/// A measure in one year, and how far each independent shock moves it.
#[derive(Clone)]
struct Uncertain(f64, Vec<f64>);

/// A value with its interval.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Bounded {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Uncertain {
    fn less(&self, other: &Self) -> Self {
        Self(self.0 - other.0, self.1.iter().zip(&other.1).map(|(own, theirs)| own - theirs).collect())
    }

    fn bounded(&self, reach: f64) -> Bounded {
        let half = reach * self.1.iter().map(|part| part * part).sum::<f64>().sqrt();
        Bounded { value: self.0, low: self.0 - half, high: self.0 + half }
    }
}

/// One population in one year. The gaps are from the first population.
#[derive(Debug, Clone, Serialize)]
pub struct Standing {
    pub year: Year,
    pub group: String,
    pub ex: Bounded,
    pub e_dagger: Bounded,
    pub ex_gap: Bounded,
    pub e_dagger_gap: Bounded,
}

/// The year in which one population's measure passes another's.
#[derive(Debug, Clone, Serialize)]
pub struct Crossing {
    pub year: Year,
    pub measure: &'static str,
    pub above: String,
    pub below: String,
}

/// Every population in every year from the jump-off.
#[derive(Debug, Clone)]
pub struct Gaps {
    pub standings: Vec<Standing>,
    pub crossings: Vec<Crossing>,
}

impl Coherent {
    /// At `age`, with intervals of this `confidence` from the measures' slopes along each shock.
    pub fn gaps(&self, age: Age, confidence: f64) -> Gaps {
        let (first, reach) = (&self.forecasts[0], reach(confidence));
        let mut standings = Vec::new();
        for year in first.jump_off..=*first.years().end() {
            let central = self.forecasts.iter().map(|own| &own.central[(year - first.first_year) as usize]);
            let all: Vec<_> =
                central.zip(self.shifts(year)).map(|(own, shifts)| measures(own, &shifts, age)).collect();
            standings.extend(self.names.iter().zip(&all).map(|(name, [ex, e_dagger])| Standing {
                year,
                group: name.clone(),
                ex: ex.bounded(reach),
                e_dagger: e_dagger.bounded(reach),
                ex_gap: ex.less(&all[0][0]).bounded(reach),
                e_dagger_gap: e_dagger.less(&all[0][1]).bounded(reach),
            }));
        }
        Gaps { crossings: crossings(&Vec::from_iter(standings.chunks(self.names.len()))), standings }
    }
}

/// Life expectancy, and e†.
fn measures(central: &ByAge<f64>, shifts: &[ByAge<f64>], age: Age) -> [Uncertain; 2] {
    let at = |shift: &ByAge<f64>, times: f64| {
        let moved = ByAge::from_fn(central.ages(), |age| central[age] + times * shift[age]);
        let table = LifeTable::new(&closed(&moved, Link::Log).map(|rate| Link::Log.probability(rate)));
        [table.expectancy(age), table.e_dagger(age)]
    };
    let ends: Vec<_> = shifts.iter().map(|shift| (at(shift, -1.0), at(shift, 1.0))).collect();
    let values = at(central, 0.0);
    [0, 1].map(|own| {
        Uncertain(values[own], ends.iter().map(|(down, up)| (up[own] - down[own]) / 2.0).collect())
    })
}

fn crossings(years: &[&[Standing]]) -> Vec<Crossing> {
    type Measure = fn(&Standing) -> f64;
    let measures: [(_, Measure); 2] = [("ex", |own| own.ex.value), ("e_dagger", |own| own.e_dagger.value)];
    let mut found = Vec::new();
    for (pair, (measure, of)) in years.windows(2).flat_map(|pair| measures.map(|measure| (pair, measure))) {
        let each = || pair[0].iter().zip(pair[1]);
        for ((was, is), (other_was, other_is)) in each().flat_map(|own| each().map(move |other| (own, other)))
        {
            if of(was) < of(other_was) && of(is) > of(other_is) {
                found.push(Crossing {
                    year: is.year,
                    measure,
                    above: is.group.clone(),
                    below: other_is.group.clone(),
                });
            }
        }
    }
    found
}
