//! Variables whose names differ only in a number, as `output1_gas` and `output2_gas` do. That number may be time.

use std::ops::Range;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::grouping::{Family, Style};
use crate::model::Names;

/// A family's place, the family, and where the number lies in its name.
type Kin<'f, 'n> = (usize, &'f Family<'n>, Range<usize>);

/// Where the last number in a family's name lies, or two as in `2030Q1`, if its columns' names start with that name.
fn number_in(family: &Family, names: &Names) -> Option<Range<usize>> {
    let name = &family.name;
    let is_open = !matches!(family.style, Style::Guide | Style::Scalar) && names[family.columns[0]].starts_with(name);
    let end = name.trim_end_matches(|c: char| !c.is_ascii_digit()).len();
    let word = name[..end].rfind('_').map_or(0, |place| place + 1);
    let start = word + name[word..end].find(|c: char| c.is_ascii_digit())?;
    (is_open && start > 0).then_some(start..end)
}

/// The sets of such families, each as their places and as one family with the number for its first index.
pub fn merged<'f, 'n: 'f>(
    families: impl Iterator<Item = (usize, &'f Family<'n>)>,
    names: &'n Names,
) -> Vec<(Vec<usize>, Family<'n>)> {
    let mut sets: IndexMap<_, Vec<_>, RandomState> = IndexMap::default();
    for (place, family) in families {
        if let Some(number) = number_in(family, names) {
            let stem = [&family.name[..number.start], &family.name[number.end..]].concat();
            sets.entry((stem, number.start, family.style, family.arity)).or_default().push((place, family, number));
        }
    }
    let merge = |((name, _, style, arity), set): ((String, usize, Style, usize), Vec<Kin<'f, 'n>>)| {
        let mut members = Vec::new();
        for (_, family, number) in &set {
            members.extend(
                family.columns.iter().enumerate().map(|(member, &column)| (column, number, family.labels(member))),
            );
        }
        members.sort_unstable_by_key(|member| member.0);
        let mut cells = Vec::with_capacity((arity + 1) * members.len());
        for &(column, number, labels) in &members {
            cells.push(names[column].get(number.clone())?);
            cells.extend(labels);
        }
        let columns = members.iter().map(|member| member.0).collect();
        Some((set.iter().map(|own| own.0).collect(), Family { name, style, columns, arity: arity + 1, cells }))
    };
    sets.into_iter().filter(|(_, set)| set.len() > 1).filter_map(merge).collect()
}
