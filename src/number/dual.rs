//! Forward-mode automatic differentiation: a value with its slopes along several inputs.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use super::{Lanewise, Money, Number};

/// Inputs followed at once. With the value, they fill whole vector registers.
const SLOPES: usize = 15;

/// A value, first, and its derivatives with respect to [`Dual::SLOPES`] inputs.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(align(32))]
pub struct Dual([f64; SLOPES + 1]);

impl Dual {
    pub const SLOPES: usize = SLOPES;

    /// The input numbered `input`, at `value`.
    pub fn variable(value: f64, input: usize) -> Self {
        let mut variable = Self::from(value);
        variable.0[input + 1] = 1.0;
        variable
    }

    #[inline(always)]
    pub fn value(self) -> f64 {
        self.0[0]
    }

    pub fn slopes(&self) -> &[f64] {
        &self.0[1..]
    }

    #[inline(always)]
    fn with_value(mut self, value: f64) -> Self {
        self.0[0] = value;
        self
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for (mine, theirs) in self.0.iter_mut().zip(other.0) {
            *mine = combine(*mine, theirs);
        }
        self
    }
}

impl From<f64> for Dual {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([0.0; SLOPES + 1]).with_value(value)
    }
}

operator!(Dual, Add<Dual>, add, |a, b| a.zip(b, |x, y| x + y));
operator!(Dual, Sub<Dual>, sub, |a, b| a.zip(b, |x, y| x - y));
operator!(Dual, Mul<Dual>, mul, |a, b| (a * b.value() + b * a.value()).with_value(a.value() * b.value()));
operator!(Dual, Div<Dual>, div, |a, b| {
    let quotient = a.value() / b.value();
    ((a - b * quotient) / b.value()).with_value(quotient)
});
operator!(Dual, Add<f64>, add, |a, b| a + Dual::from(b));
operator!(Dual, Sub<f64>, sub, |a, b| a - Dual::from(b));
operator!(Dual, Mul<f64>, mul, |a, b| a.zip(a, |x, _| x * b));
operator!(Dual, Div<f64>, div, |a, b| a.zip(a, |x, _| x / b));

impl AddAssign for Dual {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Number for Dual {
    #[inline(always)]
    fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self.value() > other.value() { then } else { otherwise }
    }

    #[inline(always)]
    fn is_at_most(self, other: Self) -> bool {
        self.value() <= other.value()
    }
}

impl Lanewise for Dual {
    fn map(self, convert: impl Fn(f64) -> f64, slope: impl Fn(f64) -> f64) -> Self {
        (self * slope(self.value())).with_value(convert(self.value()))
    }

    fn bounds(self) -> (f64, f64) {
        (self.value(), self.value())
    }
}

impl Money<f64> for Dual {
    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::from(value)
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * factor
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slopes_follow_the_product_and_quotient_rules() {
        let (x, y) = (Dual::variable(3.0, 0), Dual::variable(2.0, 1));
        let f = (x * x * y + 2.0) / y; // x² + 2/y
        assert_eq!((f.value(), &f.slopes()[..3]), (10.0, &[6.0, -0.5, 0.0][..]));
    }
}
