//! What a plot shows, by names, and the same in terms of the model's columns.

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

use super::variables::owners;
use super::{Criterion, Instance, Labels, Linear, Measure, Variable};

/// More parts than this cannot be told apart, so the smallest are summed.
const MOST_PARTS: usize = 7;

/// More parts than this are grouped by their kinds, if that leaves at most a third as many.
const MANY_PARTS: usize = 20;

/// A part this much smaller than the largest is the solver's rendering of zero.
const NOISE: f64 = 1e-9;

/// It holds names, so that it follows the model when that is written again.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Chart {
    pub subject: Subject,
    pub form: Form,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Subject {
    Trajectory(String),
    Criterion(String),
    Objective,
    /// The columns of the variable with this pattern that have each (index, label), in parts by one more index.
    /// With `of_rows` it is a constraint, and the plot is of its mean duals.
    Slice {
        of_rows: bool,
        pattern: String,
        chosen: Vec<(usize, String)>,
        by: Option<usize>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    Stack,
    Lines,
    /// Each line's values in descending order.
    Duration,
}

/// A sum of columns for each part and period. Without an axis there is one period, and the parts make a bar chart.
#[derive(Debug, Clone, Default)]
pub struct Curves {
    pub title: String,
    pub axis: Option<usize>,
    /// Ascending.
    pub periods: Vec<u32>,
    parts: Vec<Part>,
    /// Duals are averaged where columns are summed.
    is_mean: bool,
    /// Whether the parts are scenarios, which are alternatives and do not add up.
    are_scenarios: bool,
    /// Whether it is of a variable whose columns are each off or on.
    pub are_switches: bool,
    /// Where such parts hold several columns in a period: the single ones, part after part.
    units: Vec<Part>,
}

#[derive(Debug, Clone)]
struct Part {
    label: String,
    /// (place among the periods, number, coefficient). The columns are numbered first, and then the rows' duals.
    terms: Vec<(usize, usize, f64)>,
}

/// A column with its coefficient, and the (axis, period) at which it counts.
type Term = (usize, f64, Option<(usize, u32)>);

impl Chart {
    pub fn of(subject: Subject) -> Self {
        let form = if matches!(subject, Subject::Slice { of_rows: true, .. }) { Form::Lines } else { Form::Stack };
        Self { subject, form }
    }
}

impl Subject {
    pub fn of_slice(of_rows: bool, variable: &Variable, chosen: &[(usize, usize)], by: Option<usize>) -> Self {
        let named = chosen.iter().map(|&(position, label)| (position, variable.indices[position][label].to_string()));
        Self::Slice { of_rows, pattern: variable.pattern.clone(), chosen: named.collect(), by }
    }

    /// `None` if the model, or the list of criteria, has no such thing.
    pub fn curves(&self, instance: &Instance, criteria: &[Criterion], measures: &[Measure]) -> Option<Curves> {
        let dated = |j: usize, a: f64| (j, a, instance.periods.date(j));
        match self {
            Self::Trajectory(name) => {
                let trajectory = instance.periods.trajectory(name)?;
                let terms = trajectory.points.iter().map(|&(_, j)| dated(j, 1.0)).collect::<Vec<_>>();
                let are_switches = terms.iter().all(|term| instance.is_switch(term.0));
                Some(Curves { are_switches, ..Curves::new(name.clone(), &terms, |_| name) })
            }
            Self::Criterion(name) => {
                let measure = measures.get(criteria.iter().position(|criterion| criterion.name == *name)?)?;
                let axis = measure.axis;
                if instance.is_joint() {
                    return Some(by_scenario(measure, instance));
                }
                let terms = measure.pieces.iter().filter(|piece| piece.label.1 != "-").flat_map(|piece| {
                    let Linear { terms, .. } = &piece.sum;
                    terms.iter().map(|&(j, a)| piece.label.0.map_or(dated(j, a), |period| (j, a, Some((axis, period)))))
                });
                Some(in_telling_parts(name, &terms.collect::<Vec<_>>(), instance))
            }
            Self::Objective => {
                let row = instance.objective_row?;
                let terms = (0..instance.columns.len()).map(|j| (j, instance.lp.entry(row, j), None));
                Some(in_telling_parts("objective", &terms.filter(|term| term.1 != 0.0).collect::<Vec<_>>(), instance))
            }
            &Self::Slice { of_rows, ref pattern, ref chosen, by } => {
                let variable = instance.families(of_rows).iter().find(|variable| variable.pattern == *pattern)?;
                let number = |(position, label): &(usize, String)| {
                    Some((*position, variable.indices.get(*position)?.get_index_of(&**label)?))
                };
                let chosen: Vec<_> = chosen.iter().map(number).collect::<Option<_>>()?;
                let members: Vec<_> = variable.members_with(&chosen).collect();
                let first = if of_rows { instance.columns.len() } else { 0 };
                let date = |member: usize| match of_rows {
                    true => variable.date(member, &instance.periods.axes),
                    false => instance.periods.date(variable.columns[member]),
                };
                let by = by.filter(|&by| by < variable.indices.len() && !variable.is_time(by));
                let is_averaged = variable.spans_scenarios(chosen.iter().map(|choice| choice.0).chain(by));
                let weight = |j: usize| if is_averaged && !of_rows { instance.column_probability(j) } else { 1.0 };
                let term = |&m: &usize| (first + variable.columns[m], weight(variable.columns[m]), date(m));
                let terms: Vec<_> = members.iter().map(term).collect();
                let (lead, whole) = match (of_rows, is_averaged) {
                    (true, _) => ("mean dual of ", "mean"),
                    (false, true) => ("mean of ", "total"),
                    (false, false) => ("", "total"),
                };
                let are_scenarios = by.is_some() && by == variable.scenario_index;
                let label = |term: usize| by.map_or(whole, |by| variable.label(members[term], by));
                let title = format!("{lead}{}", variable.pattern_with(&chosen));
                let are_switches = !(of_rows || is_averaged) && terms.iter().all(|term| instance.is_switch(term.0));
                let curves = Curves::parted(title, &terms, label, !(are_scenarios || are_switches));
                let is_open = |index: &usize| !variable.is_time(*index) && chosen.iter().all(|own| own.0 != *index);
                let open: Vec<_> = (0..variable.indices.len()).filter(is_open).collect();
                let mut units = Vec::new();
                if are_switches && open.len() > usize::from(by.is_some()) {
                    let name = |&member: &usize| open.iter().map(move |&index| variable.label(member, index));
                    let mut order: Vec<_> = (0..members.len()).collect();
                    order.sort_by_key(|&term| by.map(|by| variable.cell(members[term], by)));
                    let names: Vec<_> =
                        order.iter().map(|&own| name(&members[own]).collect::<Vec<_>>().join(" ")).collect();
                    let terms: Vec<_> = order.iter().map(|&own| terms[own]).collect();
                    units = Curves::parted(String::new(), &terms, |term| &names[term], false).parts;
                }
                Some(Curves { is_mean: of_rows, are_scenarios, are_switches, units, ..curves })
            }
        }
    }
}

/// A criterion's expression in each scenario, without its constant.
fn by_scenario(measure: &Measure, instance: &Instance) -> Curves {
    let mut terms = Vec::new();
    let mut labels = Vec::new();
    for ((own, _), name) in measure.scenarios.iter().zip(&instance.scenarios) {
        for piece in own.pieces.iter().filter(|piece| piece.label.1 != "-") {
            let date = |j: usize| piece.label.0.map(|period| (own.axis, period)).or(instance.periods.date(j));
            terms.extend(piece.sum.terms.iter().map(|&(j, a)| (j, a, date(j))));
        }
        labels.resize(terms.len(), &**name);
    }
    Curves { are_scenarios: true, ..Curves::parted(measure.name.clone(), &terms, |term| labels[term], false) }
}

/// In parts by variable, or, where there are only one or two or all have like labels, by the most telling index of each that varies.
fn in_telling_parts(title: &str, terms: &[Term], instance: &Instance) -> Curves {
    let owners = owners(&instance.variables);
    let owner = |term: &Term| (owners[term.0].0 as usize, owners[term.0].1 as usize);
    let mut members: IndexMap<usize, Vec<usize>> = IndexMap::new();
    terms.iter().map(owner).for_each(|(number, member)| members.entry(number).or_default().push(member));
    let telling = |(&number, members): (&usize, &Vec<usize>)| {
        let variable = &instance.variables[number];
        let varies =
            |by: usize| members.iter().any(|&member| variable.cell(member, by) != variable.cell(members[0], by));
        Some((
            number,
            instance.telling_index(
                variable,
                (0..variable.indices.len()).filter(|&by| !variable.is_time(by) && varies(by)),
            )?,
        ))
    };
    let mut indices: IndexMap<_, _> = members.iter().filter_map(telling).collect();
    let labels = |(&number, &by): (&usize, &usize)| &instance.variables[number].indices[by];
    let meets_first = |own| indices.first().is_some_and(|first| !labels(own).is_disjoint(labels(first)));
    if members.len() > 2 && !(indices.len() == members.len() && indices.iter().all(meets_first)) {
        indices.clear();
    }
    Curves::new(title.into(), terms, |term| {
        let (number, member) = owner(&terms[term]);
        let variable = &instance.variables[number];
        indices.get(&number).map_or(&variable.name, |&by| variable.label(member, by))
    })
}

/// The words after a label's last digit, or else before its first: `Gas` of `115Gas`, and `wind` of `wind_3`.
fn kind(label: &str) -> &str {
    let is_digit = |c: char| c.is_ascii_digit();
    let ends = [label.rsplit(is_digit).next(), label.split(is_digit).next()];
    let mut words = ends.into_iter().flatten().map(|end| end.trim_matches(|c: char| !c.is_alphabetic()));
    words.find(|word| !word.is_empty()).unwrap_or(label)
}

/// A thousand numbered plants are told apart by their dozen kinds. A kind that ends with another joins it.
fn by_kind(parts: Vec<Part>) -> Vec<Part> {
    let kinds: IndexSet<String> = parts.iter().map(|part| kind(&part.label).to_owned()).collect();
    if parts.len() <= MANY_PARTS || kinds.len() < 2 || kinds.len() > (parts.len() / 3).min(MANY_PARTS * 5) {
        return parts;
    }
    let mut groups: IndexMap<&str, Part> = IndexMap::new();
    for Part { label, terms } in parts {
        let own = kind(&label);
        let fitting = kinds.iter().filter(|&other| own == other || (own.ends_with(other) && other.len() > 2));
        let word = fitting.min_by_key(|other| other.len()).unwrap_or(&kinds[0]);
        let (head, tail) = label.rsplit_once(&**word).unwrap_or_default();
        let star = |rest: &str| if rest.is_empty() { "" } else { "*" };
        let label = format!("{}{word}{}", star(head), star(tail));
        groups.entry(word).or_insert(Part { label, terms: Vec::new() }).terms.extend(terms);
    }
    groups.into_values().collect()
}

impl Curves {
    /// Over time if all terms are on one axis, and in more than one of its periods or without parts.
    fn new<'a>(title: String, terms: &[Term], label: impl Fn(usize) -> &'a str) -> Self {
        Self::parted(title, terms, label, true)
    }

    /// The same, where parts may or may not be grouped by their kinds.
    fn parted<'a>(title: String, terms: &[Term], label: impl Fn(usize) -> &'a str, may_group: bool) -> Self {
        let axis_of = |term: &Term| term.2.map(|date| date.0);
        let axis = terms.first().and_then(axis_of).filter(|&axis| terms.iter().all(|term| axis_of(term) == Some(axis)));
        let period = |term: &Term| axis.and(term.2).map_or(0, |date| date.1);
        let mut periods: Vec<_> = terms.iter().map(period).collect();
        periods.sort_unstable();
        periods.dedup();
        let mut parts: IndexMap<&str, Vec<_>, foldhash::fast::RandomState> = IndexMap::default();
        for (index, term) in terms.iter().enumerate() {
            let place = periods.partition_point(|&other| other < period(term));
            parts.entry(label(index)).or_default().push((place, term.0, term.1));
        }
        let parts: Vec<_> = parts.into_iter().map(|(label, terms)| Part { label: label.into(), terms }).collect();
        let parts = if may_group { by_kind(parts) } else { parts };
        Self { title, axis: axis.filter(|_| periods.len() > 1 || parts.len() == 1), periods, parts, ..Self::default() }
    }

    /// With its title and parts as they are shown. A criterion keeps its name.
    pub fn labelled(mut self, subject: &Subject, labels: &Labels, instance: &Instance) -> Self {
        let parts = self.parts.iter_mut().chain(&mut self.units).map(|part| &mut part.label);
        for text in parts.chain((!matches!(subject, Subject::Criterion(_))).then_some(&mut self.title)) {
            *text = labels.show(text, instance).into_owned();
        }
        self
    }

    /// Whether a plan has nothing but zeros in it.
    pub fn is_blank(&self, value: &dyn Fn(usize) -> f64) -> bool {
        self.parts.iter().flat_map(|part| &part.terms).all(|term| value(term.1).abs() < NOISE)
    }

    /// Scenarios are never stacked.
    pub fn form(&self, wanted: Form) -> Form {
        if self.are_scenarios && wanted == Form::Stack { Form::Lines } else { wanted }
    }

    /// What to say beside the title of [`Self::total`], or of [`Self::parts`], where that is not all there is.
    pub fn caveat(&self, is_total: bool) -> String {
        match (self.are_scenarios, self.parts.len()) {
            (true, 2..) if is_total => format!(" in {}", self.parts[0].label),
            (true, count) if count > MOST_PARTS => format!(", the largest of {count} scenarios"),
            _ => String::new(),
        }
    }

    pub fn has_parts(&self) -> bool {
        self.parts.len() > 1
    }

    fn sum<'a>(&self, parts: impl Iterator<Item = &'a Part>, value: &dyn Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![(0.0, 0.0); self.periods.len()];
        for &(place, number, a) in parts.flat_map(|part| &part.terms) {
            sums[place] = (sums[place].0 + a * value(number), sums[place].1 + 1.0);
        }
        sums.into_iter().map(|(sum, count)| if self.is_mean { sum / count } else { sum }).collect()
    }

    /// The sum of all parts in each period, given each column's value. Of scenarios it is the first, as they have no sum.
    pub fn total(&self, value: &dyn Fn(usize) -> f64) -> Vec<f64> {
        self.sum(self.parts.iter().take(if self.are_scenarios { 1 } else { usize::MAX }), value)
    }

    /// For each switch, its value in each period.
    pub fn shares_on(&self, value: &dyn Fn(usize) -> f64) -> Vec<(&str, Vec<f64>)> {
        let shares = |part: &Part| {
            let [on, all] = [value, &|_| 1.0].map(|value| self.sum([part].into_iter(), value));
            on.iter().zip(all).map(|(on, all)| on / all).collect()
        };
        let switches = if self.units.is_empty() { &self.parts } else { &self.units };
        switches.iter().map(|part| (&*part.label, shares(part))).collect()
    }

    /// For each plan, the parts that are not zero throughout, in the model's order. The smallest are summed as the last.
    pub fn parts(&self, plans: &[&dyn Fn(usize) -> f64]) -> Vec<(String, Vec<Vec<f64>>)> {
        let size = |part: &Part| {
            let in_plan = |value: &&dyn Fn(usize) -> f64| {
                part.terms.iter().map(|term| (term.2 * value(term.1)).abs()).sum::<f64>()
            };
            plans.iter().map(in_plan).filter(|size| !size.is_nan()).sum::<f64>()
        };
        let mut sizes: Vec<_> = self.parts.iter().map(size).enumerate().collect();
        sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let used = sizes.iter().take_while(|size| size.1 > NOISE * sizes[0].1).count().max(1).min(sizes.len());
        let (named, rest) = sizes[..used].split_at_mut(if used > MOST_PARTS { MOST_PARTS - 1 } else { used });
        named.sort_by_key(|size| size.0);
        let rest = if self.are_scenarios { &[] } else { &*rest };
        let sums = |group: &[(usize, f64)]| {
            plans.iter().map(|value| self.sum(group.iter().map(|size| &self.parts[size.0]), value)).collect()
        };
        let own = named.iter().map(|&size| (self.parts[size.0].label.clone(), sums(&[size])));
        own.chain((!rest.is_empty()).then(|| (format!("{} others", rest.len()), sums(rest)))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_numbered_labels_are_grouped_by_kind() {
        let labels = |count: usize| {
            let names = (0..count).flat_map(|n| [format!("{n}Gas"), format!("{n}_220kVGas"), format!("wind_{n}")]);
            let parts = by_kind(names.map(|label| Part { label, terms: vec![(0, 0, 1.0)] }).collect());
            parts.into_iter().map(|part| (part.label, part.terms.len())).collect::<Vec<_>>()
        };
        assert_eq!(labels(10), [("*Gas".into(), 20), ("wind*".into(), 10)]);
        assert_eq!(labels(2).len(), 6);
    }
}
