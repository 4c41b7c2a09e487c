//! The names of a model's rows or columns.

/// Distinct names in the file's order, with constant-time look-up in both directions.
pub type Names = indexmap::IndexSet<Box<str>, foldhash::fast::RandomState>;

/// A name without the serial number that linopy puts behind its indices: `p(3,wind)#123`.
pub fn without_serial(name: &str) -> &str {
    let rest = name.trim_end_matches(|c: char| c.is_ascii_digit());
    rest.strip_suffix('#').filter(|rest| rest.ends_with([')', ']'])).unwrap_or(name)
}

/// A name without the digits at its end, and those digits.
pub fn split_digits(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}
