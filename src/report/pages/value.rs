//! `value`: present values in a multistate model.

use crate::markov::{Model, Valuation, Worth};
use crate::number::words::fixed;
use crate::report::Document;
use crate::report::record::{labelled, record, records};
use crate::report::table::{Column, Table};

/// Seven figures, or a range of two such.
fn shown(Worth { low, high, .. }: Worth) -> String {
    let decimals = 6_usize.saturating_sub(low.abs().max(high.abs()).max(1.0).log10() as usize);
    if low == high {
        fixed(low, decimals)
    } else {
        format!("{} to {}", fixed(low, decimals), fixed(high, decimals))
    }
}

pub fn value(model: &Model, valuation: &Valuation, every: Option<usize>) -> Document {
    let (end, start) = (model.age + model.years, &model.states[model.start].name);
    let mut document = Document::new(format!("{} · ages {}–{end}", model.name, model.age));
    if !model.payments.is_empty() {
        let premium = valuation
            .premium_factor
            .map(|premium| format!(" The fair premium is {} times the stated one.", shown(premium)))
            .unwrap_or_default();
        document.text(format!(
            "For someone {start} at {}, the benefits are worth {}.{premium}",
            model.age,
            shown(valuation.benefits)
        ));
        let names = Column::text("Payment", model.payments.iter().map(|payment| payment.name.clone()));
        document.table(Table(vec![
            names,
            Column::figures("Present value", valuation.payments.iter().copied().map(shown)),
        ]));
    }
    if model.has_intervals() {
        document.text("Each range is exact. Different payments meet their bounds on different probabilities, so the ranges do not add up.");
    }
    let names = Column::text("State", model.states.iter().map(|state| state.name.clone()));
    document.table(Table(vec![
        names,
        Column::figures(format!("Chance at {end}"), valuation.closing.iter().copied().map(shown)),
    ]));
    if !model.payments.is_empty() {
        document.heading("Reserves");
        document.table(reserves(model, valuation, every.unwrap_or(model.years.div_ceil(12))));
    }
    let payments = model
        .payments
        .iter()
        .zip(&valuation.payments)
        .map(|(payment, worth)| labelled("payment", payment.name.clone(), record(worth)));
    let closing = model
        .states
        .iter()
        .zip(&valuation.closing)
        .map(|(state, chance)| labelled("state", state.name.clone(), record(chance)));
    document.warn(&model.warnings);
    document.field("name", &model.name);
    document.field("discount_rate", model.discount_rate);
    document.field("benefits", valuation.benefits);
    document.field("premium_factor", valuation.premium_factor);
    document.field("payments", payments.collect::<Vec<_>>());
    document.field("closing_probabilities", closing.collect::<Vec<_>>());
    document.main_field("rows", records(&valuation.standings));
    document
}

/// A column for each state that ever has a reserve.
fn reserves(model: &Model, valuation: &Valuation, every: usize) -> Table {
    let years: Vec<_> = valuation.standings.chunks(model.states.len()).step_by(every).collect();
    let largest = valuation.standings.iter().map(|standing| standing.reserve_high.abs()).fold(1.0, f64::max);
    let figure = |value: f64| fixed(value, 4_usize.saturating_sub(largest.log10() as usize));
    let has_reserve = |state: &usize| {
        years.iter().any(|year| year[*state].reserve_low != 0.0 || year[*state].reserve_high != 0.0)
    };
    let columns = (0..model.states.len()).filter(has_reserve).map(|state| {
        let cells = years.iter().map(|year| {
            match (figure(year[state].reserve_low), figure(year[state].reserve_high)) {
                (low, high) if low == high => low,
                (low, high) => format!("{low} to {high}"),
            }
        });
        Column::figures(model.states[state].name.replace('_', " "), cells)
    });
    Table(
        [Column::figures("Age", years.iter().map(|year| year[0].age.to_string()))]
            .into_iter()
            .chain(columns)
            .collect(),
    )
}
