//! The value of one key at which a metric reaches a target.
//!
//! The search walks outward from the present value until the metric crosses the target, and then
//! closes in. So where there are several answers it finds the nearest.

use std::ops::RangeInclusive;

use super::compare::mismatches;
use super::{Discounting, Metric, Variants};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::number::words::{plain, significant};
use crate::scenario::{NumericKey, Scenario};
use crate::scheme::Projection;

/// The metric must come this close to the target, relative to how far it ranges near there.
const HIT: f64 = 1e-7;
/// Each step outward is this many times the last.
const STRIDE: f64 = 1.7;
const MOST_STEPS: usize = 200;
/// The edge of the valid values is found to a billionth of a step.
const EDGE_STEPS: usize = 30;

/// An answer, with the scenario and results that it gives.
#[derive(Debug)]
pub struct Solution {
    pub key: String,
    /// The name of the figure that was brought to the target.
    pub metric: String,
    pub target: f64,
    pub value: f64,
    /// False when the key takes whole numbers and this is the first to pass the target.
    pub is_exact: bool,
    pub scenario: Scenario,
    pub projection: Projection,
    pub warnings: Vec<Diagnostic>,
}

/// A value of the key, and how far the metric then lies above the target.
type Point = (f64, f64);

/// A figure of a projection, and the value that it is to reach.
pub struct Goal<'a> {
    pub name: String,
    pub target: f64,
    pub of: &'a (dyn Fn(&Projection) -> Option<f64> + Sync),
}

pub fn solve(
    variants: &Variants<'_>,
    key: &str,
    metric: &Metric,
    target: f64,
    between: Option<RangeInclusive<f64>>,
) -> Result<Solution> {
    let goal = Goal { name: metric.to_string(), target, of: &|projection| metric.of(projection) };
    let mut solution = search(variants, key, &goal, between)?;
    solution.warnings.extend(solution.projection.summary.hidden_cost(&variants.before.summary));
    solution
        .warnings
        .extend(variants.discounting.differs_in(&solution.projection).then(Discounting::warning));
    Ok(solution)
}

/// The value of `metric` in another scenario, discounted as the variants are, with any doubt about it.
pub fn target_from(
    other: Scenario,
    metric: &Metric,
    variants: &Variants<'_>,
) -> Result<(f64, Vec<Diagnostic>)> {
    let other = variants.discounting.applied_to(other);
    let projection = super::project(&other)?;
    let missing = || Diagnostic::new(format!("`{metric}` has no value in {}", other.name));
    let mut doubts = mismatches([variants.base, &other]);
    doubts.extend(variants.discounting.differs_in(&projection).then(Discounting::warning));
    Ok((metric.of(&projection).ok_or_else(missing)?, doubts))
}

pub(super) fn search(
    variants: &Variants<'_>,
    key: &str,
    &Goal { name: ref metric, target, of }: &Goal<'_>,
    between: Option<RangeInclusive<f64>>,
) -> Result<Solution> {
    let NumericKey { range, is_whole, present, .. } = NumericKey::find(key, variants.base)?;
    let (low, high) = between.map_or((*range.start(), *range.end()), |asked| {
        (asked.start().max(*range.start()), asked.end().min(*range.end()))
    });
    let outcome = |value: f64| {
        let scenario = variants.with(&[(key, format!("{value:?}"))])?;
        super::project(&scenario).map(|projection| (scenario, projection))
    };
    let tidy = |value: f64| if is_whole { value.round() } else { value };
    let point = |value: f64| Some((tidy(value), of(&outcome(tidy(value)).ok()?.1)? - target));

    let start = present.max(low).min(high);
    let first_step = if is_whole {
        1.0
    } else {
        ((high - low) / 200.0).min((start.abs() / 20.0).max(if high - low > 5.0 { 0.05 } else { 0.002 }))
    };
    let (near, far) = match bracket(start, first_step, (low, high), point) {
        Ok(bracket) => bracket,
        Err(tried) if tried.is_empty() => {
            return Err(outcome(start).err().unwrap_or_else(|| {
                no_solution(format!("`{metric}` has no value in this scenario"), &[], key, target)
            }));
        }
        Err(tried)
            if metric.split('@').next().is_some_and(|field| field.ends_with("ratio"))
                && tried.iter().all(|(_, gap)| gap + target < target / 20.0)
                && target > 2.0 =>
        {
            let problem =
                Diagnostic::new(format!("no value of `{key}` brings `{metric}` near {}", plain(target)));
            return Err(Error::new(
                ErrorKind::NoSolution,
                problem.help(format!("did you mean {}%?", plain(target))),
            ));
        }
        Err(tried) => return Err(unreached(key, metric, target, &tried)),
    };
    let scale = near.1.abs().max(far.1.abs());
    let (near, far) = close_in(near, far, point);
    let far = if is_whole { far } else { first_hit(near, far, 1e-12 * scale, point) };
    let best = if near.1.abs() < far.1.abs() { near } else { far };
    let is_exact = best.1.abs() <= HIT * scale.max(1.0);
    if !is_exact && !is_whole {
        return Err(no_solution(
            format!("`{metric}` jumps past {} without reaching it", plain(target)),
            &[near, far],
            key,
            target,
        ));
    }
    let value = if is_exact { best.0 } else { far.0 };
    let (scenario, projection) = outcome(value)?;
    let (key, metric) = (key.to_owned(), metric.clone());
    Ok(Solution { key, metric, target, value, is_exact, scenario, projection, warnings: Vec::new() })
}

