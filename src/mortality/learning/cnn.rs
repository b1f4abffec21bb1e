//! A convolutional network: one layer of 3 × 3 filters over a window, and a linear output.
//!
//! It has no biases, so a window of noughts gives nought.

use super::network::Network;

const FILTERS: usize = 4;
const SIDE: usize = 3;
const ROWS: usize = Cnn::AGES + 1 - SIDE;
const COLUMNS: usize = Cnn::YEARS + 1 - SIDE;
const MAP: usize = ROWS * COLUMNS;

/// Its inputs are a window of ages by years, age by age.
pub struct Cnn;

impl Cnn {
    pub const AGES: usize = 9;
    pub const YEARS: usize = 10;
}

impl Network for Cnn {
    const WEIGHTS: usize = FILTERS * (SIDE * SIDE + MAP);
    const STEPS: usize = 1500;
    const DECAY: f64 = 0.001;

    fn run(weights: &[f64], inputs: &[f64], gradient: Option<(&mut [f64], f64)>) -> f64 {
        let (filters, of_output) = weights.split_at(FILTERS * SIDE * SIDE);
        let patch = |place: usize| -> [f64; SIDE * SIDE] {
            let corner = place / COLUMNS * Self::YEARS + place % COLUMNS;
            std::array::from_fn(|at| inputs[corner + at / SIDE * Self::YEARS + at % SIDE])
        };
        let mut maps = [0.0; FILTERS * MAP];
        for place in 0..MAP {
            let patch = patch(place);
            for (filter, own) in filters.chunks(SIDE * SIDE).enumerate() {
                let sum: f64 = own.iter().zip(patch).map(|(weight, input)| weight * input).sum();
                // The softsign function, which is bounded like tanh and far quicker.
                maps[filter * MAP + place] = sum / (1.0 + sum.abs());
            }
        }
        let output: f64 = maps.iter().zip(of_output).map(|(value, weight)| value * weight).sum();
        let Some((gradient, target)) = gradient else { return output };
        let (to_filters, to_output) = gradient.split_at_mut(filters.len());
        for place in 0..MAP {
            let patch = patch(place);
            for (filter, slopes) in to_filters.chunks_mut(SIDE * SIDE).enumerate() {
                let at = filter * MAP + place;
                to_output[at] += (output - target) * maps[at];
                let by_sum = (output - target) * of_output[at] * (1.0 - maps[at].abs()).powi(2);
                slopes.iter_mut().zip(patch).for_each(|(slope, input)| *slope += by_sum * input);
            }
        }
        output
    }
}
