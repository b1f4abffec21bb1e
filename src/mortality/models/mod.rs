//! Stochastic mortality models. A model is a link, age terms and constraints; one fitter runs all.

mod classical;
mod fit;
mod link;
mod newton;
mod normal_equations;
mod ranking;
mod residuals;
mod saved;
mod starts;
mod terms;
#[cfg(test)]
mod tests;

pub use fit::Fit;
pub use link::Link;
pub use ranking::{Ranking, rankings};
pub use residuals::Residuals;
pub use terms::{Product, Terms};

use classical::Adjustment;

/// How an index's effect varies with age. x̄ and σ² are the mean and variance of the fitted ages.
#[derive(Debug, Clone, Copy, PartialEq)]
enum AgeShape {
    /// Estimated at each age.
    Free,
    Flat,
    /// x − x̄
    Rising,
    /// x̄ − x
    Falling,
    /// max(0, x̄ − x)
    Young,
    /// (x − x̄)² − σ²
    Curved,
    /// 110 − x
    Fading,
}

use AgeShape::{Curved, Fading, Falling, Flat, Free, Rising, Young};

impl AgeShape {
    fn at(self, age: f64, mean: f64, variance: f64) -> f64 {
        match self {
            Free | Flat => 1.0,
            Rising => age - mean,
            Falling => mean - age,
            Young => (mean - age).max(0.0),
            Curved => (age - mean).powi(2) - variance,
            Fading => 110.0 - age,
        }
    }
}

/// A mortality model.
#[derive(Debug, PartialEq)]
pub struct Model {
    pub name: &'static str,
    pub title: &'static str,
    pub link: Link,
    /// Whether each age has a level of its own.
    has_level: bool,
    period: &'static [AgeShape],
    /// The cohort index's shape, and how many powers of the birth year, from the zeroth, the
    /// other terms can mimic. The index is kept free of those.
    cohort: Option<(AgeShape, usize)>,
    /// `None` for maximum likelihood.
    classical: Option<Adjustment>,
}

const LC: Model = Model {
    name: "lc",
    title: "Lee-Carter",
    link: Link::Log,
    has_level: true,
    period: &[Free],
    cohort: None,
    classical: None,
};
const APC: Model =
    Model { name: "apc", title: "Age-period-cohort", period: &[Flat], cohort: Some((Flat, 2)), ..LC };
const CURRIE: Model =
    Model { name: "currie", title: "Lee-Carter with a cohort effect", cohort: Some((Flat, 1)), ..LC };
const CBD: Model = Model {
    name: "cbd",
    title: "Cairns-Blake-Dowd",
    link: Link::Logit,
    has_level: false,
    period: &[Flat, Rising],
    ..LC
};

#[rustfmt::skip]
pub static MODELS: [Model; 12] = [
    LC,
    APC,
    CURRIE,
    Model { name: "rh", title: "Renshaw-Haberman", cohort: Some((Free, 1)), ..LC },
    Model { name: "plat", title: "Plat", period: &[Flat, Falling, Young], cohort: Some((Flat, 3)), ..LC },
    CBD,
    Model { name: "m6", title: "CBD with a cohort effect", cohort: Some((Flat, 2)), ..CBD },
    Model { name: "m7", title: "CBD with curvature and a cohort effect", period: &[Flat, Rising, Curved], cohort: Some((Flat, 3)), ..CBD },
    Model { name: "m8", title: "CBD with a fading cohort effect", cohort: Some((Fading, 1)), ..CBD },
    Model { name: "lc-svd", title: "Original Lee-Carter", classical: Some(Adjustment::TotalDeaths), ..LC },
    Model { name: "lee-miller", title: "Lee-Miller", classical: Some(Adjustment::LifeExpectancy), ..LC },
    Model { name: "bms", title: "Booth-Maindonald-Smith", classical: Some(Adjustment::DeathsByAge), ..LC },
];

impl Model {
    pub fn lee_carter() -> &'static Self {
        &MODELS[0]
    }

    /// Whether forecasts start from the last observed rates unless told otherwise.
    pub fn starts_from_observed(&self) -> bool {
        self.classical == Some(Adjustment::LifeExpectancy)
    }

    /// The shape of each product of [`Terms`]: the period ones, then the cohort one.
    fn shapes(&self) -> impl Iterator<Item = AgeShape> {
        self.period.iter().copied().chain(self.cohort.map(|(shape, _)| shape))
    }

    /// The directions in which the parameters can move without changing any rate.
    fn constraints(&self) -> usize {
        let scales = self.shapes().filter(|shape| *shape == Free).count();
        let shifts = if self.has_level { self.period.len() } else { 0 };
        scales + shifts + self.cohort.map_or(0, |(_, powers)| powers)
    }
}
