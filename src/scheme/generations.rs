//! Whose the money is: each generation's people and accounts are taken through the ledger's moves on their own.

use super::baseline::Baseline;
use super::journal::Entry;
use super::posting::Posting;
use super::projection::Projection;
use crate::number::ByAge;
use crate::population::{Event, Price, Stocks, moves};
use crate::scenario::{Group, State};

/// Who someone was in the first year. Surviving spouses go with the member.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Generation {
    Pensioners,
    Members,
    Entrants,
}

/// The present value of what a generation pays and gets after the first year.
#[derive(Debug, Clone, Copy, Default)]
pub struct Account {
    pub contributions: f64,
    pub benefits: f64,
}

/// One generation of one group.
struct Strand {
    generation: Generation,
    people: Stocks<f64>,
    money: Stocks<f64>,
}

impl Baseline<'_> {
    /// The account of one `generation` in a `projection` of this baseline.
    pub fn account_of(&self, generation: Generation, projection: &Projection) -> Account {
        let scenario = self.scenario;
        let mut strands: Vec<Strand> =
            scenario.groups.iter().map(|group| Strand::open(group, generation)).collect();
        let mut account = Account::default();
        self.walk_in_detail(
            |step, _| projection.years[step].factors(),
            |entry| {
                let stage = &self.stages[entry.step];
                for (position, strand) in strands.iter_mut().enumerate().filter(|_| entry.step > 0) {
                    let posting =
                        Posting { scenario, world: scenario, stage, levers: entry.levers, position };
                    account.benefits += stage.terms.discount * strand.pay(&posting, &entry);
                    account.contributions += stage.terms.discount * strand.collect(&posting, &entry);
                }
            },
        );
        account
    }
}

impl Strand {
    fn open(group: &Group, generation: Generation) -> Self {
        let own = |mut stocks: Stocks<f64>| {
            for state in State::ALL {
                if generation
                    != if state.is_pensioner() { Generation::Pensioners } else { Generation::Members }
                {
                    stocks[state].fill(0.0);
                }
            }
            stocks
        };
        Self {
            generation,
            people: own(Stocks::opening(group, |people, _| people)),
            money: own(Stocks::opening(group, |people, each| people * each)),
        }
    }

    /// Makes the year's moves, and returns its benefits.
    fn pay(&mut self, posting: &Posting<'_, f64, f64>, entry: &Entry<'_>) -> f64 {
        let mut benefits = 0.0;
        for step in moves(posting.group()) {
            if let Some(last_year) = entry.last_year.filter(|_| step.event == Event::Survival) {
                // Brackets act on an age's mean pension, and so take the same share of each generation's.
                let whole = &last_year.accounts[posting.position][step.from];
                let (mut left, own) = (whole.clone(), &self.money[step.from]);
                posting.prepare(step.from, &mut left);
                let kept = |age| if whole[age] > 0.0 { own[age] * (left[age] / whole[age]) } else { 0.0 };
                self.money[step.from] = ByAge::from_fn(own.ages(), kept);
            }
            self.people.follow(step, posting.share(step), Price::Par);
            benefits +=
                posting.paid_share(step) * self.money.follow(step, posting.share(step), posting.price(step));
        }
        match self.generation {
            Generation::Pensioners => {}
            Generation::Members => benefits += posting.pay_legacy(&mut self.money[State::Retired]),
            Generation::Entrants => self.people[State::Active].add(&posting.chain().shares.labour.entrants),
        }
        benefits
    }

    /// Credits the year's contributions, and returns all that is paid.
    fn collect(&mut self, posting: &Posting<'_, f64, f64>, entry: &Entry<'_>) -> f64 {
        let (terms, actives) = (&posting.stage.terms, &self.people[State::Active]);
        let wages = ByAge::from_fn(actives.ages(), |age| {
            actives[age] * terms.insured[posting.position][age] * terms.wage_level
        });
        let credited = entry.ledger.flows.contribution_rate
            * entry.ledger.adjustments.credits
            * (1.0 + posting.free_credit());
        self.money[State::Active].add(&wages.map(|wages| wages * credited));
        wages.total() * entry.rate_paid(posting.scenario)
    }
}
