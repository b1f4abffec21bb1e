//! One number for each of several random paths, which move through the ledger together.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use super::{ByAge, Lanewise, Number};

const LANES: usize = 16;

/// The values of [`Batch::LANES`] paths. No operation mixes one lane with another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(64))]
pub struct Batch(pub [f64; LANES]);

impl Batch {
    pub const LANES: usize = LANES;

    /// `self`·`factor` + `term`, rounded once, which gives the same bits on every processor.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |lane| self.0[lane].mul_add(factor.0[lane], term.0[lane]),
        )
    }

    #[inline(always)]
    pub fn from_fn(value: impl Fn(usize) -> f64) -> Self {
        let mut batch = Self::zero();
        for lane in 0..LANES {
            batch.0[lane] = value(lane);
        }
        batch
    }
}

impl ByAge<Batch> {
    /// One path's values.
    pub fn lane(&self, lane: usize) -> ByAge<f64> {
        ByAge::new(self.first_age(), self.rows().iter().map(|each| each.0[lane]).collect())
    }
}

impl From<f64> for Batch {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value; LANES])
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident),*) => {$(
        operator!(Batch, $trait<Batch>, $method, |a, b| Batch::from_fn(#[inline(always)] |lane| a.0[lane].$method(b.0[lane])));
        operator!(Batch, $trait<f64>, $method, |a, b| a.$method(Batch::from(b)));
    )*};
}

lanewise!(Add add, Sub sub, Mul mul, Div div);

impl AddAssign for Batch {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Number for Batch {
    /// Looking at every lane would take as long as the work.
    #[inline(always)]
    fn is_at_most(self, _: Self) -> bool {
        false
    }

    #[inline(always)]
    fn keep_lanes() {
        std::hint::black_box(());
    }

    #[inline(always)]
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self::from_fn(
            #[inline(always)]
            |lane| self.0[lane].if_above(other.0[lane], then.0[lane], otherwise.0[lane]),
        )
    }
}

impl Lanewise for Batch {
    #[inline(always)]
    fn map(self, convert: impl Fn(f64) -> f64, _: impl Fn(f64) -> f64) -> Self {
        Self::from_fn(|lane| convert(self.0[lane]))
    }

    fn bounds(self) -> (f64, f64) {
        self.0
            .into_iter()
            .fold((self.0[0], self.0[0]), |(least, most), value| (value.min(least), value.max(most)))
    }
}
