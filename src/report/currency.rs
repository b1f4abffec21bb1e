//! The currency in headings and sentences. A page writes [`SIGN`] where it belongs, and the document,
//! which knows its scenarios, puts in the currency's name or takes the sign out.

use super::glossary::amount;

pub const SIGN: char = '¤';

/// "¤ 5.78 million".
pub fn money(value: f64) -> String {
    format!("{SIGN} {}", amount(value))
}

/// Puts `currency` in the place of each sign.
pub fn name_in(text: &mut String, currency: Option<&str>) {
    if text.contains(SIGN) {
        *text = match currency {
            Some(name) => text.replace(SIGN, name),
            None => text.replace(&format!(" ({SIGN})"), "").replace(&format!("{SIGN} "), ""),
        };
    }
}
