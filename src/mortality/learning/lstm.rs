//! A long short-term memory: one layer that reads a short series, and a linear output.

use super::network::Network;
use crate::number::dot;

const CELLS: usize = 6;
/// Each gate of each cell has a weight for every cell's last output, then for the input, then a bias.
const FAN: usize = CELLS + 2;
/// The gates are in the order input, forget, candidate, output.
const GATES: usize = 4 * CELLS;

pub struct Lstm;

impl Lstm {
    pub const LAGS: usize = 5;
}

/// What one step leaves for the way back.
#[derive(Clone, Copy, Default)]
struct Step {
    read: [f64; FAN],
    gates: [[f64; CELLS]; 4],
    before: [f64; CELLS],
    squashed: [f64; CELLS],
}

impl Network for Lstm {
    const WEIGHTS: usize = GATES * FAN + CELLS;
    const STEPS: usize = 600;
    const DECAY: f64 = 0.003;

    fn run(weights: &[f64], inputs: &[f64], gradient: Option<(&mut [f64], f64)>) -> f64 {
        let (of_gates, of_output) = weights.split_at(GATES * FAN);
        let (mut hidden, mut state) = ([0.0; CELLS], [0.0; CELLS]);
        let mut steps = [Step::default(); Self::LAGS];
        for (step, input) in steps.iter_mut().zip(inputs) {
            step.read[..CELLS].copy_from_slice(&hidden);
            step.read[CELLS..].copy_from_slice(&[*input, 1.0]);
            for (gate, own) in of_gates.chunks(FAN).enumerate() {
                let sum = dot(own, &step.read);
                step.gates[gate / CELLS][gate % CELLS] =
                    if gate / CELLS == 2 { sum.tanh() } else { 1.0 / (1.0 + (-sum).exp()) };
            }
            let [enter, keep, candidate, show] = step.gates;
            step.before = state;
            for cell in 0..CELLS {
                state[cell] = keep[cell] * state[cell] + enter[cell] * candidate[cell];
                step.squashed[cell] = state[cell].tanh();
                hidden[cell] = show[cell] * step.squashed[cell];
            }
        }
        let output = dot(of_output, &hidden);
        if let Some((gradient, target)) = gradient {
            let (to_gates, to_output) = gradient.split_at_mut(GATES * FAN);
            to_output.iter_mut().zip(hidden).for_each(|(slope, hidden)| *slope += (output - target) * hidden);
            go_back(
                &steps,
                of_gates,
                std::array::from_fn(|cell| (output - target) * of_output[cell]),
                to_gates,
            );
        }
        output
    }
}

/// Carries the slopes along the last outputs back through the `steps`, into the gates' `gradient`.
fn go_back(steps: &[Step], weights: &[f64], mut by_hidden: [f64; CELLS], gradient: &mut [f64]) {
    let mut by_state = [0.0; CELLS];
    for Step { read, gates, before, squashed } in steps.iter().rev() {
        let mut by_read = [0.0; FAN];
        for cell in 0..CELLS {
            let [enter, keep, candidate, show] = gates.map(|gate| gate[cell]);
            let state = by_state[cell] + by_hidden[cell] * show * (1.0 - squashed[cell].powi(2));
            let by_sum = [
                state * candidate * enter * (1.0 - enter),
                state * before[cell] * keep * (1.0 - keep),
                state * enter * (1.0 - candidate * candidate),
                by_hidden[cell] * squashed[cell] * show * (1.0 - show),
            ];
            by_state[cell] = state * keep;
            for (gate, slope) in by_sum.into_iter().enumerate() {
                let first = (gate * CELLS + cell) * FAN;
                for at in 0..FAN {
                    gradient[first + at] += slope * read[at];
                    by_read[at] += slope * weights[first + at];
                }
            }
        }
        by_hidden.copy_from_slice(&by_read[..CELLS]);
    }
}
