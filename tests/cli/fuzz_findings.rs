//! Small files that could crash the readers, hang them or fill the memory. See `examples/fuzz`.

use std::io::{Cursor, Write};

use crate::common::{Folder, assert_says};

const TOO_LARGE: &str = "unpacks to more than the limit";

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, phrase: &str) {
    let run = Folder::new().write("file", file).ends_with(2, "mortality show file");
    assert_says(&run.stderr, &[phrase]);
    assert!(!run.stderr.contains("panicked"), "{}", run.stderr);
}

fn words(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// A record of an xls file, whose data are numbers of two bytes.
pub fn record(kind: u16, data: &[u16]) -> Vec<u8> {
    [words(&[kind, 2 * data.len() as u16]), words(data)].concat()
}

/// A workbook with the records `globals`, which lists one `sheet` so many `times`.
pub fn xls(globals: &[u8], sheet: &[u8], times: usize) -> Vec<u8> {
    let begin = record(0x809, &[0x600, 5]);
    let end = record(0x0a, &[]);
    let start = begin.len() + globals.len() + 14 * times + end.len();
    let list = record(0x85, &[start as u16, (start >> 16) as u16, 0, 0x101, u16::from(b'a')]).repeat(times);
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [&begin, globals, &list, &end, &begin, sheet, &end].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

fn zero_at(row: u16, column: u16) -> Vec<u8> {
    record(0x27e, &[row, column, 0, 0, 0])
}

pub fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook with the `other` parts, which lists one `sheet` so many `times`.
fn xlsx(other: &[(&str, &str)], sheet: &str, times: usize) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="a" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let list = r#"<sheet name="a" r:id="a"/>"#.repeat(times);
    let parts: [(&str, &str); 4] = [
        ("_rels/.rels", &link("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "sheet.xml")),
        ("xl/workbook.xml", &format!("<workbook><sheets>{list}</sheets></workbook>")),
        ("xl/sheet.xml", &format!("<worksheet>{sheet}</worksheet>")),
    ];
    zipped(&[&parts, other].concat())
}

#[test]
fn an_xls_record_that_is_shorter_than_it_says_is_damage() {
    let merged_areas = record(0xe5, &[1]);
    assert_refused(xls(&[], &merged_areas, 1), "this file is damaged");
    let shared_text_with_formats = record(0xfc, &[1, 0, 1, 0, 1, 8]);
    assert_refused(xls(&shared_text_with_formats, &[], 1), "this file is damaged");
}

#[test]
fn xls_cells_that_lie_far_apart_are_refused() {
    assert_refused(xls(&[], &[zero_at(0, 0), zero_at(65_535, 1500)].concat(), 1), "limit");
}

#[test]
fn an_xls_text_counts_for_every_cell_that_shares_it() {
    // One text of 60,000 letters, which runs on into a second record.
    let start = record(0xfc, &[&[1, 0, 1, 0, 60_000, 0x6100][..], &[0x6161; 15_000]].concat());
    let rest = record(0x3c, &[&[0x6100][..], &[0x6161; 14_999]].concat());
    let cells = record(0xfd, &[0; 5]).repeat(10_000);
    assert_refused(xls(&[start, rest].concat(), &cells, 1), TOO_LARGE);
}

#[test]
fn an_xls_sheet_counts_each_time_that_it_is_listed() {
    let merged_areas = record(0xe5, &[&[1000][..], &[0; 4000]].concat());
    assert_refused(xls(&[], &merged_areas.repeat(10), 1000), TOO_LARGE);
}

#[test]
fn an_xlsx_text_counts_for_every_cell_and_sheet_that_shares_it() {
    let texts = format!("<sst><si><t>{}</t></si></sst>", "a".repeat(1 << 20));
    let sheet = format!("<sheetData><row>{}</row></sheetData>", r#"<c r="A1" t="s"><v>0</v></c>"#.repeat(30));
    assert_refused(xlsx(&[("xl/sharedStrings.xml", &texts)], &sheet, 30), TOO_LARGE);
}

#[test]
fn an_xlsx_number_format_counts_for_every_style_that_shares_it() {
    let format =
        format!(r#"<numFmts><numFmt numFmtId="200" formatCode="{}"/></numFmts>"#, "0".repeat(1 << 20));
    let styles = r#"<xf numFmtId="200"/>"#.repeat(1000);
    let styles = format!("<styleSheet>{format}<cellXfs>{styles}</cellXfs></styleSheet>");
    assert_refused(xlsx(&[("xl/styles.xml", &styles)], "<sheetData/>", 1), TOO_LARGE);
}

#[test]
fn merged_areas_count_for_every_cell_that_they_cover() {
    let rows = "<row><c><v>1</v></c></row>".repeat(5000);
    let areas = r#"<mergeCells><mergeCell ref="A1:XFD5000"/></mergeCells>"#;
    assert_refused(xlsx(&[], &format!("<sheetData>{rows}</sheetData>{areas}"), 1), TOO_LARGE);
}

#[test]
fn ods_lines_do_not_start_again_from_zero() {
    let blank = format!(r#"<table:table-row table:number-rows-repeated="{}"/>"#, u32::MAX);
    let filled = r#"<table:table-row><table:table-cell office:value="1"/></table:table-row>"#;
    assert_refused(
        zipped(&[("content.xml", &format!("<table:table>{blank}{filled}</table:table>"))]),
        TOO_LARGE,
    );
}

#[test]
fn a_dimension_that_is_named_over_and_over_is_refused() {
    let names = [r#""a""#; 30_000].join(",");
    assert_refused(format!(r#"STUB={names};VALUES("a")={names};DATA=1;"#), "20 dimensions");
    let dimension = r#"{"a":{"category":{"index":["a"]}}}"#;
    assert_refused(format!(r#"{{"id":[{names}],"dimension":{dimension},"value":[1]}}"#), "20 dimensions");
}

#[test]
fn a_json_stat_category_may_not_be_listed_twice() {
    let dimension = r#"{"age":{"category":{"index":["0","0"]}}}"#;
    assert_refused(format!(r#"{{"id":["age"],"dimension":{dimension},"value":[1,1]}}"#), "once each");
}

#[test]
fn a_long_place_on_an_xtbml_axis_is_refused() {
    assert_refused(
        format!(r#"<XTbML><Axis t="{}"><Y>1</Y></Axis></XTbML>"#, "1".repeat(41)),
        "40 characters",
    );
}
