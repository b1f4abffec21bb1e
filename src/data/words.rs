//! What words mean in a table, in any of the languages of `words.txt`.
//!
//! Text is first made plain: lower case, no accents, `_` between words. All else here takes plain text.

use std::collections::HashMap;
use std::sync::LazyLock;

/// No phrase has more words.
const LONGEST_PHRASE: usize = 8;

macro_rules! words {
    ($($word:ident)*) => {
        /// A section of `words.txt`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Word { $($word),* }

        const SECTIONS: &[&str] = &[$(concat!("[", stringify!($word), "]")),*];
    };
}

words! {
    Age Year Sex Indicator Unit Place Value Male Female BothSexes Total Unknown Note
    Probability Rate Survivors Deaths Exposure MeanPopulation Population Expectancy Fertility Births Vague Filler
    OnOneDay YearEnd MidYear BirthYear Published NextBirthday Cohort Derived Annual PartOfYear Provisional
    Per PerCent PerMille Ten Hundred Thousand Million
    AroundAge Over Under To Infants RemainingAges
    Born Started Left DiedOn HasDied Dead Alive Amount Cause
    Identifier Status Income Capital Pension Joined PensionStart
    Active Inactive Retired WorkingPensioner Disabled Bereaved Gone
}

struct Lexicon {
    /// Each section's phrases, in order.
    names: Vec<Vec<&'static str>>,
    /// For each phrase, a bit for each section that has it.
    meanings: HashMap<&'static str, u128>,
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut lexicon =
        Lexicon { names: vec![Vec::new(); SECTIONS.len()], meanings: HashMap::with_capacity(1500) };
    let mut section = 0;
    for line in include_str!("words.txt").lines().filter(|line| !line.starts_with('#')) {
        let Some((_language, phrases)) = line.split_once(' ') else {
            section = SECTIONS.iter().position(|name| *name == line).unwrap_or(section);
            continue;
        };
        for phrase in phrases.split(',') {
            let phrase = &*plain_text(phrase).leak();
            lexicon.names[section].push(phrase);
            *lexicon.meanings.entry(phrase).or_default() |= 1 << section;
        }
    }
    lexicon
});

impl Word {
    /// Its phrases, the most definite first.
    pub fn names(self) -> &'static [&'static str] {
        &LEXICON.names[self as usize]
    }

    pub fn is(self, phrase: &str) -> bool {
        LEXICON.meanings.get(phrase).is_some_and(|sections| sections >> (self as usize) & 1 == 1)
    }

    pub fn is_in(self, text: &str) -> bool {
        phrases(text).any(|phrase| self.is(phrase))
    }

    pub fn begins(self, text: &str) -> bool {
        phrases(text).next().is_some_and(|phrase| self.is(phrase))
    }
}

/// `text` cut into the longest phrases that are known, and single words between them.
pub fn phrases(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut ends = text.match_indices('_').map(|(at, _)| at).chain([text.len()]).take(LONGEST_PHRASE);
        let first = ends.next().filter(|_| !text.is_empty())?;
        let end = ends.filter(|end| LEXICON.meanings.contains_key(&text[..*end])).last().unwrap_or(first);
        let phrase = &text[..end];
        text = text.get(end + 1..).unwrap_or_default();
        Some(phrase)
    })
}

/// All the words of `text`, made plain.
pub fn plain_text(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_ascii_alphanumeric() {
            plain.push(letter.to_ascii_lowercase());
        } else if letter.is_alphanumeric() {
            plain.extend(letter.to_lowercase().map(unaccented));
        } else if !('\u{300}'..='\u{36f}').contains(&letter) && !plain.is_empty() && !plain.ends_with('_') {
            plain.push('_');
        }
    }
    plain.truncate(plain.trim_end_matches('_').len());
    plain
}

/// A name made plain, less what follows in brackets: "Età (anni)" is `eta`, and "q(x,n)" is `qx`.
pub fn plain_name(text: &str) -> String {
    match text.split_once(['(', '[']) {
        Some((symbol, rest)) if rest.starts_with("x)") || rest.starts_with("x,") => {
            plain_text(&if symbol.ends_with(' ') { symbol.to_owned() } else { format!("{symbol}x") })
        }
        Some((name, _)) if !name.is_empty() => plain_text(name),
        _ => plain_text(text),
    }
}

fn unaccented(letter: char) -> char {
    match letter {
        'à' | 'á' | 'â' | 'ä' | 'å' | 'ā' | 'ą' | 'æ' => 'a',
        'ç' | 'ć' | 'č' => 'c',
        'è' | 'é' | 'ê' | 'ë' | 'ē' | 'ę' => 'e',
        'ģ' => 'g',
        'ì' | 'í' | 'î' | 'ï' | 'ī' => 'i',
        'ķ' => 'k',
        'ł' | 'ļ' => 'l',
        'ñ' | 'ń' | 'ņ' => 'n',
        'ò' | 'ó' | 'ô' | 'ö' | 'ø' => 'o',
        'ś' | 'š' => 's',
        'ù' | 'ú' | 'û' | 'ü' | 'ū' => 'u',
        'ź' | 'ż' | 'ž' => 'z',
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_and_the_enum_have_the_same_sections() {
        let written = include_str!("words.txt").lines().filter(|line| line.starts_with('['));
        assert_eq!(written.collect::<Vec<_>>(), SECTIONS);
        assert!(LEXICON.meanings.keys().all(|phrase| phrase.split('_').count() <= LONGEST_PHRASE));
        assert!(!LEXICON.meanings.contains_key(""));
    }
}
