//! The share of each cohort that draws its first pension in a year.
//!
//! A cohort follows its own curve of those still working, which a shift slides along the ages. It
//! never goes back up the curve, so nobody retires twice.

use crate::number::{Age, ByAge, Lanewise, Number, Year, each_age};
use crate::scenario::Group;

/// One group's retirements in one year.
#[derive(Debug, Clone)]
pub struct Retiring<P> {
    /// Of those who reach each age not yet retired, h.
    pub shares: ByAge<P>,
    /// Each cohort's share not yet retired, W, from the age before the first retirements.
    unretired: ByAge<P>,
}

/// The retirement rates before any shift.
#[derive(Clone, Copy)]
struct Plain<'a> {
    group: &'a Group,
}

impl Plain<'_> {
    /// The table's rate, less its decline since the start, and everyone from the maximum age on.
    fn rate(self, age: Age, year: Year) -> f64 {
        let rules = &self.group.retirement;
        if age >= rules.max_age {
            return 1.0;
        }
        (rules.rate(age, self.group.members[age].retirement_rate) * rules.decline_by(year)).min(1.0)
    }

    /// The share still working, Π(1 − rate), of those who meet each age's rate in `year_at` that age.
    fn curve(self, year_at: impl Fn(Age) -> Year) -> ByAge<f64> {
        let first = self.group.ages.retiring.start - 1;
        let mut working = 1.0;
        ByAge::from_fn(first..self.group.retirement.max_age.max(first + 1) + 1, |age| {
            working *= if age > first { 1.0 - self.rate(age, year_at(age)) } else { 1.0 };
            working
        })
    }
}

/// A shift as a mix of shifts by whole years, which joins a curve's ages by straight lines.
struct Slide<P> {
    shift: P,
    weights: Vec<(isize, P)>,
}

impl<P: Lanewise> Slide<P> {
    fn new(shift: P) -> Self {
        let (least, most) = shift.bounds();
        let weight = |whole: isize| {
            let distance = shift - whole as f64;
            (whole, distance.at_least(distance * -1.0).complement().at_least(P::zero()))
        };
        Self { shift, weights: (least.floor() as isize..=most.ceil() as isize).map(weight).collect() }
    }
}

impl<P: Number> Retiring<P> {
    #[inline(always)]
    pub fn unretired(&self, age: Age) -> P {
        self.unretired.get(age).unwrap_or(P::one())
    }
}

impl<P: Lanewise> Retiring<P> {
    /// As they would become if the rates of `year` and `shift` held for good.
    pub fn settled(group: &Group, year: Year, shift: P) -> Self {
        let plain = Plain { group };
        let ages = group.ages.retiring.clone();
        let mut settled =
            Self { unretired: ByAge::zeros(ages.start - 1..ages.end), shares: ByAge::zeros(ages) };
        let slide = Slide::new(shift);
        let curve = plain.curve(|_| year);
        // From the youngest up, each age follows on from this year's share at the age below.
        each_age!(P, age in settled.unretired.ages() => { settled.follow(&curve, &slide, plain, age, year) });
        settled
    }

    /// Moves every cohort into `year`.
    pub fn advance(&mut self, group: &Group, year: Year, shift: P) {
        let plain = Plain { group };
        let rates_change = !group.retirement.rate_decline.is_zero();
        let slide = Slide::new(shift);
        let mut curve = plain.curve(|_| year);
        // From the oldest down, each age follows on from last year's share at the age below.
        each_age!(P, age in self.unretired.ages().rev() => {
            if rates_change {
                curve = plain.curve(|other| year - age as Year + other as Year);
            }
            self.follow(&curve, &slide, plain, age, year);
        });
    }

    /// W(x) = min(W(x − 1), w(x − shift)), and h(x) = 1 − W(x)/W(x − 1).
    #[inline(always)]
    fn follow(&mut self, curve: &ByAge<f64>, slide: &Slide<P>, plain: Plain<'_>, age: Age, year: Year) {
        let mut moved = P::zero();
        let rules = &plain.group.retirement;
        let staying =
            rules.service.as_ref().map(|rule| rule.staying(year - age as Year, year.min(rules.last_change)));
        for (whole, weight) in &slide.weights {
            let unshifted = age.saturating_add_signed(-whole).max(curve.first_age());
            let staying = staying
                .as_ref()
                .filter(|_| unshifted > curve.first_age())
                .map_or(1.0, |share| share(unshifted));
            moved += *weight * (curve.at(unshifted) * staying);
        }
        let before = self.unretired(age.wrapping_sub(1));
        let now = before.at_most(moved);
        self.unretired[age] = now;
        if age == plain.group.members.last_age() {
            self.shares[age] = P::one();
        } else if age >= self.shares.first_age() {
            // A cohort that has all retired can still have late entrants, whom a later age must not hurry.
            let late = P::zero().if_above(slide.shift, P::one(), P::from(plain.rate(age, year)));
            self.shares[age] = before.if_above(P::zero(), (now / before).complement(), late);
        }
    }
}
