//! Searches from more than one start, since the problem is not convex.
//!
//! About one problem in a hundred has a second local optimum a little below the one that lies
//! downhill from neutral levers. The two starts here found nearly all of those in random trials.

use super::bound::Bound;
use super::problem::Problem;
use super::search::{Ending, Found, Goal, search};
use crate::scenario::Lever;

/// With more variables than this, a search takes too long to repeat for so small a chance.
const MOST_VARIABLES: usize = 150;
/// The levers that each further start puts at their highest. The others are at their lowest.
const RAISED: [&[Lever]; 2] = [&[Lever::Return], &Lever::ALL];
/// A penalty must be lower by this share to displace the plan found from neutral levers.
const BETTER: f64 = 1e-7;

/// The best of the searches, or just the first if `bound` shows that it cannot be beaten.
pub fn best_search(problem: &Problem<'_>, bound: Bound) -> Found {
    let layout = &problem.layout;
    let penalty = |found: &Found| match found.ending {
        Ending::Optimal => problem.penalty(&problem.readings(&found.path)),
        Ending::Infeasible | Ending::OutOfRounds => f64::INFINITY,
    };
    let beats = |other: f64, found: &Found| other + BETTER * (1.0 + other) < penalty(found);
    let first = search(problem, &layout.neutral(), Goal::LeastPenalty);
    let has_room = match bound {
        Bound::AtLeast(bound) => beats(bound, &first),
        Bound::Infeasible => false,
        Bound::Unknown => true,
    };
    if !has_room || layout.len() > MOST_VARIABLES {
        return first;
    }
    let mut starts = Vec::from(RAISED.map(|raised| {
        layout.nearest_allowed(|variable| {
            if raised.contains(&layout.lever(variable)) { f64::INFINITY } else { f64::NEG_INFINITY }
        })
    }));
    starts.extend(layout.moves_people().then(|| {
        layout.nearest_allowed(|variable| match layout.lever(variable) {
            Lever::Retirement => f64::INFINITY,
            other => other.neutral(),
        })
    }));
    starts.dedup();
    let others: Vec<Found> =
        crate::parallel::map_each(&starts, |start| search(problem, start, Goal::LeastPenalty));
    others.into_iter().fold(first, |best, other| if beats(penalty(&other), &best) { other } else { best })
}
