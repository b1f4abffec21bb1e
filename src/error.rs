//! The one path by which problems reach the user.
//!
//! A [`Diagnostic`] says what is wrong, where, and what to try. An [`Error`] carries all the
//! diagnostics found in one pass, so that a file can be mended in one sitting.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde_json::json;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// More problems than this are counted, not listed.
const MOST_SHOWN: usize = 40;

/// Why a command could not give its answer.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}", self.render(false))]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

/// The broad cause of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, setting or argument is wrong.
    Input,
    /// The input is valid, but the question has no answer or none was found.
    NoSolution,
    /// A result could not be written.
    Output,
    /// The caller's [`Progress`](crate::Progress) asked for the work to end.
    Stopped,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostic: Diagnostic) -> Self {
        Self { kind, diagnostics: vec![diagnostic] }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The first problem and its fix on one line, without its place.
    pub(crate) fn reason(&self) -> String {
        let unplaced = |problem: &Diagnostic| Diagnostic { place: None, ..problem.clone() }.to_string();
        self.diagnostics().first().map(unplaced).unwrap_or_default()
    }

    /// Every problem found, in the order of the input.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Points the diagnostics that have no place of their own at `place`.
    pub(crate) fn or_at(mut self, place: &Place) -> Self {
        for diagnostic in &mut self.diagnostics {
            diagnostic.place.get_or_insert_with(|| Box::new(place.clone()));
        }
        self
    }

    /// The error for programs to read.
    pub(crate) fn to_json(&self) -> String {
        let diagnostics = self.diagnostics.iter().map(|each| {
            json!({ "message": each.message, "file": each.file(), "line": each.line(), "suggestion": each.help })
        });
        let error = json!({ "kind": self.kind, "diagnostics": Vec::from_iter(diagnostics) });
        format!("{:#}\n", json!({ "format": 1, "error": error }))
    }

    pub(crate) fn render(&self, styled: bool) -> String {
        let shown = self.diagnostics.iter().take(MOST_SHOWN);
        let mut parts: Vec<String> = shown.map(|d| d.render(Level::ERROR, styled)).collect();
        if self.diagnostics.len() > MOST_SHOWN {
            parts.push("… and more. Mend these first.".to_owned());
        }
        parts.join("\n\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(ErrorKind::Input, diagnostic)
    }
}

/// One error or warning: what happened, where, and what to try.
#[derive(Debug, Clone, PartialEq)]
pub struct Diagnostic {
    message: String,
    place: Option<Box<Place>>,
    help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl AsRef<str>) -> Self {
        Self { message: printable(message.as_ref()), place: None, help: None }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    pub(crate) fn help(mut self, help: impl AsRef<str>) -> Self {
        self.help = Some(printable(help.as_ref()));
        self
    }

    /// What happened.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file it happened in, if any.
    pub fn file(&self) -> Option<&str> {
        self.place.as_ref().map(|place| place.file.as_str())
    }

    /// The line or row it happened on, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref()?.line
    }

    /// The likely fix.
    pub fn suggestion(&self) -> Option<&str> {
        self.help.as_deref()
    }

    pub(crate) fn render_warning(&self, styled: bool) -> String {
        self.render(Level::WARNING, styled)
    }

    fn render(&self, level: Level<'static>, styled: bool) -> String {
        let message = textwrap::fill(&self.message, wrapping(71));
        let help = self.help.as_ref().map(|help| textwrap::fill(help, wrapping(68)));
        let mut group = Group::with_title(level.primary_title(&message));
        match self.place.as_deref() {
            Some(Place { file, line: Some(line), excerpt: Some((text, span)) }) => {
                let mark = AnnotationKind::Primary.span(span.clone());
                group = group.element(Snippet::source(text).line_start(*line).path(file).annotation(mark));
            }
            Some(Place { file, line: Some(line), .. }) => {
                group = group.element(Origin::path(file).line(*line));
            }
            Some(Place { file, .. }) => group = group.element(Origin::path(file)),
            None => {}
        }
        if let Some(help) = &help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.term_width(80).render(&[group]);
        // Without a quoted line there is no margin to draw.
        let is_margin = |line: &&str| anstream::adapter::strip_str(line).to_string().trim() == "|";
        let quotes = self.place.as_ref().is_some_and(|place| place.excerpt.is_some());
        text.lines().filter(|line| quotes || !is_margin(line)).collect::<Vec<_>>().join("\n")
    }
}

/// The diagnostic on one line.
impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

/// Wrapping that keeps paths, keys and commands whole, so that they can be copied.
pub(crate) fn wrapping(width: usize) -> textwrap::Options<'static> {
    textwrap::Options::new(width)
        .break_words(false)
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
}

