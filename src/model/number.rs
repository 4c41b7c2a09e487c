//! Numbers as input files spell them, and as messages show them.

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

/// Up to seven significant digits, for a sentence.
pub fn show(number: f64) -> String {
    show_exact(format!("{number:.6e}").parse().unwrap_or(number) + 0.0)
}
