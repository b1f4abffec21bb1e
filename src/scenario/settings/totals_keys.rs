//! The keys of `[totals]`, which only `init --totals` and `check --totals` read.

use std::ops::RangeInclusive;

use super::key::{Absent, Key, Kind, Unit};
use super::typed::{Dotted, Typed, form, keys, presence};

const HEADS: RangeInclusive<f64> = 0.0..=1e10;
const AMOUNT: RangeInclusive<f64> = 0.0..=1e20;
const SHARE: RangeInclusive<f64> = 0.0..=1.0;
const NOMINAL: RangeInclusive<f64> = -0.5..=0.95;

keys! {
    TOTALS: struct TotalsKeys = "totals" {
        actives: Number(HEADS) in Persons, Means("`employment_rate` sets them"), "People who contribute in the first year.";
        employment_rate: Ages(SHARE), Means("`actives` sets the level"), "The share of the population at work in each band of ages. Nobody works below the first band.";
        wage_bill: Number(AMOUNT) in Money, Means("`average_wage` sets it"), "The yearly wages of all actives.";
        average_wage: Number(AMOUNT) in Money, Means("`wage_bill` sets it"), "The yearly wage on which an active contributes, before any ceiling.";
        pensioners: Number(HEADS) in Persons, Means("required by `init`"), "Retirees, the disabled and survivors together. A widow with her own pension counts twice.";
        spending: Number(AMOUNT) in Money, Means("required by `init`"), "The year's pensions of all three kinds, without welfare pensions.";
        disabled: Number(HEADS) in Persons, Means("nobody"), "Of the pensioners, the disabled below the pension age.";
        disability_benefits: Number(AMOUNT) in Money, Means("nothing"), "Of the spending, their pensions.";
        survivors: Number(HEADS) in Persons, Means("nobody"), "Of the pensioners, surviving spouses.";
        survivor_benefits: Number(AMOUNT) in Money, Means("nothing"), "Of the spending, their pensions.";
        capital: Number(AMOUNT) in Money, Means("as past contributions make it"), "The notional capital of active and dormant accounts, to which each is scaled.";
        contributions: Number(AMOUNT) in Money, Means("not compared"), "The year's contributions, only to compare.";
        liability: Number(AMOUNT) in Money, Means("not compared"), "Capital and the value of pensions, only to compare.";
        population: Number(HEADS) in Persons, Means("not compared"), "All residents, only to compare.";
    }

    PAST: struct PastKeys = "totals.past" {
        accounts_from: Year, Means("before anyone now at work began"), "The first year whose contributions were credited to notional accounts.";
        earlier_service: Choice(&["legacy-years", "initial-capital"]), Is("legacy-years"), "Whether service before that is still owed under `scheme.legacy`, or was turned into capital then.";
        contribution_rate: Rate(0.0..=0.95), Means("the scheme's"), "The share of wages credited in past years.";
        nominal_wage_growth: Rate(NOMINAL), Means("as in the first projected year"), "Past growth of wages, inflation included.";
        notional_return: Rate(NOMINAL), Means("the scheme's rule, on that growth"), "The nominal returns credited in past years.";
    }

    SHAPES: struct ShapeKeys = "totals.shapes" {
        employment: Ages(SHARE), Means("rising to 30, and falling from 50"), "The share at work among those not yet retired, before its odds are scaled to the totals.";
        wage: Ages(0.001..=1e15) in Plain, Means("rising until 40"), "Wages by age, in any unit.";
        pension_fall: Number(-0.1..=0.1), Means("what indexation loses on wages in a year"), "How much lower the mean pension is for each year of age.";
        dormant_share: Number(SHARE), Is("1"), "Of those who have left work since their cohort's employment peaked, the share with a dormant account.";
        dormant_missed_years: Number(0.0..=50.0) in Years, Is("5"), "The years of contributions by which a dormant account is smaller than an active one.";
        disability_rise: Number(0.0..=0.3), Is("0.09"), "The rise in the log risk of disablement for each year of age.";
        wage_spread: Number(0.0..=2.0) in Plain, Is("0.7"), "The standard deviation of log wages, from which classes are cut.";
        pension_spread: Number(0.0..=2.0) in Plain, Is("0.55"), "The same for pensions.";
    }

    SPLIT: struct SplitKeys = "totals.split.*" {
        employment_rate: Ages(SHARE), Means("`totals.employment_rate`"), "Employment by band in the population of this name.";
        wage: Ages(0.001..=1e15) in Plain, Means("`totals.shapes.wage`"), "Its own wages by age, in the same unit as the other populations'.";
        relative_wage: Number(0.1..=10.0), Is("1"), "Its wage at each age, relative to the other populations'.";
        retirees: Number(HEADS) in Persons, Means("in proportion to its people past work"), "Its old-age pensioners.";
        relative_pension: Number(0.1..=10.0), Means("`relative_wage`"), "Its mean old-age pension, relative to the other populations'.";
        retirement_rate: Ages(SHARE), Means("`[retirement]` decides"), "The share of it who retire at each age, in place of `retirement.age`.";
        married: Ages(SHARE), Means("Italy's in 2022"), "The share of its pensioners who would leave a spouse.";
        widowed: Ages(SHARE), Means("Italy's in 2022"), "The share of it who are widowed, which is scaled to `totals.survivors`.";
    }

    CLASS: struct ClassKeys = "totals.classes.*" {
        share: Number(0.001..=1.0), Required, "An income class's share of each population. List the classes from the lowest up.";
    }
}
