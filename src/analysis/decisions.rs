//! What a plan decides: its main decisions as a few sums, and its integers in words.

use indexmap::IndexMap;

use crate::model::{Instance, Labels, Role, Variable, without_serial};
use crate::numbers::show;

/// Longer lists of columns are cut short.
const MOST_NAMED: usize = 8;

/// What a reader takes in: the variables, and the lines of each.
const MOST_GROUPS: usize = 8;
const MOST_LINES: usize = 12;

/// A variable with more lines than this is summed by its most telling index.
const MOST_CANDIDATES: usize = 200;

/// A sum below this share of the largest of its variable is the solver's rendering of zero.
const NOISE: f64 = 1e-7;

/// The largest lines of one variable, or of the variables that are single columns.
pub struct Group {
    pub name: String,
    pub lines: Vec<Line>,
    /// How many more are zero in the first plan, and how many more are not.
    pub zeros: usize,
    pub others: usize,
    /// Whether it is a decision, and not just operation in a model that has none.
    pub is_decision: bool,
    pub is_over_time: bool,
    /// Whether its sums are means over scenarios.
    pub is_mean: bool,
    pub has_one_unit: bool,
}

pub struct Line {
    pub label: String,
    /// Whether it is one column that is off or on.
    pub is_switch: bool,
    terms: Vec<(usize, f64)>,
    noise: f64,
}

impl Line {
    pub fn value(&self, columns: &dyn Fn(usize) -> f64) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(column, weight)| weight * columns(column)).sum();
        if sum.abs() <= self.noise { 0.0 } else { sum }
    }
}

/// The decisions that some of these plans make. The first plan's largest are always among them.
pub fn main_decisions(instance: &Instance, plans: &[&dyn Fn(usize) -> f64]) -> Vec<Group> {
    let own = instance.variables.iter().filter(|own| instance.is_modelled(own));
    let mut variables: Vec<_> = own.map(|own| (instance.role(own), own)).collect();
    variables.sort_by_key(|own| own.0);
    let is_decision = variables.first().is_some_and(|first| first.0 < Role::Operation);
    // Where some columns are shared, those are the decisions.
    let last = match variables.first() {
        Some((Role::Shared, _)) => Role::Shared,
        _ if is_decision => Role::IntegerOverTime,
        _ => Role::Operation,
    };
    let mut groups: IndexMap<&str, Group> = IndexMap::new();
    for (role, variable) in variables.into_iter().take_while(|own| own.0 <= last) {
        let lines = lines(instance, variable, role);
        let is_over_time = variable.time.is_some();
        let is_single = things(variable).next().is_none();
        let name =
            if is_single { ["Single values", "Single totals"][usize::from(is_over_time)] } else { &variable.name };
        let group = groups.entry(name).or_insert_with(|| Group {
            name: name.into(),
            lines: Vec::new(),
            zeros: 0,
            others: 0,
            is_decision,
            is_over_time,
            is_mean: instance.is_joint() && role != Role::Shared,
            has_one_unit: !is_single,
        });
        group.lines.extend(lines);
    }
    let is_used = |group: &Group| !group.lines.is_empty();
    groups.into_values().map(|group| largest(group, plans)).filter(is_used).take(MOST_GROUPS).collect()
}

/// The indices that are neither time nor the scenario.
fn things(variable: &Variable) -> impl Iterator<Item = usize> {
    (0..variable.indices.len()).filter(|&at| !variable.is_time(at) && Some(at) != variable.scenario_index)
}

/// A line for each combination of labels, summed over time and the scenarios.
fn lines(instance: &Instance, variable: &Variable, role: Role) -> Vec<Line> {
    let mut indices: Vec<_> = things(variable).filter(|&at| variable.indices[at].len() > 1).collect();
    if indices.is_empty() {
        indices.extend(things(variable));
    }
    let sums = |indices: &[usize]| {
        let mut sums: IndexMap<Vec<usize>, (usize, Vec<_>)> = IndexMap::new();
        for (member, &column) in variable.columns.iter().enumerate() {
            let key = indices.iter().map(|&at| variable.cell(member, at)).collect();
            sums.entry(key).or_insert((member, Vec::new())).1.push((column, instance.column_probability(column)));
        }
        sums.into_values().collect::<Vec<_>>()
    };
    let mut found = sums(&indices);
    if indices.len() > 1 && (found.len() > MOST_CANDIDATES || role == Role::Operation) {
        indices = Vec::from_iter(instance.telling_index(variable, indices.into_iter()));
        found = sums(&indices);
    }
    let is_single = indices.is_empty();
    let line = |(member, terms): (usize, Vec<(usize, f64)>)| {
        let labels: Vec<_> = indices.iter().map(|&at| without_serial(variable.label(member, at))).collect();
        let label = match terms[..] {
            [(only, _)] if is_single => without_serial(&instance.columns[only]).into(),
            _ if is_single => variable.name.clone(),
            _ => labels.join(", "),
        };
        Line { label, is_switch: terms.len() == 1 && instance.is_switch(terms[0].0), terms, noise: 0.0 }
    };
    found.into_iter().map(line).collect()
}

/// Keeps the largest lines that are not always zero, in the model's order.
fn largest(mut group: Group, plans: &[&dyn Fn(usize) -> f64]) -> Group {
    let sizes = |line: &Line| {
        let sizes = plans.iter().map(|plan| line.value(plan).abs());
        (line.value(plans[0]).abs(), sizes.fold(0.0, f64::max))
    };
    let mut sized: Vec<_> =
        group.lines.drain(..).enumerate().map(|(place, line)| (sizes(&line), place, line)).collect();
    let top = sized.iter().map(|own| own.0.1).fold(0.0, f64::max);
    sized
        .iter_mut()
        .for_each(|own| own.2.noise = NOISE * if group.has_one_unit { top.max(1e-2) } else { own.0.1.max(1e-2) });
    group.zeros = sized.extract_if(.., |own| own.0.1 <= own.2.noise).count();
    let rank =
        |((first, any), _, line): &((f64, f64), usize, Line)| (if *first > line.noise { *first } else { 0.0 }, *any);
    sized.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(std::cmp::Ordering::Equal));
    let rest: Vec<_> = sized.drain(MOST_LINES.min(sized.len())..).collect();
    group.others = rest.iter().filter(|own| rank(own).0 > 0.0).count();
    group.zeros += rest.len() - group.others;
    sized.sort_by_key(|own| own.1);
    Group { lines: sized.into_iter().map(|own| own.2).collect(), ..group }
}

/// For each variable that has whole columns, its pattern and a phrase such as `2 of 6 on: d, f`.
pub fn of_integers<'a>(
    instance: &'a Instance,
    shown: &Labels,
    values: &dyn Fn(usize) -> f64,
) -> Vec<(&'a str, String)> {
    let of_variable = |variable: &'a Variable| {
        let members = (0..variable.columns.len()).filter(|&member| instance.is_whole(variable.columns[member]));
        let members: Vec<_> = members.collect();
        let value = |member: usize| values(variable.columns[member]);
        let are_switches = members.iter().all(|&member| instance.is_switch(variable.columns[member]));
        let used: Vec<_> = members.iter().copied().filter(|&member| value(member) != 0.0).collect();
        let name = |&member: &usize| {
            let labels: Vec<_> = (0..variable.indices.len()).map(|index| variable.label(member, index)).collect();
            let name: String = match &labels[..] {
                [] => without_serial(&instance.columns[variable.columns[member]]).into(),
                [label] => without_serial(label).into(),
                _ => format!("({})", labels.join(",")),
            };
            let name = shown.show(&name, instance).into_owned();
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
