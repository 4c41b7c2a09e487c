//! Numbers and names as people read them, for every front end.

use std::borrow::Cow;

/// At most `digits` significant digits, without trailing zeros; with an exponent below 1e-4 and from 1e9.
/// Whole digits are never rounded away: `1234567.8` to four digits is `1234568`.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return if value == 0.0 { "0".into() } else { value.to_string() };
    }
    if !(1e-4..1e9).contains(&value.abs()) {
        return scientific(value, digits);
    }
    let decimals = (digits as f64 - 1.0 - value.abs().log10().floor()).max(0.0) as usize;
    trimmed(&format!("{value:.decimals$}")).into()
}

/// Like [`significant`], with a dash for what is unknown.
pub fn optional(value: Option<f64>, digits: usize) -> String {
    value.map_or_else(|| "-".into(), |value| significant(value, digits))
}

/// As many digits, up to `digits`, as fit in `width` characters. One digit is given even where it does not fit.
pub fn fitted(value: f64, digits: usize, width: usize) -> String {
    let forms = (1..=digits).rev().flat_map(|digits| [significant(value, digits), scientific(value, digits)]);
    forms.into_iter().find(|text| text.len() <= width).unwrap_or_else(|| significant(value, 1))
}

/// The text with each control character made visible, so that a name from a file cannot steer the terminal.
pub fn harmless(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.contains(unsafe_char) { text.replace(unsafe_char, "\u{fffd}").into() } else { text.into() }
}

/// Always with an exponent, and without trailing zeros.
pub fn scientific(value: f64, digits: usize) -> String {
    let text = format!("{value:.*e}", digits.saturating_sub(1));
    text.split_once('e').map_or(text.clone(), |(mantissa, exponent)| format!("{}e{exponent}", trimmed(mantissa)))
}

fn trimmed(decimal: &str) -> &str {
    if decimal.contains('.') { decimal.trim_end_matches('0').trim_end_matches('.') } else { decimal }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_suit_the_magnitude() {
        let cases = [(2.62366574, "2.6237"), (-0.0, "0"), (1e-7, "1e-7"), (1.23456e12, "1.2346e12"), (100.0, "100")];
        for (value, text) in cases.into_iter().chain([(1234567.8, "1234568"), (9.999999, "10"), (-1.0 / 0.0, "-inf")]) {
            assert_eq!(significant(value, 5), text);
        }
    }

    #[test]
    fn a_narrow_cell_loses_digits_and_never_magnitude() {
        assert_eq!(fitted(123456789.0, 6, 7), "1.235e8");
        assert_eq!(fitted(-0.123456789, 6, 7), "-0.1235");
        assert_eq!(fitted(-1.5e-200, 6, 3), "-1e-200");
    }

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(harmless("a\u{1b}[2Jб"), "a\u{fffd}[2Jб");
    }
}
