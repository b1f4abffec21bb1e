//! Numbers and years as they are written in a sentence or a table.

use super::Year;

/// `value` to `decimals` places, with thousands separators and a true minus sign.
pub fn fixed(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e18 {
        return format!("{value:.2e}").replace('-', "−");
    }
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::new();
    if value < 0.0 && !is_nought(&digits) {
        text.push('−');
    }
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && position < whole && (whole - position) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// As [`fixed`], with a plus sign on what is visibly positive.
pub fn signed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if value > 0.0 && !is_nought(&text) { format!("+{text}") } else { text }
}

fn is_nought(digits: &str) -> bool {
    digits.bytes().all(|digit| matches!(digit, b'0' | b'.'))
}

/// A result as a percentage to one place: "31.2%".
pub fn percent(fraction: f64) -> String {
    format!("{}%", fixed(100.0 * fraction, 1))
}

/// A setting as a percentage with the digits it needs: "5%", "0.125%".
pub fn exact_percent(fraction: f64) -> String {
    format!("{}%", plain(100.0 * fraction).replace('-', "−"))
}

/// `value` rounded to so many significant digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A number as it would be typed, without the noise of binary fractions.
pub fn plain(value: f64) -> String {
    let rounded = significant(value, 12);
    if rounded != 0.0 && !(1e-7..1e16).contains(&rounded.abs()) {
        format!("{rounded:e}")
    } else {
        (rounded + 0.0).to_string()
    }
}

/// "2031", or "2031–2035".
pub fn span(first: Year, last: Year) -> String {
    if first == last { first.to_string() } else { format!("{first}–{last}") }
}

/// Ascending years as runs: "2020, 2039–2055 and 2070".
pub fn years(years: &[Year]) -> String {
    let runs = years.chunk_by(|a, b| a + 1 == *b);
    list(runs.map(|run| span(run[0], run[run.len() - 1])))
}

/// As [`years`], or where that would be long: "12 of the years 2020–2070".
pub fn few_years(all: &[Year]) -> String {
    match all {
        [first, .., last] if all.chunk_by(|a, b| a + 1 == *b).count() > 3 => {
            format!("{} of the years {}", all.len(), span(*first, *last))
        }
        _ => years(all),
    }
}

/// "a", "a and b", "a, b and c".
pub fn list<S: ToString>(items: impl IntoIterator<Item = S>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "1 group", "2 groups".
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(number as f64, 0), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_rounds_to_nought_has_no_sign() {
        assert_eq!(fixed(-0.04, 1), "0.0");
        assert_eq!(signed(0.04, 1), "0.0");
        assert_eq!(signed(-1234567.891, 2), "−1,234,567.89");
    }

    #[test]
    fn years_are_gathered_into_runs() {
        assert_eq!(years(&[2020, 2039, 2040, 2041, 2070]), "2020, 2039–2041 and 2070");
    }

    #[test]
    fn settings_lose_binary_noise() {
        assert_eq!(exact_percent(0.07), "7%");
        assert_eq!(plain(0.1 + 0.2), "0.3");
    }
}
