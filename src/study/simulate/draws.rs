//! Random numbers. Each source of chance on each path has a stream of its own, so a path depends
//! only on the seed and its number, and scenarios share the draws of the sources that they share.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

use crate::number::Batch;

/// What a stream is for.
#[derive(Debug, Clone, Copy)]
pub enum Chance {
    /// One of the four economic variables.
    Economy(usize),
    /// Fertility, or migration.
    Demography(usize),
    Recessions,
    Pandemics,
    /// The yearly shocks of the mortality index with this number, and the error in its trend.
    Index(usize),
    Trend(usize),
    Cohorts(usize),
}

/// The seed, and the first of a batch of paths.
#[derive(Debug, Clone, Copy)]
pub struct Paths {
    pub seed: u64,
    pub first: usize,
}

/// One stream for each path of a batch.
#[derive(Debug, Clone)]
pub struct Draws([Xoshiro256PlusPlus; Batch::LANES]);

impl Draws {
    pub fn new(Paths { seed, first }: Paths, chance: Chance) -> Self {
        let stream = match chance {
            Chance::Economy(variable) => variable,
            Chance::Demography(variable) => (1 << 20) + variable,
            Chance::Recessions => 4,
            Chance::Pandemics => 5,
            Chance::Index(number) => 6 + 3 * number,
            Chance::Trend(number) => 7 + 3 * number,
            Chance::Cohorts(number) => 8 + 3 * number,
        };
        let scrambled = |number: u64| SplitMix64::seed_from_u64(number).random::<u64>();
        let base = scrambled(scrambled(seed) ^ stream as u64);
        Self(std::array::from_fn(|lane| {
            Xoshiro256PlusPlus::seed_from_u64(scrambled(base ^ (first + lane) as u64))
        }))
    }

    pub fn normal(&mut self) -> Batch {
        Batch(self.0.each_mut().map(|stream| stream.sample(StandardNormal)))
    }

    /// 1 with the given probability, else 0.
    pub fn happens(&mut self, probability: f64) -> Batch {
        Batch(self.0.each_mut().map(|stream| f64::from(stream.random::<f64>() < probability)))
    }
}