/// Where in the input something stands.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Place {
    file: String,
    line: Option<usize>,
    /// The line's text and the part of it to underline.
    excerpt: Option<(String, Range<usize>)>,
}

impl Place {
    pub fn file(file: &str) -> Self {
        Self { file: printable(file), line: None, excerpt: None }
    }

    pub fn file_name(&self) -> &str {
        &self.file
    }

    pub fn line(file: &str, line: usize) -> Self {
        Self { line: Some(line), ..Self::file(file) }
    }

    /// The bytes `span` of `text`, cut at the end of their first line.
    pub fn span(file: &str, text: &str, span: Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let within = |offset: usize| line.floor_char_boundary(offset.saturating_sub(line_start));
        let (from, to) = (within(start), within(span.end.max(start)));
        // The renderer is only given text that is short and whose width it can measure.
        let quotable = line.len() <= 400 && !line.chars().any(|c| c.is_control() && c != '\t');
        Self {
            excerpt: quotable.then(|| (line.to_owned(), from..to)),
            ..Self::line(file, line_breaks(&text[..start]) + 1)
        }
    }
}

/// How many lines end in `text`.
pub fn line_breaks(text: &str) -> usize {
    occurrences(text, b'\n')
}

/// How often an ASCII `sign` is in `text`. Counting in bytes lets the processor take many at once.
pub fn occurrences(text: impl AsRef<[u8]>, sign: u8) -> usize {
    let in_part = |part: &[u8]| part.iter().map(|byte| u8::from(*byte == sign)).fold(0, u8::wrapping_add);
    text.as_ref().chunks(u8::MAX.into()).map(|part| usize::from(in_part(part))).sum()
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.iter().try_for_each(|line| write!(f, ":{line}"))
    }
}

/// Collects the errors of one pass over some input.
#[derive(Debug, Default)]
pub(crate) struct Problems(Vec<Diagnostic>);

impl Problems {
    pub fn add(&mut self, problem: impl Into<Error>) {
        for diagnostic in problem.into().diagnostics {
            if !self.is_full() && !self.0.contains(&diagnostic) {
                self.0.push(diagnostic);
            }
        }
    }

    /// The value, or `None` with the error noted.
    pub fn take<T>(&mut self, result: Result<T, impl Into<Error>>) -> Option<T> {
        result.map_err(|error| self.add(error)).ok()
    }

    /// Whether further problems would go unshown, so that looking for them is wasted work.
    pub fn is_full(&self) -> bool {
        self.0.len() > MOST_SHOWN
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_error(self) -> Error {
        Error { kind: ErrorKind::Input, diagnostics: self.0 }
    }

    pub fn finish(self) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.into_error()) }
    }
}

/// The known word that `word` most resembles, if any is close enough to be what was meant.
pub(crate) fn nearest<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> Option<S> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |other: &str| {
        let shared = word.len().min(other.len()) >= 3 && (other.contains(&word) || word.contains(other));
        strsim::normalized_damerau_levenshtein(&word, other) + if shared { 0.3 } else { 0.0 }
    };
    known
        .into_iter()
        .map(|candidate| (likeness(&candidate.as_ref().to_lowercase()), candidate))
        .filter(|(score, _)| *score >= 0.5)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, candidate)| candidate)
}

/// "did you mean …?" if one of `known` is close to `word`, else the list of them.
pub(crate) fn choose_from<S: AsRef<str>>(word: &str, known: &[S]) -> String {
    match nearest(word, known) {
        Some(close) => format!("did you mean `{}`?", close.as_ref()),
        None => format!("choose from {}", quoted_list(known)),
    }
}

/// "`a`, `b`, `c`", cut short when there are very many.
pub(crate) fn quoted_list<S: AsRef<str>>(words: &[S]) -> String {
    const MOST: usize = 30;
    let mut shown: Vec<String> = words.iter().take(MOST).map(|w| quoted(w.as_ref())).collect();
    if words.len() > MOST {
        shown.push(format!("and {} more", words.len() - MOST));
    }
    shown.join(", ")
}

/// A piece of the user's input between backticks, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// `text` without the characters that could steer a terminal or reorder a line.
pub(crate) fn printable(text: &str) -> String {
    let safe = |c: char| match c {
        '\n' | '\r' | '\t' => ' ',
        c if is_unprintable(c) => '\u{fffd}',
        c => c,
    };
    text.chars().map(safe).collect()
}

/// `json` with the same values, and `\uXXXX` for the unprintable characters that JSON lets stand.
pub(crate) fn printable_json(json: String) -> String {
    if json.is_ascii() && !json.contains('\u{7f}') {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        // Below the space, only the line breaks between values are left.
        if c > ' ' && is_unprintable(c) {
            escaped += &format!("\\u{:04X}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}
