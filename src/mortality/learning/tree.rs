//! One regression tree on features that are small whole numbers, grown by weighted least squares.

use rand::Rng;
use rand::seq::SliceRandom;

pub type Features = [u16; 4];

#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub features: Features,
    pub target: f64,
    pub weight: f64,
}

/// How far a tree may grow.
#[derive(Debug, Clone, Copy)]
pub struct Growth {
    pub depth: usize,
    pub fewest_in_leaf: usize,
    /// How many of the features that vary are tried at each split, chosen at random.
    pub features_tried: usize,
    /// A branch is pruned unless it lowers the sum of squares by this much for each of its splits.
    pub least_gain: f64,
}

#[derive(Debug)]
pub enum Tree {
    Leaf(f64),
    /// The feature, the highest value that goes to the first side, and both sides.
    Split(usize, u16, Box<[Tree; 2]>),
}

/// Some samples' number, weight and weighted target.
#[derive(Debug, Clone, Copy, Default)]
struct Sums(usize, f64, f64);

impl Sums {
    fn of(sample: &Sample) -> Self {
        Self(1, sample.weight, sample.weight * sample.target)
    }

    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1, self.2 + other.2)
    }

    /// By how much their mean lowers the sum of squares.
    fn explained(self) -> f64 {
        self.2 * self.2 / self.1
    }
}

impl Tree {
    /// There must be a sample, and every weight must be above 0.
    pub fn grow(samples: &mut [Sample], growth: Growth, random: &mut impl Rng) -> Self {
        Self::branch(samples, growth, random, &mut Vec::new()).0
    }

    /// Also gives its gain, less the least that its splits had to gain.
    fn branch(
        samples: &mut [Sample],
        growth: Growth,
        random: &mut impl Rng,
        bins: &mut Vec<Sums>,
    ) -> (Self, f64) {
        let all = samples.iter().map(Sums::of).fold(Sums::default(), Sums::plus);
        let leaf = (Self::Leaf(all.2 / all.1), 0.0);
        if growth.depth == 0 || samples.len() < 2 * growth.fewest_in_leaf {
            return leaf;
        }
        let mut features = [0, 1, 2, 3];
        features.shuffle(random);
        let splits =
            features.into_iter().filter_map(|feature| best_split(samples, feature, all, growth, bins));
        let Some((gain, feature, highest)) =
            splits.take(growth.features_tried).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return leaf;
        };
        let mut below = 0;
        for position in 0..samples.len() {
            let is_below = samples[position].features[feature] <= highest;
            samples.swap(below, position);
            below += usize::from(is_below);
        }
        let deeper = Growth { depth: growth.depth - 1, ..growth };
        let [(first, first_gain), (second, second_gain)] =
            <[_; 2]>::from(samples.split_at_mut(below)).map(|side| Self::branch(side, deeper, random, bins));
        match gain - growth.least_gain + first_gain + second_gain {
            net if net > 0.0 => (Self::Split(feature, highest, Box::new([first, second])), net),
            _ => leaf,
        }
    }

    pub fn predict(&self, features: Features) -> f64 {
        match self {
            Self::Leaf(value) => *value,
            Self::Split(feature, highest, sides) => {
                sides[usize::from(features[*feature] > *highest)].predict(features)
            }
        }
    }
}

/// The gain, the feature and the highest value of the first side; `None` if no split leaves enough on both.
fn best_split(
    samples: &[Sample],
    feature: usize,
    all: Sums,
    growth: Growth,
    bins: &mut Vec<Sums>,
) -> Option<(f64, usize, u16)> {
    let values = samples.iter().map(|sample| sample.features[feature]);
    let (lowest, highest) =
        values.fold((u16::MAX, 0), |(low, high), value| (low.min(value), high.max(value)));
    bins.clear();
    bins.resize(usize::from(highest - lowest) + 1, Sums::default());
    for sample in samples {
        let bin = &mut bins[usize::from(sample.features[feature] - lowest)];
        *bin = bin.plus(Sums::of(sample));
    }
    let mut first = Sums::default();
    let splits =
        (lowest..highest).zip(bins.iter()).filter(|(_, bin)| bin.0 > 0).filter_map(|(value, bin)| {
            first = first.plus(*bin);
            let second = Sums(all.0 - first.0, all.1 - first.1, all.2 - first.2);
            (first.0.min(second.0) >= growth.fewest_in_leaf && second.1 > 0.0)
                .then(|| (first.explained() + second.explained() - all.explained(), feature, value))
        });
    splits.max_by(|a, b| a.0.total_cmp(&b.0))
}
