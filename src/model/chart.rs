//! What a plot shows, by names, and the same in terms of the model's columns.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Criterion, Instance, Linear, Measure, Variable};

/// More parts than this cannot be told apart, so the smallest are summed.
const MOST_PARTS: usize = 7;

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
    Slice {
        pattern: String,
        chosen: Vec<(usize, String)>,
        by: Option<usize>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Form {
    #[default]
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
}

#[derive(Debug, Clone)]
struct Part {
    label: String,
    /// (place among the periods, column, coefficient)
    terms: Vec<(usize, usize, f64)>,
}

/// A column with its coefficient, and the (axis, period) at which it counts.
type Term = (usize, f64, Option<(usize, u32)>);

impl Chart {
    pub fn of(subject: Subject) -> Self {
        Self { subject, form: Form::default() }
    }
}

impl Subject {
    pub fn of_slice(variable: &Variable, chosen: &[(usize, usize)], by: Option<usize>) -> Self {
        let named = chosen.iter().map(|&(position, label)| (position, variable.indices[position][label].to_string()));
        Self::Slice { pattern: variable.pattern.clone(), chosen: named.collect(), by }
    }

    /// `None` if the model, or the list of criteria, has no such thing.
    pub fn curves(&self, instance: &Instance, criteria: &[Criterion], measures: &[Measure]) -> Option<Curves> {
        let dated = |j: usize, a: f64| (j, a, instance.periods.date(j));
        match self {
            Self::Trajectory(name) => {
                let trajectory = instance.periods.trajectory(name)?;
                let terms = trajectory.points.iter().map(|&(_, j)| dated(j, 1.0)).collect::<Vec<_>>();
                Some(Curves::new(name.clone(), &terms, |_| name))
            }
            Self::Criterion(name) => {
                let measure = measures.get(criteria.iter().position(|criterion| criterion.name == *name)?)?;
                let axis = measure.terms().find_map(|(j, _)| instance.periods.date(j)).map_or(0, |date| date.0);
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
            Self::Slice { pattern, chosen, by } => {
                let variable = instance.variables.iter().find(|variable| variable.pattern == *pattern)?;
                let number = |(position, label): &(usize, String)| {
                    Some((*position, variable.indices.get(*position)?.get_index_of(&**label)?))
                };
                let chosen: Vec<_> = chosen.iter().map(number).collect::<Option<_>>()?;
                let members: Vec<_> = variable.members_with(&chosen).collect();
                let terms: Vec<_> = members.iter().map(|&member| dated(variable.columns[member], 1.0)).collect();
                let by = by.filter(|&by| by < variable.indices.len() && !variable.is_time(by));
                let label = |term: usize| by.map_or("total", |by| variable.label(members[term], by));
                Some(Curves::new(variable.pattern_with(&chosen), &terms, label))
            }
        }
    }
}

/// In parts by variable, or, where there is only one, by its first index that varies and is not time.
fn in_telling_parts(title: &str, terms: &[Term], instance: &Instance) -> Curves {
    let mut owners = vec![(0, 0); instance.columns.len()];
    for (number, variable) in instance.variables.iter().enumerate() {
        variable.columns.iter().enumerate().for_each(|(member, &j)| owners[j] = (number, member));
    }
    let owner = |term: usize| (&instance.variables[owners[terms[term].0].0], owners[terms[term].0].1);
    if (1..terms.len()).any(|term| !std::ptr::eq(owner(term).0, owner(0).0)) || terms.is_empty() {
        return Curves::new(title.into(), terms, |term| &owner(term).0.name);
    }
    let (variable, first) = owner(0);
    let varies =
        |&by: &usize| (1..terms.len()).any(|term| variable.cell(owner(term).1, by) != variable.cell(first, by));
    let by = (0..variable.indices.len()).filter(|&by| !variable.is_time(by)).find(varies);
    Curves::new(title.into(), terms, |term| by.map_or(&variable.name, |by| variable.label(owner(term).1, by)))
}

impl Curves {
    /// Over time if all terms are on one axis, and in more than one of its periods or without parts.
    fn new<'a>(title: String, terms: &[Term], label: impl Fn(usize) -> &'a str) -> Self {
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
        Self { title, axis: axis.filter(|_| periods.len() > 1 || parts.len() == 1), periods, parts }
    }

    pub fn has_parts(&self) -> bool {
        self.parts.len() > 1
    }

    fn sum<'a>(&self, parts: impl Iterator<Item = &'a Part>, value: &dyn Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.periods.len()];
        parts.flat_map(|part| &part.terms).for_each(|&(place, column, a)| sums[place] += a * value(column));
        sums
    }

    /// The sum of all parts in each period, given each column's value.
    pub fn total(&self, value: &dyn Fn(usize) -> f64) -> Vec<f64> {
        self.sum(self.parts.iter(), value)
    }

    /// For each plan, the parts that are not zero throughout, in the model's order. The smallest are summed as the last.
    pub fn parts(&self, plans: &[&dyn Fn(usize) -> f64]) -> Vec<(String, Vec<Vec<f64>>)> {
        let size = |part: &Part| {
            let in_plan = |value: &&dyn Fn(usize) -> f64| {
                part.terms.iter().map(|term| (term.2 * value(term.1)).abs()).sum::<f64>()
            };
            plans.iter().map(in_plan).sum::<f64>()
        };
        let mut sizes: Vec<_> = self.parts.iter().map(size).enumerate().collect();
        sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
        let used = sizes.iter().take_while(|size| size.1 > NOISE * sizes[0].1).count().max(1).min(sizes.len());
        let (named, rest) = sizes[..used].split_at_mut(if used > MOST_PARTS { MOST_PARTS - 1 } else { used });
        named.sort_by_key(|size| size.0);
        let sums = |group: &[(usize, f64)]| {
            plans.iter().map(|value| self.sum(group.iter().map(|size| &self.parts[size.0]), value)).collect()
        };
        let own = named.iter().map(|&size| (self.parts[size.0].label.clone(), sums(&[size])));
        own.chain((!rest.is_empty()).then(|| (format!("{} others", rest.len()), sums(rest)))).collect()
    }
}
