//! The names of a model's rows or columns.

/// Distinct names in the file's order, with constant-time look-up in both directions.
pub type Names = indexmap::IndexSet<Box<str>, foldhash::fast::RandomState>;

/// A name without the serial number that linopy puts behind its indices: `p(3,wind)#123`.
pub fn without_serial(name: &str) -> &str {
    split_digits(name).0.strip_suffix('#').filter(|rest| rest.ends_with([')', ']'])).unwrap_or(name)
}

/// Finds names among these. linopy's serial numbers need not agree, unless they alone tell two names apart.
pub fn finder(names: &Names) -> impl Fn(&str) -> Option<usize> {
    let bare = std::cell::LazyCell::new(move || {
        let mut bare = foldhash::HashMap::default();
        for (index, name) in names.iter().enumerate() {
            bare.entry(without_serial(name)).and_modify(|known| *known = None).or_insert(Some(index));
        }
        bare
    });
    move |name| names.get_index_of(name).or_else(|| *bare.get(without_serial(name))?)
}

/// For each of `names`, the number of its [namesake](finder) among `others`.
pub fn counterparts<'a>(names: &'a Names, others: &'a Names) -> impl Iterator<Item = Option<usize>> + 'a {
    let find = finder(others);
    names
        .iter()
        .enumerate()
        .map(move |(index, name)| if std::ptr::eq(names, others) { Some(index) } else { find(name) })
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
