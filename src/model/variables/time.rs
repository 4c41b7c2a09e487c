//! Finds which index of each variable is time, and which variables share an axis.
//!
//! Some indices are time on their own evidence (see [`Reason`]). They found the axes. Another index joins an axis if
//! its labels lie on it and, in the rows that it shares with that axis, rise with the periods. Last, several variables
//! with the same evenly spaced labels found an axis if their rows keep the labels apart.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::grouping::Style;
use super::labels::Moment;
use super::splitting::sample;
use super::{Reason, Variable};
use crate::model::{Model, RowKind};

/// The trajectories of a variable that are searched for links.
const SAMPLED_TRAJECTORIES: usize = 12;
const SAMPLED_COLUMNS: usize = 500;
/// A time index correlates with its rows' periods by nearly 1, any other by nearly 0. Lags and cycles lower the first.
const LEAST_CORRELATION: f64 = 0.3;

/// An index whose labels could be time.
#[derive(Clone)]
pub struct Candidate {
    pub variable: usize,
    pub position: usize,
    /// For each label. A few may be no time, such as `start`.
    pub moments: Vec<Option<Moment>>,
    /// The distinct moments, ascending.
    sorted: Vec<Moment>,
    pub reason: Option<Reason>,
}

/// The indices that share an axis.
pub type Cluster = Vec<Candidate>;

impl Candidate {
    fn new(variable: usize, position: usize, mut moments: Vec<Option<Moment>>) -> Option<Self> {
        let kind = moments.iter().flatten().copied().max()?;
        moments.iter_mut().for_each(|moment| *moment = moment.filter(|moment| moment.is_like(kind)));
        let mut sorted: Vec<_> = moments.iter().flatten().copied().collect();
        sorted.sort_unstable();
        sorted.dedup();
        (3 * sorted.len() >= 2 * moments.len()).then_some(Self { variable, position, moments, sorted, reason: None })
    }

    fn is_years(&self) -> bool {
        self.sorted.iter().all(|moment| moment.is_year())
    }

    /// Of a variable's candidates, the greatest is its time.
    fn precedence(&self) -> (bool, bool, usize, Reverse<usize>) {
        let is_stated = matches!(self.reason, Some(Reason::Stated));
        (is_stated, self.sorted[0].is_stamp(), self.sorted.len(), Reverse(self.position))
    }

    fn numbers(&self) -> impl Iterator<Item = u32> {
        self.sorted.iter().filter_map(|moment| if let Moment::Number(number) = moment { Some(*number) } else { None })
    }
}

pub struct Search<'a> {
    pub model: &'a Model,
    pub variables: &'a [Variable],
    /// The time index of each variable, where the user has stated it.
    pub stated: &'a [Option<usize>],
    /// Whether only stated time counts.
    pub is_static: bool,
    /// `NT`, or 0.
    pub stated_periods: usize,
}

