//! A pass over a register of members, which finds those who are in it twice.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::member::{self, Member, MemberColumns, Status};
use super::{DateOrder, Register, grouping, next_page, refuse_other_sex_codes, write_key};
use crate::data::numbers::{Readings, is_missing};
use crate::data::{Column, Pages, Row, Table, Word, decode, workbook};
use crate::error::{Diagnostic, Result, line_breaks, quoted};
use crate::number::Year;

/// Each member's money and fingerprint are kept, and this many fit in 2 GB.
const MOST_MEMBERS: usize = 10_000_000;

/// What the user has said about a register of members.
#[derive(Debug)]
pub struct Enquiry<'a> {
    pub year: Year,
    /// The columns that tell groups apart, besides the sex.
    pub by: &'a [String],
    pub order: Option<DateOrder>,
    /// Whether impossible rows will be listed in the results, where no cell of theirs may be quoted.
    pub skips_impossible: bool,
}

impl Register {
    /// Hands each member to `count`, with the number of their group. Also gives any doubt about the units.
    pub fn read_members(
        pages: &mut Pages<'_>,
        enquiry: &Enquiry<'_>,
        mut count: impl FnMut(usize, Member),
    ) -> Result<(Self, Option<Diagnostic>)> {
        let first = pages.turn()?;
        let mut lines = if workbook::is_workbook(&first.bytes) { 0 } else { line_breaks(&decode(&first)?) };
        let names = ["sex", "birth_date", "status", "income", "capital", "pension"];
        let mut table = Table::open(&first, &names, member::is_header)?;
        drop(first);
        if table.shape.directions.rows.is_none() {
            let header = table.shape.header_lines.1;
            refuse_too_many(pages.count_lines(header + MOST_MEMBERS + 1).saturating_sub(header), &table)?;
        }
        let columns = MemberColumns::of(&table)?;
        let by = impersonal_grouping(&table, enquiry.by)?;
        let doubt = table.unit_not_applied();
        let mut register = Self { by: by.iter().map(|(name, _)| name.clone()).collect(), ..Self::default() };
        register.headings = columns.all().map(|column| quoted(table.heading(column))).collect();
        let mut order = enquiry.order;
        let mut seen = Seen::default();
        let mut key = String::new();
        loop {
            refuse_other_sex_codes(&table, columns.sex)?;
            if order.is_none() {
                order = DateOrder::of(&table, &columns.dates())?;
            }
            for row in table.rows() {
                let read = columns.read(row, enquiry.year, order.unwrap_or(DateOrder::DayFirst));
                let Some(member) = read.transpose() else { continue };
                match member.and_then(|member| Ok((member, seen.note(&table, row, &columns, member)?))) {
                    Ok((member, is_repeated)) => {
                        register.repeated.extend(is_repeated.then(|| row.line()));
                        write_key(&mut key, row, &by)?;
                        count(register.group(&key, row)?, member);
                        register.note(Ok(()));
                    }
                    Err(fault) => {
                        refuse_ambiguous(row, &columns.money)?;
                        register.note(Err(if enquiry.skips_impossible {
                            unquoted(fault, row)
                        } else {
                            fault
                        }));
                    }
                }
            }
            refuse_too_many(register.usable + register.impossible, &table)?;
            let Some(next) = next_page(pages, &table, None, &mut lines)? else {
                return Ok((register, doubt));
            };
            table = next;
        }
    }
}

fn refuse_too_many(rows: usize, table: &Table) -> Result<(), Diagnostic> {
    if rows <= MOST_MEMBERS {
        return Ok(());
    }
    let limit = MOST_MEMBERS / 1_000_000;
    Err(Diagnostic::new(format!("this register has more than the limit of {limit} million rows"))
        .at(table.place())
        .help("leave out those who have died or left, or give a sample of the members"))
}

/// The columns to group by besides the sex. Their cells become the names of files.
fn impersonal_grouping(table: &Table, asked: &[String]) -> Result<Vec<(String, Column)>, Diagnostic> {
    let mut by = grouping(table, asked)?;
    by.retain(|(name, _)| name != "sex");
    match by.iter().find(|(name, _)| Word::Identifier.is(name) || Word::Born.is(name)) {
        Some((_, column)) => {
            let heading = quoted(table.heading(*column));
            Err(Diagnostic::new(format!(
                "--by would name the groups after column {heading}, which is personal"
            ))
            .help("choose a column that many members share, such as a category"))
        }
        None => Ok(by),
    }
}

/// An amount like `1.234` that nothing settles is the file's fault, and no reason to leave its member out.
fn refuse_ambiguous(row: Row<'_>, money: &[Column]) -> Result<(), Diagnostic> {
    let numbers = money.iter().filter(|column| Readings::of(row.text(**column)).is_number());
    numbers.into_iter().try_for_each(|column| row.number(*column).map(drop))
}

/// The fault without the cell that it quotes, which may be a date of birth or a slipped identifier.
fn unquoted(fault: Diagnostic, row: Row<'_>) -> Diagnostic {
    match fault.message().rsplit_once(" in column ").filter(|_| fault.message().starts_with('`')) {
        Some((_, rest)) => {
            let plain = Diagnostic::new(format!("the cell in column {rest}")).at(row.place());
            fault.suggestion().into_iter().fold(plain, Diagnostic::help)
        }
        None => fault,
    }
}

/// The first line with each fingerprint. Halves of 64 bits keep an entry to 12 bytes, and two of a
/// million people share a fingerprint in one register out of thirty million.
#[derive(Default)]
struct Seen(HashMap<[u32; 2], u32>);

impl Seen {
    /// Refuses an identifier that has been seen. A row without one may repeat another, and this says so.
    fn note(
        &mut self,
        table: &Table,
        row: Row<'_>,
        columns: &MemberColumns,
        member: Member,
    ) -> Result<bool, Diagnostic> {
        let id = columns.id.filter(|id| !is_missing(row.text(*id)));
        let mut hasher = DefaultHasher::new();
        match id {
            Some(id) => row.text(id).to_ascii_uppercase().hash(&mut hasher),
            None => table.columns().for_each(|column| row.text(column).hash(&mut hasher)),
        }
        // Survivors may go by the number of the member who died, or be members themselves.
        if member.status == Status::Survivor {
            (member.sex, row.text(columns.age)).hash(&mut hasher);
        }
        let (print, line) = (hasher.finish(), row.line() as u32);
        let first = *self.0.entry([print as u32, (print >> 32) as u32]).or_insert(line);
        match id {
            Some(id) if first != line => Err(row
                .problem(id, &format!("is the same as on line {first}"))
                .help("keep one row for each member; a pensioner who contributes is a `working pensioner`")),
            _ => Ok(first != line),
        }
    }
}
