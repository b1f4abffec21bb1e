//! The number types that the one set of pension rules runs on, and values indexed by age.
//!
//! Plain `f64` gives a projection, [`Dual`] its exact derivatives and [`Batch`] several random paths.

/// Implements an operator from its rule.
macro_rules! operator {
    ($type:ty, $trait:ident<$other:ty>, $method:ident, |$a:ident, $b:ident| $rule:expr) => {
        impl $trait<$other> for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                $rule
            }
        }
    };
}

mod batch;
mod by_age;
mod dual;
mod kernels;
pub mod words;

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

pub use batch::Batch;
pub use by_age::{Age, ByAge, MAX_AGE};
pub use dual::Dual;
pub(crate) use kernels::each_age;

/// A calendar year.
pub type Year = i32;

/// What the ledger needs from an amount of money.
pub trait Number:
    Copy
    + Debug
    + Send
    + Sync
    + From<f64>
    + AddAssign
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// `then` where `self` is above `other`, else `otherwise`.
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self;

    /// Whether it is certain that `self` is not above `other`, so that work on the excess can be skipped.
    fn is_at_most(self, other: Self) -> bool;

    /// Whether this is one number, so that vector instructions should take several ages at once.
    const IS_SCALAR: bool = false;

    /// Placed in a loop over ages, this stops the compiler from vectorising across the ages a type
    /// that is a vector already, which it would do by transposing every value.
    #[inline(always)]
    fn keep_lanes() {}

    #[inline(always)]
    fn zero() -> Self {
        Self::from(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::from(1.0)
    }

    /// One minus this number.
    #[inline(always)]
    fn complement(self) -> Self {
        Self::one() - self
    }

    #[inline(always)]
    fn at_least(self, floor: Self) -> Self {
        floor.if_above(self, floor, self)
    }

    #[inline(always)]
    fn at_most(self, ceiling: Self) -> Self {
        self.if_above(ceiling, ceiling, self)
    }

    /// This number over `whole`, or zero when there is no whole.
    #[inline(always)]
    fn share_of(self, whole: Self) -> Self {
        whole.if_above(Self::zero(), self / whole, Self::zero())
    }

    /// This number over `whole`, or NaN when there is no whole. As a floor or a ceiling, NaN has no effect.
    fn over(self, whole: Self) -> Self {
        whole.if_above(Self::zero(), self / whole, Self::from(f64::NAN))
    }
}

impl Number for f64 {
    const IS_SCALAR: bool = true;

    #[inline(always)]
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self > other { then } else { otherwise }
    }

    #[inline(always)]
    fn is_at_most(self, other: Self) -> bool {
        self <= other
    }
}

/// Head counts, probabilities and rates: one number, with or without its slopes, or one for each of several random paths.
pub trait Lanewise: Number {
    /// Applies a function, given with its derivative.
    fn map(self, convert: impl Fn(f64) -> f64, slope: impl Fn(f64) -> f64) -> Self;

    /// The least and the greatest of its values.
    fn bounds(self) -> (f64, f64);
}

impl Lanewise for f64 {
    #[inline(always)]
    fn map(self, convert: impl Fn(f64) -> f64, _: impl Fn(f64) -> f64) -> Self {
        convert(self)
    }

    fn bounds(self) -> (f64, f64) {
        (self, self)
    }
}

/// An amount of money that head counts, probabilities and rates of type `P` can scale.
pub trait Money<P>: Number {
    fn of(value: P) -> Self;
    fn times(self, factor: P) -> Self;
}

impl<P: Number> Money<P> for P {
    #[inline(always)]
    fn of(value: P) -> Self {
        value
    }

    #[inline(always)]
    fn times(self, factor: P) -> Self {
        self * factor
    }
}

/// The sum of `values`.
#[inline(always)]
pub fn sum<N: Number>(values: impl IntoIterator<Item = N>) -> N {
    let mut total = N::zero();
    for value in values {
        total += value;
    }
    total
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
static AVX2: std::sync::LazyLock<Option<fearless_simd::Avx2>> =
    std::sync::LazyLock::new(|| fearless_simd::Level::new().as_avx2());

/// Runs `work` with AVX2 instructions if this processor has them.
///
/// Only code inlined into `work` gains, hence `#[inline(always)]` on all that a kernel calls. The
/// compiler neither fuses nor reorders operations, so the choice changes no result.
#[inline(always)]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = *AVX2 {
        return fearless_simd::Simd::vectorize(avx2, work);
    }
    work()
}

/// The dot product, over the shorter length.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