impl Search<'_> {
    pub fn run(&self) -> Vec<Cluster> {
        let mut words = HashMap::default();
        let candidates: Vec<_> = (0..self.variables.len()).map(|index| self.candidates(index, &mut words)).collect();
        let mut chosen: Vec<Option<(usize, Candidate)>> = vec![None; candidates.len()];
        let mut axes: Vec<BTreeSet<Moment>> = Vec::new();
        let founder = |own: &Vec<Candidate>| {
            own.iter().filter(|candidate| candidate.reason.is_some()).max_by_key(|c| c.precedence()).cloned()
        };
        let mut founders: Vec<_> = candidates.iter().filter_map(founder).collect();
        if founders.is_empty() {
            founders = self.single_period(&candidates);
        }
        found_axes(founders, &mut axes, &mut chosen);
        self.join_axes(&candidates, &mut axes, &mut chosen, 0);
        let known = axes.len();
        found_axes(self.sharing_labels(&candidates, &chosen), &mut axes, &mut chosen);
        self.join_axes(&candidates, &mut axes, &mut chosen, known);
        let mut clusters = vec![Cluster::new(); axes.len()];
        chosen.into_iter().flatten().for_each(|(axis, candidate)| clusters[axis].push(candidate));
        clusters.retain(|cluster| !cluster.is_empty());
        let columns =
            |cluster: &Cluster| cluster.iter().map(|c| self.variables[c.variable].columns.len()).sum::<usize>();
        clusters.sort_by_key(|cluster| Reverse(columns(cluster)));
        clusters
    }

    fn candidates<'a>(&'a self, index: usize, words: &mut HashMap<&'a str, u32>) -> Vec<Candidate> {
        let variable = &self.variables[index];
        let candidate = |position: usize| {
            Candidate::new(index, position, variable.indices[position].iter().map(|label| Moment::of(label)).collect())
        };
        if let Some(position) = self.stated[index] {
            let mut rank = |label| {
                let next = words.len() as u32;
                Some(Moment::Word(*words.entry(label).or_insert(next)))
            };
            let found = candidate(position).or_else(|| {
                Candidate::new(index, position, variable.indices[position].iter().map(|label| rank(label)).collect())
            });
            return found.map(|found| Candidate { reason: Some(Reason::Stated), ..found }).into_iter().collect();
        } else if self.is_static || variable.style == Style::Numbered {
            return Vec::new();
        }
        let mut candidates: Vec<_> = (0..variable.indices.len()).filter_map(candidate).collect();
        if candidates.iter().any(|candidate| candidate.sorted[0].is_stamp()) {
            candidates.retain(|candidate| candidate.sorted[0].is_stamp());
        }
        // Of two indices of years, the one that reaches further back is the year in which a plant was built.
        let years = candidates.iter().filter(|candidate| candidate.is_years() && candidate.sorted.len() > 1);
        if let Some(latest) = years.map(|candidate| candidate.sorted[0]).max() {
            candidates.retain(|candidate| !candidate.is_years() || candidate.sorted[0] >= latest);
        }
        candidates.iter_mut().for_each(|candidate| candidate.reason = self.evidence(candidate));
        candidates
    }

    fn evidence(&self, candidate: &Candidate) -> Option<Reason> {
        let variable = &self.variables[candidate.variable];
        let is_state =
            || sample(&variable.columns, 4).any(|&column| self.model.rows.contains(&self.model.columns[column]));
        let count = candidate.numbers().filter(|&number| number > 0).count();
        if candidate.sorted[0].is_stamp() {
            Some(Reason::Timestamps)
        } else if candidate.sorted.len() < 2 {
            None
        } else if self.is_linked(candidate) {
            Some(Reason::Links)
        } else if candidate.is_years() {
            Some(Reason::Years)
        } else if variable.style == Style::Guide && (variable.name.ends_with('.') || is_state()) {
            Some(Reason::GuideForm)
        } else {
            let last = candidate.numbers().last().map(|number| number as usize);
            let nt = self.stated_periods;
            (nt > 0 && (count == nt || last == Some(nt))).then_some(Reason::PeriodCount)
        }
    }

    /// In a model of one period, only the guide's form or `NT 1` can show it.
    fn single_period(&self, candidates: &[Vec<Candidate>]) -> Vec<Candidate> {
        let is_first_period = |candidate: &&Candidate| {
            let variable = &self.variables[candidate.variable];
            let is_padded = variable.style == Style::Guide && variable.name.ends_with('.');
            candidate.sorted == [Moment::Number(1)] && (is_padded || self.stated_periods == 1)
        };
        let found = candidates.iter().filter_map(|own| own.iter().rfind(is_first_period));
        found.map(|candidate| Candidate { reason: Some(Reason::GuideForm), ..candidate.clone() }).collect()
    }

    /// The entries of a column in constraints, by ascending row.
    fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let (starts, rows, values) = self.model.matrix.csc_data();
        let entries = (starts[column]..starts[column + 1]).map(|entry| (rows[entry], values[entry]));
        entries.filter(|&(row, _)| self.model.row_kinds[row] != RowKind::Free)
    }

    /// Some of the trajectories that the candidate would give, each as its columns in the order of time.
    fn sampled_trajectories(&self, candidate: &Candidate) -> Vec<Vec<usize>> {
        let variable = &self.variables[candidate.variable];
        let key = |member: usize| variable.key_without(member, candidate.position);
        let members = (0..variable.columns.len()).step_by((variable.columns.len() / SAMPLED_TRAJECTORIES) | 1);
        let mut trajectories: HashMap<u64, Vec<_>> = members.map(|member| (key(member), Vec::new())).collect();
        for (member, &column) in variable.columns.iter().enumerate() {
            if let Some(points) = trajectories.get_mut(&key(member)) {
                points.extend(candidate.moments[variable.cell(member, candidate.position)].map(|at| (at, column)));
            }
        }
        let in_order = |mut points: Vec<(Moment, usize)>| {
            points.sort_unstable();
            points.into_iter().map(|(_, column)| column).collect()
        };
        trajectories.into_values().map(in_order).collect()
    }

    /// Whether in some trajectories most steps have a row that holds both ends with opposite signs, as a balance of
    /// stocks or a limit on ramping does.
    fn is_linked(&self, candidate: &Candidate) -> bool {
        let is_link = |step: &&[usize]| {
            let mut later = self.entries(step[1]).peekable();
            self.entries(step[0]).any(|(row, value)| {
                while later.next_if(|&(other, _)| other < row).is_some() {}
                later.peek().is_some_and(|&(other, other_value)| other == row && value * other_value < 0.0)
            })
        };
        let mut trajectories = self.sampled_trajectories(candidate);
        trajectories.retain(|columns| columns.len() > 1);
        let is_chain =
            |columns: &&Vec<usize>| 3 * columns.windows(2).filter(is_link).count() >= 2 * (columns.len() - 1);
        let chains = trajectories.iter().filter(is_chain).count();
        chains > 0 && 4 * chains >= trajectories.len()
    }

    /// Lets variables join the axes from `first` on, or move to one that has more labels than theirs.
    fn join_axes(
        &self,
        candidates: &[Vec<Candidate>],
        axes: &mut [BTreeSet<Moment>],
        chosen: &mut [Option<(usize, Candidate)>],
        first: usize,
    ) {
        for (axis, moments) in axes.iter_mut().enumerate().skip(first) {
            let members = chosen.iter().flatten().filter(|(own, _)| *own == axis).map(|(_, member)| member);
            let mut row_periods = None;
            let mut joining = Vec::new();
            for (own, current) in candidates.iter().zip(chosen.iter()) {
                let is_open = |candidate: &&Candidate| {
                    current
                        .as_ref()
                        .is_none_or(|(at, taken)| *at != axis && candidate.precedence() > taken.precedence())
                };
                let fits = |candidate: &&Candidate| match candidate.sorted[..] {
                    [only] => only.is_year() && moments.contains(&only),
                    _ => 2 * overlap(&candidate.sorted, moments) > candidate.sorted.len(),
                };
                let mut best: Option<(&Candidate, f64)> = None;
                for candidate in own.iter().filter(is_open).filter(fits) {
                    let periods = row_periods.get_or_insert_with(|| self.row_periods(members.clone()));
                    let covers = 2 * candidate.sorted.len() >= moments.len() || candidate.is_years();
                    let score =
                        self.correlation(candidate, periods).unwrap_or(if covers { LEAST_CORRELATION } else { 0.0 });
                    if score >= LEAST_CORRELATION && best.is_none_or(|(_, other)| score > other + 0.01) {
                        best = Some((candidate, score));
                    }
                }
                joining.extend(best.map(|(candidate, _)| candidate));
            }
            for candidate in joining {
                moments.extend(&candidate.sorted);
                chosen[candidate.variable] =
                    Some((axis, Candidate { reason: Some(Reason::Joins), ..candidate.clone() }));
            }
        }
    }

    fn number_at(&self, candidate: &Candidate, member: usize) -> Option<f64> {
        match candidate.moments[self.variables[candidate.variable].cell(member, candidate.position)]? {
            Moment::Number(number) => Some(f64::from(number)),
            _ => None,
        }
    }

    /// For each row, the first and the last period of its columns on an axis. A row without any has first > last.
    fn row_periods<'c>(&self, members: impl Iterator<Item = &'c Candidate>) -> Vec<(f64, f64)> {
        let mut spans = vec![(f64::INFINITY, f64::NEG_INFINITY); self.model.rows.len()];
        for candidate in members {
            for (member, &column) in self.variables[candidate.variable].columns.iter().enumerate() {
                let Some(period) = self.number_at(candidate, member) else { continue };
                self.entries(column)
                    .for_each(|(row, _)| spans[row] = (spans[row].0.min(period), spans[row].1.max(period)));
            }
        }
        spans
    }

    /// Pearson's correlation of a candidate's labels with the last periods of its rows, if both vary.
    fn correlation(&self, candidate: &Candidate, row_periods: &[(f64, f64)]) -> Option<f64> {
        let columns = &self.variables[candidate.variable].columns;
        let mut pairs = Vec::new();
        for member in (0..columns.len()).step_by((columns.len() / SAMPLED_COLUMNS) | 1) {
            let Some(label) = self.number_at(candidate, member) else { continue };
            let periods = self.entries(columns[member]).map(|(row, _)| row_periods[row]);
            // The narrowest row tells most; a sum over all periods tells nothing.
            let narrowest =
                periods.filter(|(first, last)| first <= last).min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
            pairs.extend(narrowest.map(|(_, last)| (label, last)));
        }
        let mean = |part: fn(&(f64, f64)) -> f64| pairs.iter().map(part).sum::<f64>() / pairs.len() as f64;
        let centre = (mean(|pair| pair.0), mean(|pair| pair.1));
        let moment = |f: fn(f64, f64) -> f64| pairs.iter().map(|(a, b)| f(a - centre.0, b - centre.1)).sum::<f64>();
        let spread = (moment(|a, _| a * a) * moment(|_, b| b * b)).sqrt();
        (spread > 0.0).then(|| moment(|a, b| a * b) / spread)
    }

    /// The candidates of variables without time that have the same even labels as another such variable.
    fn sharing_labels(&self, candidates: &[Vec<Candidate>], chosen: &[Option<(usize, Candidate)>]) -> Vec<Candidate> {
        let is_even = |candidate: &Candidate| {
            let numbers: Vec<_> = candidate.numbers().collect();
            numbers.len() > 1 && numbers.windows(3).all(|three| three[1] - three[0] == three[2] - three[1])
        };
        let mut other_things: HashSet<&[Moment]> = HashSet::default();
        let mut users: HashMap<&[Moment], usize> = HashMap::default();
        let mut open = Vec::new();
        for (own, current) in candidates.iter().zip(chosen) {
            if let Some((_, time)) = current {
                other_things.extend(own.iter().filter(|c| c.position != time.position).map(|c| &c.sorted[..]));
            } else {
                let fitting = own.iter().filter(|candidate| is_even(candidate) && self.keeps_labels_apart(candidate));
                open.extend(fitting.max_by_key(|candidate| candidate.precedence()));
            }
        }
        open.iter().for_each(|candidate| *users.entry(&candidate.sorted).or_default() += 1);
        open.retain(|candidate| users[&candidate.sorted[..]] > 1 && !other_things.contains(&candidate.sorted[..]));
        open.into_iter().map(|candidate| Candidate { reason: Some(Reason::Shared), ..candidate.clone() }).collect()
    }

    /// Whether few of a trajectory's rows span it. Things are summed in row after row; periods seldom are.
    fn keeps_labels_apart(&self, candidate: &Candidate) -> bool {
        let mut all = 0;
        let mut spanning = 0;
        for columns in self.sampled_trajectories(candidate).iter().filter(|columns| columns.len() > 1) {
            let mut counts: HashMap<usize, usize> = HashMap::default();
            columns
                .iter()
                .flat_map(|&column| self.entries(column))
                .for_each(|(row, _)| *counts.entry(row).or_default() += 1);
            all += counts.len();
            spanning += counts.values().filter(|&&count| count == columns.len()).count();
        }
        // One sum over a trajectory is common: a budget, or a limit on emissions.
        3 * spanning <= all
    }
}

fn overlap(sorted: &[Moment], axis: &BTreeSet<Moment>) -> usize {
    sorted.iter().filter(|moment| axis.contains(moment)).count()
}

/// Puts each founder on an axis that has largely its labels, or on a new one.
fn found_axes(
    mut founders: Vec<Candidate>,
    axes: &mut Vec<BTreeSet<Moment>>,
    chosen: &mut [Option<(usize, Candidate)>],
) {
    founders.sort_by_key(|founder| Reverse(founder.sorted.len()));
    for founder in founders {
        // Years 2020 to 2030 lie among the hours 1 to 8760 by chance.
        let is_alike = |axis: &BTreeSet<Moment>| {
            2 * overlap(&founder.sorted, axis) >= founder.sorted.len().min(axis.len())
                && (!founder.is_years()
                    || axis.first().is_some_and(|first| first.is_year())
                    || 2 * founder.sorted.len() > axis.len())
        };
        let axis = axes.iter().position(is_alike).unwrap_or_else(|| {
            axes.push(BTreeSet::new());
            axes.len() - 1
        });
        axes[axis].extend(&founder.sorted);
        let variable = founder.variable;
        chosen[variable] = Some((axis, founder));
    }
}