/// Two neighbouring points on either side of the target, the one nearer to `start` first, or else
/// every point tried.
fn bracket(
    start: f64,
    mut step: f64,
    (low, high): (f64, f64),
    point: impl Fn(f64) -> Option<Point>,
) -> Result<(Point, Point), Vec<Point>> {
    let mut tried: Vec<Point> = point(start).into_iter().collect();
    if let Some(hit) = tried.first().filter(|(_, gap)| *gap == 0.0) {
        return Ok((*hit, *hit));
    }
    let mut sides = [1.0, -1.0].map(|sign| (sign, start, !tried.is_empty(), tried.first().copied()));
    for _ in 0..MOST_STEPS {
        for (sign, reached, is_valid, last) in &mut sides {
            let value = (start + *sign * step).max(low).min(high);
            let from = std::mem::replace(reached, value);
            if from == value {
                continue;
            }
            let found = point(value);
            let was_valid = std::mem::replace(is_valid, found.is_some());
            let next = match (found, *last) {
                // The walk has just left the valid values, and the target may lie short of their edge.
                (None, Some(valid)) if was_valid => back_off(valid, value, &point),
                (None, _) => continue,
                // Or it has just come to them.
                (Some(valid), None) => {
                    *last = Some(back_off(valid, from, &point));
                    valid
                }
                (Some(next), _) => next,
            };
            if let Some(before) = last.replace(next).filter(|before| before.1 * next.1 <= 0.0) {
                return Ok((before, next));
            }
            tried.push(next);
        }
        step *= STRIDE;
    }
    Err(tried)
}

/// Bisects from a `valid` point towards an `invalid` value, until the target is passed or the edge is met.
fn back_off(mut valid: Point, mut invalid: f64, point: impl Fn(f64) -> Option<Point>) -> Point {
    for _ in 0..EDGE_STEPS {
        let middle = (valid.0 + invalid) / 2.0;
        match point(middle) {
            Some(next)
                if next.1 * valid.1 <= 0.0 || next.0 == valid.0 && (invalid - valid.0).abs() <= 1.0 =>
            {
                return next;
            }
            Some(next) if next.0 != valid.0 => valid = next,
            _ => invalid = middle,
        }
    }
    valid
}

/// Narrows a bracket by secant steps, with every third a bisection, until nothing lies between.
fn close_in(mut near: Point, mut far: Point, point: impl Fn(f64) -> Option<Point>) -> (Point, Point) {
    let settled = 1e-14 * near.1.abs().max(far.1.abs());
    for step in 0..MOST_STEPS {
        let is_new = |(value, _): &Point| (value - near.0) * (far.0 - value) > 0.0;
        let secant = || point(near.0 + (far.0 - near.0) * near.1 / (near.1 - far.1)).filter(is_new);
        let next =
            || (step % 3 < 2).then(secant).flatten().or_else(|| point((near.0 + far.0) / 2.0).filter(is_new));
        match (near.1.abs().min(far.1.abs()) > settled).then(next).flatten() {
            Some(next) if next.1 * near.1 > 0.0 => near = next,
            Some(next) => far = next,
            None => break,
        }
    }
    (near, far)
}

/// Where the metric stays at the target over a range of values, the end of it that is nearest to `missed`.
fn first_hit(mut missed: Point, mut hit: Point, noise: f64, point: impl Fn(f64) -> Option<Point>) -> Point {
    let is_hit = |point: &Point| point.1.abs() <= noise;
    if is_hit(&missed) || !is_hit(&hit) {
        return hit;
    }
    for step in 0..EDGE_STEPS {
        // One short step back shows that the answer is a single value, as most are.
        match point(hit.0 + (missed.0 - hit.0) * if step == 0 { 1e-6 } else { 0.5 }) {
            Some(next) if is_hit(&next) => hit = next,
            Some(next) if step > 0 => missed = next,
            _ => break,
        }
    }
    hit
}

fn unreached(key: &str, metric: &str, target: f64, tried: &[Point]) -> Error {
    let (low, high) =
        tried.iter().fold((f64::MAX, f64::MIN), |(low, high), (value, _)| (value.min(low), value.max(high)));
    let mut nearest = tried.to_vec();
    nearest.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    nearest.truncate(2);
    no_solution(
        format!(
            "no value of `{key}` from {} to {} brings `{metric}` to {}",
            plain(low),
            plain(high),
            plain(target)
        ),
        &nearest,
        key,
        target,
    )
}

fn no_solution(message: String, nearest: &[Point], key: &str, target: f64) -> Error {
    let short = |value: f64| plain(significant(value, 6));
    let values: Vec<String> = nearest
        .iter()
        .map(|(value, gap)| format!("{} at {key}={}", short(gap + target), short(*value)))
        .collect();
    let problem = Diagnostic::new(message);
    Error::new(
        ErrorKind::NoSolution,
        if values.is_empty() {
            problem
        } else {
            problem.help(format!("the nearest values are {}", values.join(" and ")))
        },
    )
}
