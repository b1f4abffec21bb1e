//! How large an xls file will grow. calamine reads all of one as it opens it, with a copy of a shared
//! text or formula for every cell that uses it, so this must be known beforehand. Records are as in [MS-XLS].

use std::io::Cursor;

use super::guard::Growth;
use crate::data::Source;
use crate::error::Diagnostic;

const FORMULA: usize = 0x06;
const END: usize = 0x0a;
const NAME: usize = 0x18;
const CONTINUE: usize = 0x3c;
const SHEET: usize = 0x85;
const RICH_LABEL: usize = 0xd6;
const SHARED_TEXTS: usize = 0xfc;
const SHARED_LABEL: usize = 0xfd;
const LABEL: usize = 0x204;
const FORMULA_TEXT: usize = 0x207;
const ARRAY_FORMULA: usize = 0x221;
const SHARED_FORMULA: usize = 0x4bc;
const BEGIN: usize = 0x809;

/// A record's kind and its data.
type Record<'a> = (usize, &'a [u8]);

/// Refuses a file that would grow too large.
pub fn check(source: &Source) -> Result<(), Diagnostic> {
    // calamine has its own words for a file without a workbook.
    let Ok(mut file) = cfb::CompoundFile::open(Cursor::new(&source.bytes)) else { return Ok(()) };
    let Ok(stream) = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")) else {
        return Ok(());
    };
    add_up(&source.within_limit(stream)?)
        .ok_or_else(|| source.too_large().help("save it again as xlsx or CSV"))
}

fn add_up(stream: &[u8]) -> Option<()> {
    let globals = || records(stream).take_while(|(kind, _)| *kind != END);
    let texts = text_lengths(globals());
    // A formula refers to a sheet or a name in as few as five bytes.
    let formula_growth = 1 + longest(globals(), [SHEET, NAME]).min(255) / 5;
    let mut growth = Growth::default();
    for (_, listed) in globals().filter(|(kind, _)| *kind == SHEET) {
        let sheet = || sheet(stream.get(number(listed, 0, 4)..).unwrap_or_default());
        let shared_formula = longest(sheet(), [SHARED_FORMULA, ARRAY_FORMULA]);
        for (kind, data) in sheet() {
            let made = match kind {
                SHARED_LABEL => texts.get(number(data, 6, 4)).copied().unwrap_or(0),
                LABEL | RICH_LABEL => number(data, 6, 2),
                FORMULA_TEXT => number(data, 0, 2),
                FORMULA if number(data, 22, 1) == 1 => shared_formula * formula_growth,
                FORMULA => data.len() * formula_growth,
                _ => 0,
            };
            // A letter becomes up to three bytes of UTF-8, and a number of six bytes a cell of forty.
            growth.add(1, 3 * made + 7 * data.len())?;
        }
    }
    Some(())
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let (head, rest) = stream.split_at_checked(4)?;
        let data;
        (data, stream) = rest.split_at_checked(number(head, 2, 2))?;
        Some((number(head, 0, 2), data))
    })
}

/// The records of the sheet that `stream` starts with, and of the charts inside it.
fn sheet(stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut depth = 0;
    records(stream).take_while(move |(kind, _)| {
        depth += i64::from(*kind == BEGIN) - i64::from(*kind == END);
        *kind != END || depth > 0
    })
}

/// The length of each shared text, which may run on from one record into the next.
fn text_lengths<'a>(globals: impl Iterator<Item = Record<'a>>) -> Vec<usize> {
    let mut lengths = Vec::new();
    // What is still to come of the current text: its letters, and then its formats.
    let (mut letters, mut formats) = (0, 0);
    let mut is_in_table = false;
    for (kind, mut data) in globals {
        is_in_table = kind == SHARED_TEXTS || is_in_table && kind == CONTINUE;
        if kind == SHARED_TEXTS {
            lengths.clear();
            take(&mut data, 8);
        }
        while is_in_table && !data.is_empty() {
            let mut flags = 0;
            if letters > 0 {
                flags = take_number(&mut data, 1);
            } else if formats == 0 {
                letters = take_number(&mut data, 2);
                flags = take_number(&mut data, 1);
                formats = 4 * take_number(&mut data, if flags & 8 == 0 { 0 } else { 2 });
                formats += take_number(&mut data, if flags & 4 == 0 { 0 } else { 4 });
                lengths.push(letters);
            }
            let width = 1 + (flags & 1);
            letters -= take(&mut data, letters * width).len() / width;
            formats -= take(&mut data, formats).len();
        }
    }
    lengths
}

/// Splits off `length` bytes, or as many as there are.
fn take<'a>(data: &mut &'a [u8], length: usize) -> &'a [u8] {
    data.split_off(..length.min(data.len())).unwrap_or_default()
}

fn take_number(data: &mut &[u8], width: usize) -> usize {
    number(take(data, width), 0, width)
}

fn longest<'a>(records: impl Iterator<Item = Record<'a>>, kinds: [usize; 2]) -> usize {
    records.filter(|(kind, _)| kinds.contains(kind)).map(|(_, data)| data.len()).max().unwrap_or(0)
}

/// The unsigned number of `width` bytes from `at`, or 0 beyond the end.
fn number(data: &[u8], at: usize, width: usize) -> usize {
    data.iter().skip(at).take(width).rev().fold(0, |number, byte| number << 8 | usize::from(*byte))
}
