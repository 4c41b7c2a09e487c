//! The names of a model's rows or columns.

/// Distinct names in the file's order, with constant-time look-up in both directions.
pub type Names = indexmap::IndexSet<Box<str>, foldhash::fast::RandomState>;

/// A name without the serial number that linopy puts behind its indices: `p(3,wind)#123`.
pub fn without_serial(name: &str) -> &str {
    let rest = name.trim_end_matches(|c: char| c.is_ascii_digit());
    rest.strip_suffix('#').filter(|rest| rest.ends_with([')', ']'])).unwrap_or(name)
}

/// For each of `names`, the number of its namesake among `others`. linopy's serial numbers need not agree.
pub fn counterparts<'a>(names: &'a Names, others: &'a Names) -> impl Iterator<Item = Option<usize>> + 'a {
    let bare = std::cell::LazyCell::new(|| {
        others.iter().map(|name| without_serial(name)).zip(0..).collect::<foldhash::HashMap<_, usize>>()
    });
    names.iter().enumerate().map(move |(index, name)| match std::ptr::eq(names, others) {
        true => Some(index),
        false => others.get_index_of(name).or_else(|| bare.get(without_serial(name)).copied()),
    })
}

/// A name of a joint model without its `@calm`, and the number of that scenario.
pub fn split_scenario<'n>(name: &'n str, scenarios: &Names) -> (&'n str, Option<usize>) {
    let split =
        name.rsplit_once('@').and_then(|(bare, scenario)| Some((bare, Some(scenarios.get_index_of(scenario)?))));
    split.unwrap_or((name, None))
}

/// A name without the digits at its end, and those digits.
pub fn split_digits(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}
