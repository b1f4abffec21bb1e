//! Makes a year's cells a run of ages that do not overlap, and holds totals and subtotals to their parts.

use super::cells::{Cell, Notes};
use super::values::REST;
use crate::data::table::{Aside, differs_from_sum};
use crate::data::{AgeSpan, Column};
use crate::error::Diagnostic;
use crate::number::MAX_AGE;

/// One year's cells.
#[derive(Debug, Default)]
pub struct Cells<'a> {
    /// In order of age.
    pub aged: Vec<Cell<'a>>,
    pub asides: Vec<(Aside, Cell<'a>)>,
}

impl<'a> Cells<'a> {
    /// `age` is the column of ages. Values that `are_counts` add up.
    pub fn tidied(
        self,
        age: Option<Column>,
        are_counts: bool,
        notes: &mut Notes,
    ) -> Result<Vec<Cell<'a>>, Diagnostic> {
        let mut cells = self.aged;
        place_rest(&mut cells);
        AgeSpan::part_touching(cells.iter_mut().map(|cell| &mut cell.ages));
        widen_abridged(&mut cells);
        let (mut cells, subtotals) = without_subtotals(cells, age)?;
        for subtotal in subtotals.iter().rev() {
            notes
                .left_out
                .extend(age.map(|_| subtotal.row.left_out("its ages are given again in narrower groups")));
            if are_counts {
                check_subtotal(subtotal, &mut cells, notes);
            }
        }
        if are_counts {
            check_totals(&self.asides, &cells, notes);
        }
        Ok(cells)
    }
}

/// Starts the class of all remaining ages just above the last that has a value.
fn place_rest(cells: &mut Vec<Cell<'_>>) {
    let Some(rest) = cells.pop_if(|cell| cell.ages == REST).filter(|rest| rest.value.is_some()) else {
        return;
    };
    while cells.pop_if(|cell| cell.value.is_none()).is_some() {}
    if let Some(last) = cells.last().and_then(|cell| cell.ages.last).filter(|last| *last < MAX_AGE) {
        cells.push(Cell { ages: AgeSpan { first: last + 1, last: None }, ..rest });
    }
}

/// Ages that run 0, 1, 5, 10… are the starts of groups, of which the last is open. A lone step of ten
/// among steps of five is a missing row, and leaves a gap.
fn widen_abridged(cells: &mut [Cell<'_>]) {
    let is_step = |pair: &[Cell<'_>]| match (pair[0].ages.first, pair[1].ages.first) {
        _ if pair[0].ages.is_band() => false,
        (0, 1) | (1, 5) => true,
        (from, to) => from % 5 == 0 && [from + 5, from + 10].contains(&to),
    };
    if cells.len() > 2 && cells.windows(2).all(is_step) {
        let steps = Vec::from_iter(cells.windows(2).map(|pair| pair[1].ages.first - pair[0].ages.first));
        for (at, Cell { ages, .. }) in cells.iter_mut().enumerate() {
            let is_gap = steps[at.saturating_sub(1)..].starts_with(&[5, 10, 5]) && at > 0;
            ages.last = steps.get(at).map(|step| ages.first + if is_gap { 5 } else { *step } - 1);
        }
    }
}

/// The narrowest cells, and the groups that give their ages again. Empty cells inside a group are dropped.
fn without_subtotals(
    cells: Vec<Cell<'_>>,
    age: Option<Column>,
) -> Result<(Vec<Cell<'_>>, Vec<Cell<'_>>), Diagnostic> {
    let (mut kept, mut subtotals) = (Vec::<Cell<'_>>::with_capacity(cells.len()), Vec::new());
    for cell in cells {
        match kept.last_mut().filter(|before| before.ages.last.is_none_or(|last| last >= cell.ages.first)) {
            None => kept.push(cell),
            Some(before) if before.value.is_none() => *before = cell,
            Some(_) if cell.value.is_none() => {}
            Some(before) if before.ages.first == cell.ages.first => subtotals.push(cell),
            Some(before) => {
                let complaint = match before.ages.last {
                    None => "is open-ended, but is not the last age".to_owned(),
                    Some(_) => format!("overlaps age {} on line {}", cell.ages, cell.row.line()),
                };
                return Err(before.row.problem(age.unwrap_or(before.column), &complaint));
            }
        }
    }
    Ok((kept, subtotals))
}

/// Compares a subtotal with its parts. What an open one has beyond them belongs to the ages above theirs.
fn check_subtotal<'a>(subtotal: &Cell<'a>, cells: &mut Vec<Cell<'a>>, notes: &mut Notes) {
    let AgeSpan { first, last } = subtotal.ages;
    let is_part =
        |cell: &&Cell<'_>| cell.ages.first >= first && last.is_none_or(|last| cell.ages.first <= last);
    let parts: Vec<f64> = cells.iter().filter(is_part).filter_map(|cell| cell.value).collect();
    let total = subtotal.value.unwrap_or_default();
    let Some(warning) = differs_from_sum(subtotal.row, subtotal.column, total, &parts) else { return };
    let rest = total - parts.iter().sum::<f64>();
    let top = cells.iter().rfind(|cell| cell.value.is_some()).and_then(|cell| cell.ages.last);
    match top.filter(|top| last.is_none() && rest > 0.0 && *top < MAX_AGE) {
        Some(top) => {
            cells.retain(|cell| cell.ages.first <= top);
            cells.push(Cell { ages: AgeSpan { first: top + 1, last: None }, value: Some(rest), ..*subtotal });
        }
        None => notes.warn_once("subtotal", warning),
    }
}

/// Of several totals, the others may be subtotals, so one that agrees is enough.
fn check_totals(asides: &[(Aside, Cell<'_>)], cells: &[Cell<'_>], notes: &mut Notes) {
    let of_kind = |kind: Aside| asides.iter().filter(move |(aside, _)| *aside == kind).map(|(_, cell)| cell);
    if let Some(cell) = of_kind(Aside::Unknown).find(|cell| cell.value > Some(0.0)) {
        let warning = cell.problem("is of unknown age, and is left out").help("share it out among the ages");
        notes.warn_once("unknown", warning);
    }
    if of_kind(Aside::Total).next().is_none() || cells.iter().all(|cell| cell.value.is_none()) {
        return;
    }
    let parts: Vec<f64> = cells.iter().chain(of_kind(Aside::Unknown)).filter_map(|cell| cell.value).collect();
    let differs =
        |cell: &Cell<'_>| cell.value.map(|total| differs_from_sum(cell.row, cell.column, total, &parts));
    let warnings: Option<Vec<Diagnostic>> = of_kind(Aside::Total).filter_map(differs).collect();
    warnings
        .and_then(|mut each| each.pop())
        .into_iter()
        .for_each(|warning| notes.warn_once("total", warning));
}
