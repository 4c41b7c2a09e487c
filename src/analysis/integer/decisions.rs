//! A plan's integer decisions in words.

use crate::model::{Instance, Variable, without_serial};
use crate::numbers::show;

/// Longer lists of columns are cut short.
const MOST_NAMED: usize = 8;

/// For each variable that has whole columns, its pattern and a phrase such as `2 of 6 on: d, f`.
pub fn decisions<'a>(instance: &'a Instance, values: &dyn Fn(usize) -> f64) -> Vec<(&'a str, String)> {
    let of_variable = |variable: &'a Variable| {
        let members = (0..variable.columns.len()).filter(|&member| instance.is_whole(variable.columns[member]));
        let members: Vec<_> = members.collect();
        let value = |member: usize| values(variable.columns[member]);
        let are_switches = members.iter().all(|&member| instance.is_switch(variable.columns[member]));
        let used: Vec<_> = members.iter().copied().filter(|&member| value(member) != 0.0).collect();
        let name = |&member: &usize| {
            let labels: Vec<_> = (0..variable.indices.len()).map(|index| variable.label(member, index)).collect();
            let name = match &labels[..] {
                [] => without_serial(&instance.columns[variable.columns[member]]).into(),
                [label] => without_serial(label).into(),
                _ => format!("({})", labels.join(",")),
            };
            if are_switches { name } else { format!("{name} = {}", show(value(member))) }
        };
        let phrase = match members[..] {
            [] => return None,
            [only] if variable.columns.len() == 1 => {
                let word = if value(only) == 0.0 { "off" } else { "on" };
                return Some((
                    &*instance.columns[variable.columns[only]],
                    if are_switches { word.into() } else { show(value(only)) },
                ));
            }
            _ => format!("{} of {} {}", used.len(), members.len(), if are_switches { "on" } else { "not zero" }),
        };
        let is_listed = (1..=MOST_NAMED).contains(&used.len()) && !(are_switches && used.len() == members.len());
        let names = is_listed.then(|| used.iter().map(name).collect::<Vec<_>>().join(", "));
        Some((&*variable.pattern, names.map_or(phrase.clone(), |names| format!("{phrase}: {names}"))))
    };
    let has_integers = !instance.whole_columns().is_empty();
    instance.variables.iter().filter(|_| has_integers).filter_map(of_variable).collect()
}
