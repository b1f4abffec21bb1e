//! One pruned tree, a random forest, and gradient boosting. The sizes follow those of Levantesi and
//! Pizzorusso (2019), but boosting takes a tenth of their trees at ten times their rate.

use rand::RngExt;

use super::stream;
use super::tree::{Features, Growth, Sample, Tree};

/// The share of the whole sum of squares that each split of a single tree must gain.
const COMPLEXITY: f64 = 0.003;
const FOREST_TREES: usize = 200;
/// A forest's trees are grown in this many parts, whose predictions are added up in order.
const PARTS: usize = 20;
const BOOSTED_TREES: usize = 500;
const LEARNING_RATE: f64 = 0.01;

/// A way to learn from trees.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trees {
    Single,
    Forest,
    Boosting,
}

impl Trees {
    /// Learns from `samples`, of which there is at least one, and predicts at each of the `points`.
    pub fn predict(self, samples: &[Sample], points: &[Features], seed: u64) -> Vec<f64> {
        match self {
            Self::Single => single(samples, points, seed),
            Self::Forest => forest(samples, points, seed),
            Self::Boosting => boosting(samples, points, seed),
        }
    }
}

fn mean(samples: &[Sample]) -> f64 {
    samples.iter().map(|each| each.weight * each.target).sum::<f64>()
        / samples.iter().map(|each| each.weight).sum::<f64>()
}

fn add(totals: &mut [f64], tree: &Tree, points: &[Features], share: f64) {
    totals.iter_mut().zip(points).for_each(|(total, point)| *total += share * tree.predict(*point));
}

fn single(samples: &[Sample], points: &[Features], seed: u64) -> Vec<f64> {
    let centre = mean(samples);
    let squares: f64 = samples.iter().map(|each| each.weight * (each.target - centre).powi(2)).sum();
    let growth = Growth { depth: 30, fewest_in_leaf: 7, features_tried: 4, least_gain: COMPLEXITY * squares };
    let tree = Tree::grow(&mut samples.to_vec(), growth, &mut stream(seed, 0));
    points.iter().map(|point| tree.predict(*point)).collect()
}

/// The mean of deep trees, each on a bootstrap sample.
fn forest(samples: &[Sample], points: &[Features], seed: u64) -> Vec<f64> {
    let growth = Growth { depth: 60, fewest_in_leaf: 5, features_tried: 2, least_gain: 0.0 };
    let parts = crate::parallel::map(PARTS, |part| {
        let (mut random, mut totals) = (stream(seed, part), vec![0.0; points.len()]);
        for _ in 0..FOREST_TREES / PARTS {
            let mut times = vec![0.0; samples.len()];
            (0..samples.len()).for_each(|_| times[random.random_range(0..samples.len())] += 1.0);
            let drawn = samples.iter().zip(times).filter(|(_, times)| *times > 0.0);
            let mut drawn =
                Vec::from_iter(drawn.map(|(each, times)| Sample { weight: each.weight * times, ..*each }));
            add(&mut totals, &Tree::grow(&mut drawn, growth, &mut random), points, 1.0 / FOREST_TREES as f64);
        }
        totals
    });
    (0..points.len()).map(|point| parts.iter().map(|part| part[point]).sum()).collect()
}

/// Shallow trees, each on half of what those before it left unexplained.
fn boosting(samples: &[Sample], points: &[Features], seed: u64) -> Vec<f64> {
    let growth = Growth { depth: 3, fewest_in_leaf: 10, features_tried: 4, least_gain: 0.0 };
    let (centre, mut random) = (mean(samples), stream(seed, 0));
    let mut left =
        Vec::from_iter(samples.iter().map(|each| Sample { target: each.target - centre, ..*each }));
    let mut totals = vec![centre; points.len()];
    for _ in 0..BOOSTED_TREES {
        let mut half = Vec::from_iter(left.iter().copied().filter(|_| random.random()));
        if !half.is_empty() {
            let tree = Tree::grow(&mut half, growth, &mut random);
            left.iter_mut().for_each(|each| each.target -= LEARNING_RATE * tree.predict(each.features));
            add(&mut totals, &tree, points, LEARNING_RATE);
        }
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_learns_a_step_in_two_features() {
        let points = Vec::from_iter((0..40).flat_map(|a| (0..40).map(move |b| [a, b, 0, 0])));
        let truth = |[a, b, ..]: Features| if a < 15 { 1.0 } else { 2.0 + f64::from(b >= 30) };
        let samples =
            Vec::from_iter(points.iter().map(|at| Sample { features: *at, target: truth(*at), weight: 1.0 }));
        // Boosting leaves 0.99 to the power 500 of each step, which is 0.7%.
        for (trees, tolerance) in [(Trees::Single, 1e-12), (Trees::Forest, 1e-12), (Trees::Boosting, 0.01)] {
            let predicted = trees.predict(&samples, &points, 1);
            assert!(
                points.iter().zip(predicted).all(|(at, found)| (found - truth(*at)).abs() < tolerance),
                "{trees:?}"
            );
        }
    }
}
