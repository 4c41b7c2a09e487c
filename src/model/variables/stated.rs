//! Time that the user states: by `TIME`, or by a criterion on a generic name.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::grouping::{Family, Style, guide_form};
use super::offset;
use crate::model::Diagnostic;
use crate::model::names::{Names, without_serial};
use crate::model::pattern::Pattern;

/// Stands for the time index in a pattern.
pub const TIME_MARK: &str = "{t}";

/// A way to tell the time label in a name.
pub enum Rule<'a> {
    /// The patterns before and after the label.
    Around(Pattern, Pattern),
    Generic(&'a str),
}

impl Rule<'_> {
    pub fn around(pattern: &str) -> Result<Self, Diagnostic> {
        match pattern.split_once(TIME_MARK) {
            Some((before, after)) if !after.contains(TIME_MARK) => {
                Ok(Self::Around(Pattern::new(before), Pattern::new(after)))
            }
            _ => Err(Diagnostic::error(format!("TIME needs {TIME_MARK} once in `{pattern}`, where the time index is"))
                .suggest("write it like TIME stock(*,{t}), or TIME NONE for a static model")),
        }
    }

    fn accepts(&self, name: &str, label: &str) -> bool {
        let start = offset(name, label);
        match self {
            Self::Around(before, after) => {
                before.matches_whole(&name[..start]) && after.matches_whole(&name[start + label.len()..])
            }
            Self::Generic(generic) => {
                label.starts_with(|c: char| c.is_ascii_digit())
                    && unpadded(&generic_name(name, label)) == unpadded(generic)
            }
        }
    }

    /// Rules out most names at little cost.
    fn may_accept(&self, name: &str) -> bool {
        match self {
            Self::Around(..) => true,
            Self::Generic(generic) => name.chars().next() == generic.chars().next(),
        }
    }

    /// A run of digits, or the period of the guide's form, that is the time label although it is no index.
    fn number_in<'n>(&self, name: &'n str) -> Option<&'n str> {
        let runs = name.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
        runs.chain(guide_form(name).map(|(_, period)| period)).find(|run| self.accepts(name, run))
    }

    /// Records the time index of each family that the rule fits, and says whether there is one. Columns whose time
    /// label is no index leave their family for new ones.
    pub fn apply<'n>(&self, names: &'n Names, families: &mut Vec<(Family<'n>, Option<usize>)>) -> bool {
        let mut split_off: IndexMap<String, Family, RandomState> = IndexMap::default();
        let mut is_used = false;
        for (family, time) in families.iter_mut() {
            let name = |member: usize| without_serial(&names[family.columns[member]]);
            let members = || (0..family.columns.len()).filter(|&member| self.may_accept(name(member)));
            let position = |member| family.labels(member).iter().rposition(|label| self.accepts(name(member), label));
            if let Some(position) = members().find_map(position) {
                *time = Some(position);
                is_used = true;
                continue;
            }
            let leaving: Vec<_> =
                members().filter_map(|member| Some((member, self.number_in(name(member))?))).collect();
            for &(member, label) in &leaving {
                let new = split_off.entry(generic_name(name(member), label)).or_insert_with_key(|name| Family {
                    name: name.clone(),
                    style: Style::Numbered,
                    columns: Vec::new(),
                    arity: 1,
                    cells: Vec::new(),
                });
                new.columns.push(family.columns[member]);
                new.cells.push(label);
            }
            if !leaving.is_empty() {
                let stays = |member: &usize| leaving.binary_search_by_key(member, |&(left, _)| left).is_err();
                let staying: Vec<_> = (0..family.columns.len()).filter(stays).collect();
                family.cells = staying.iter().flat_map(|&member| family.labels(member)).copied().collect();
                family.columns = staying.iter().map(|&member| family.columns[member]).collect();
            }
        }
        is_used |= !split_off.is_empty();
        families.retain(|(family, _)| !family.columns.is_empty());
        families.extend(split_off.into_values().map(|family| (family, Some(0))));
        is_used
    }
}

/// Whether some columns have this generic name, be their numbers taken for time or not.
pub fn is_generic_name(generic: &str, columns: &Names) -> bool {
    let rule = Rule::Generic(generic);
    columns.iter().any(|name| rule.may_accept(name) && rule.number_in(without_serial(name)).is_some())
}

/// In 1988 short names were padded with periods or underscores.
pub fn unpadded(name: &str) -> &str {
    name.trim_end_matches(['.', '_'])
}

/// What remains of a name without `label`, which is a slice of it, and one separator.
pub fn generic_name(name: &str, label: &str) -> String {
    const SEPARATORS: [&str; 5] = [",_", ", ", "__", ",", "_"];
    let start = offset(name, label);
    let mut before = &name[..start];
    let mut after = &name[start + label.len()..];
    for (open, close) in [("'", "'"), ("\"", "\"")] {
        (before, after) = before.strip_suffix(open).zip(after.strip_prefix(close)).unwrap_or((before, after));
    }
    if before.ends_with(['(', '[']) && after.starts_with([')', ']']) {
        return [&before[..before.len() - 1], &after[1..]].concat();
    }
    match SEPARATORS.iter().find_map(|separator| after.strip_prefix(separator)) {
        Some(rest) => after = rest,
        None if after.is_empty() => before = before.strip_suffix('_').unwrap_or(before),
        None => before = SEPARATORS.iter().find_map(|separator| before.strip_suffix(separator)).unwrap_or(before),
    }
    [before, after].concat()
}
