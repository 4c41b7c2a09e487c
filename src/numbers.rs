//! Numbers as text: read from files, written to files, and shown to people.

use std::borrow::Cow;

/// The width of a number's field in fixed-format MPS.
const MPS_FIELD: usize = 12;

/// Longer lists of names are cut short.
const LISTED: usize = 6;

/// Reads a decimal number, with Fortran's `1D3` and `1.5+3`, a typographic minus, and `inf`. Never NaN.
pub fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| parse_unusual(text)).filter(|number: &f64| !number.is_nan())
}

#[cold]
fn parse_unusual(text: &str) -> Option<f64> {
    let mut plain = String::with_capacity(text.len() + 1);
    for character in text.chars() {
        match character {
            'd' | 'D' => plain.push('e'),
            // Fortran drops the letter from an exponent of three digits. Without a point, `1-2` is more likely a slip.
            '+' | '-' if plain.contains('.') && !plain.contains(['e', 'E']) => plain.extend(['e', character]),
            '\u{2212}' => plain.push('-'),
            _ => plain.push(character),
        }
    }
    plain.parse().ok()
}

/// The shortest text that reads back as the same number.
pub fn show_exact(number: f64) -> String {
    if number == 0.0 || (1e-4..1e10).contains(&number.abs()) { format!("{number}") } else { format!("{number:e}") }
}

/// Seven significant digits, for a sentence.
pub fn show(number: f64) -> String {
    significant(number, 7)
}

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

/// Up to three digits, and large numbers in words: `190 million`.
pub fn spoken(value: f64) -> String {
    let (size, word) = magnitude(value);
    format!("{} {word}", significant(value / size, 3)).trim_end().into()
}

/// A million, a billion or a trillion with its word, where a number is of that size; otherwise 1.
pub fn magnitude(value: f64) -> (f64, &'static str) {
    let sizes = [(1e6, "million"), (1e9, "billion"), (1e12, "trillion")];
    sizes.into_iter().find(|(size, _)| (*size..1e3 * size).contains(&value.abs())).unwrap_or((1.0, ""))
}

/// A positive number cut off after so many digits, so that "at least" stays true. Rounding errors cost no digit.
pub fn rounded_down(value: f64, digits: i32) -> f64 {
    let last = 10f64.powi(value.log10().floor() as i32 + 1 - digits);
    if value > 0.0 { (value / last + 1e-6).floor() * last } else { value }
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

/// A number in about nine cells, with four or five significant digits.
pub fn figure(number: f64) -> String {
    let size = number.abs();
    if number.is_infinite() {
        return if number > 0.0 { "∞" } else { "-∞" }.into();
    }
    let decimals = match size {
        0.0 => 0,
        0.001..0.1 => 6,
        0.1..10.0 => 4,
        10.0..100.0 => 3,
        100.0..1e3 => 2,
        1e3..1e4 => 1,
        1e4..1e7 => 0,
        _ => return scientific(number, 4),
    };
    let text = format!("{:.decimals$}", number + 0.0);
    if size < 0.1 && size > 0.0 { text.trim_end_matches('0').into() } else { text }
}

/// A dash stands for a number that is not known or not set.
pub fn maybe_figure(number: Option<f64>) -> String {
    number.map_or_else(|| "–".into(), figure)
}

/// A difference, with its sign; `=` where it is lost in the solver's tolerance.
pub fn difference(value: f64, base: f64) -> String {
    match value - base {
        change if change.abs() <= 1e-8 * base.abs().max(value.abs()) + 1e-12 => "=".into(),
        change if change > 0.0 => format!("+{}", figure(change)),
        change => figure(change),
    }
}

/// A share to two digits, such as `0.37%`.
pub fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, if share < 1.0 { 2 } else { 4 }))
}

/// Such as `1 row` or `13 rows`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a, b and c"; `None` without items.
pub fn list(items: impl Iterator<Item = String>, joint: &str) -> Option<String> {
    let mut items: Vec<_> = items.collect();
    if items.len() > LISTED {
        let rest = items.split_off(LISTED - 1).len();
        items.push(format!("{rest} more"));
    }
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} {joint} {last}", items.join(", ")) })
}

/// The shortest text for a file that reads back as exactly `value`, within an MPS field if that can be done.
pub fn exact(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "1e30" } else { "-1e30" }.into();
    }
    let plain = value.to_string();
    if plain.len() <= MPS_FIELD {
        return plain;
    }
    let bare = if value.abs() < 1.0 { plain.replacen("0.", ".", 1) } else { plain.clone() };
    let scientific = format!("{value:e}");
    match (bare.len() <= MPS_FIELD, scientific.len() < plain.len()) {
        (true, _) => bare,
        (false, true) => scientific,
        (false, false) => plain,
    }
}

/// For the fixed columns of the 1988 files: `value` to `digits` significant digits. An infinite one is "none".
pub fn rounded(value: f64, digits: usize) -> String {
    if value.is_infinite() {
        return "none".into();
    }
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short == 0.0 {
        "0".into()
    } else if (1e-4..10f64.powi(digits as i32)).contains(&short.abs()) {
        short.to_string()
    } else {
        format!("{short:e}")
    }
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
    fn a_least_cost_is_spoken_and_never_rounded_up() {
        let texts = [189_960_000.0, 0.3 - 0.1, 12_345.0, 2.099e-6].map(|value| spoken(rounded_down(value, 3)));
        assert_eq!(texts, ["189 million", "0.2", "12300", "2.09e-6"]);
    }

    #[test]
    fn a_narrow_cell_loses_digits_and_never_magnitude() {
        assert_eq!(fitted(123456789.0, 6, 7), "1.235e8");
        assert_eq!(fitted(-0.123456789, 6, 7), "-0.1235");
        assert_eq!(fitted(-1.5e-200, 6, 3), "-1e-200");
    }

    #[test]
    fn figures_keep_their_digits_at_every_size() {
        let shown = [2.62371, 0.77757, -0.0, 1e-7, 1e12, -1.23456e-12, 1234567.8, 0.01, f64::NEG_INFINITY].map(figure);
        assert_eq!(shown, ["2.6237", "0.7776", "0", "1e-7", "1e12", "-1.235e-12", "1234568", "0.01", "-∞"]);
    }

    #[test]
    fn exact_text_reads_back_to_the_bit() {
        let mut random = fastrand::Rng::with_seed(1);
        for value in (0..2000).map(|_| f64::from_bits(random.u64(..))).filter(|value| value.is_finite()) {
            assert_eq!(exact(value).parse::<f64>().unwrap().to_bits(), value.to_bits());
        }
        assert_eq!([exact(-0.1234567891), exact(1e20), exact(2.5)], ["-.1234567891", "1e20", "2.5"]);
    }

    #[test]
    fn rounding_keeps_significant_digits() {
        let texts = [2.0 / 3.0, -0.0, 1.23456e-7, 123456.0, f64::INFINITY].map(|value| rounded(value, 4));
        assert_eq!(texts, ["0.6667", "0", "1.235e-7", "1.235e5", "none"]);
    }

    #[test]
    fn control_characters_are_replaced() {
        assert_eq!(harmless("a\u{1b}[2Jб"), "a\u{fffd}[2Jб");
    }
}
