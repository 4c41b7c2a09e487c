//! Numbers as text.

/// The width of a number's field in fixed-format MPS.
const MPS_FIELD: usize = 12;

/// The shortest text that reads back as exactly `value`.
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

/// `value` to `digits` significant digits, without trailing zeros; an infinite one is "none".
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
}
