//! What a model's rows say about an index: whether they link its labels, sum over them, or keep to its periods.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::candidate::Candidate;
use super::labels::{Class, Moment};
use crate::model::{Model, RowKind};

const SAMPLED_TRAJECTORIES: usize = 12;
const SAMPLED_COLUMNS: usize = 500;

/// A time index correlates with its rows' periods by nearly 1, any other by nearly 0. Lags and cycles lower the first.
pub const LEAST_CORRELATION: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Rows<'a>(pub &'a Model);

/// How many rows some trajectories have, and which of them hold a whole trajectory.
#[derive(Default)]
pub struct Sums {
    pub trajectories: usize,
    rows: usize,
    spanning: Vec<usize>,
}

impl Sums {
    /// Things are summed in row after row, and periods seldom. One sum over a trajectory is common: a budget, or a
    /// limit on emissions.
    pub fn keeps_labels_apart(&self) -> bool {
        3 * self.spanning.len() <= self.rows
    }

    pub fn is_never_summed(&self) -> bool {
        self.trajectories > 0 && self.spanning.is_empty()
    }

    /// Whether most trajectories have a sum of their own, as the plants of a transport model do.
    pub fn sums_each(&self) -> bool {
        let distinct = self.spanning.iter().collect::<HashSet<_>>().len();
        distinct > 1 && 2 * distinct > self.trajectories
    }
}

impl Rows<'_> {
    /// The entries of a column in constraints, by ascending row.
    pub fn entries(self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let (starts, rows, values) = self.0.matrix.csc_data();
        let entries = (starts[column]..starts[column + 1]).map(move |entry| (rows[entry], values[entry]));
        entries.filter(move |&(row, value)| value != 0.0 && self.0.row_kinds[row] != RowKind::Free)
    }

    /// The rows that hold both columns with opposite signs, as a balance of stocks or a limit on ramping does.
    fn links(self, first: usize, second: usize) -> impl Iterator<Item = usize> {
        let mut later = self.entries(second).peekable();
        let opposed = self.entries(first).filter(move |&(row, value)| {
            while later.next_if(|&(other, _)| other < row).is_some() {}
            later.peek().is_some_and(|&(other, other_value)| other == row && value * other_value < 0.0)
        });
        opposed.map(|(row, _)| row)
    }

    /// Whether in some trajectories most steps have a link of their own. Words may be linked in any order.
    pub fn is_linked(self, candidate: &Candidate) -> bool {
        let is_chain = |members: &Vec<usize>| {
            let columns: Vec<_> = members.iter().map(|&member| candidate.variable.columns[member]).collect();
            // One row around a cycle of lines is no chain.
            let mut used = None;
            let is_link = |step: &&[usize]| {
                let own = self.links(step[0], step[1]).find(|&row| Some(row) != used);
                used = own.or(used);
                own.is_some()
            };
            3 * columns.windows(2).filter(is_link).count() >= 2 * (columns.len() - 1)
                || (candidate.class() == Class::Word && self.path(&columns).is_some())
        };
        is_common(&trajectories(&[candidate]), is_chain)
    }

    /// Whether in some trajectories the links lead through all labels.
    pub fn is_path(self, candidate: &Candidate) -> bool {
        let is_whole = |members: &Vec<usize>| {
            let columns: Vec<_> = members.iter().map(|&member| candidate.variable.columns[member]).collect();
            columns.len() == candidate.moments.len() && self.path(&columns).is_some()
        };
        is_common(&trajectories(&[candidate]), is_whole)
    }

    /// Whether rows link the last period under each label of the first part to the first under the next, as the last
    /// hour of a day to the first of the next day.
    pub fn carries_over(self, parts: &[&Candidate]) -> bool {
        let columns = &parts[0].variable.columns;
        let is_carried = |members: &Vec<usize>| {
            let is_turn = |step: &&[usize]| {
                parts[0].moment(step[0]) != parts[0].moment(step[1])
                    && parts[1].moment(step[0]) > parts[1].moment(step[1])
            };
            let turns = || members.windows(2).filter(is_turn);
            let linked = turns().filter(|step| self.links(columns[step[0]], columns[step[1]]).next().is_some()).count();
            linked > 0 && 3 * linked >= 2 * turns().count()
        };
        is_common(&trajectories(parts), is_carried)
    }

    /// The order in which links lead through all the columns, as places among them. It starts as early as it can.
    pub fn path(self, columns: &[usize]) -> Option<Vec<usize>> {
        let mut rows: HashMap<usize, Vec<(usize, f64)>> = HashMap::default();
        for (place, &column) in columns.iter().enumerate() {
            self.entries(column).for_each(|(row, value)| rows.entry(row).or_default().push((place, value)));
        }
        let mut neighbours = vec![BTreeSet::new(); columns.len()];
        for entries in rows.values() {
            if let [(a, first), (b, second)] = entries[..]
                && first * second < 0.0
            {
                neighbours[a].insert(b);
                neighbours[b].insert(a);
            }
        }
        neighbours.iter().all(|own| matches!(own.len(), 1 | 2)).then_some(())?;
        let mut path = vec![neighbours.iter().position(|own| own.len() == 1).unwrap_or(0)];
        while path.len() < columns.len() {
            let before = path.len().checked_sub(2).map(|place| path[place]);
            let is_new = |&&next: &&usize| Some(next) != before && next != path[0];
            path.push(*neighbours[path[path.len() - 1]].iter().find(is_new)?);
        }
        Some(path)
    }

    pub fn sums(self, candidate: &Candidate) -> Sums {
        let mut sums = Sums::default();
        for members in trajectories(&[candidate]) {
            let mut counts: HashMap<usize, usize> = HashMap::default();
            let entries = members.iter().flat_map(|&member| self.entries(candidate.variable.columns[member]));
            entries.for_each(|(row, _)| *counts.entry(row).or_default() += 1);
            sums.trajectories += 1;
            sums.rows += counts.len();
            sums.spanning.extend(counts.iter().filter(|&(_, &count)| count == members.len()).map(|(&row, _)| row));
        }
        sums
    }
}

fn is_common(trajectories: &[Vec<usize>], is_so: impl Fn(&Vec<usize>) -> bool) -> bool {
    let count = trajectories.iter().filter(|members| is_so(members)).count();
    count > 0 && 4 * count >= trajectories.len()
}

/// Some of the trajectories that these indices of one variable would give, each as two or more members in the order
/// of time.
pub fn trajectories(parts: &[&Candidate]) -> Vec<Vec<usize>> {
    let variable = parts[0].variable;
    let is_time = |&position: &usize| {
        let is_paired = |part: &&Candidate| variable.indices[position].len() > 2 && part.is_paired_with(position);
        parts.iter().any(|part| part.position == position) || parts.iter().any(is_paired)
    };
    let positions: Vec<_> = (0..variable.indices.len()).filter(is_time).collect();
    let key = |member: usize| variable.key_without(member, &positions);
    let count = variable.columns.len();
    // Even steps could fall in with the number of trajectories, and meet only one. Those of the golden ratio do not.
    let sampled = (0..SAMPLED_TRAJECTORIES).map(|k| ((k as f64 * 0.618_033_988_75).fract() * count as f64) as usize);
    let mut found: BTreeMap<u64, Vec<usize>> = sampled.map(|member| (key(member), Vec::new())).collect();
    for member in 0..count {
        if let Some(members) = found.get_mut(&key(member)) {
            members.push(member);
        }
    }
    let date = |member: usize| parts.iter().map(move |part| part.moment(member));
    found.values_mut().for_each(|members| members.sort_by(|&a, &b| date(a).cmp(date(b))));
    found.into_values().filter(|members| members.len() > 1).collect()
}

/// For each row, the first and the last place on an axis that its columns have.
pub struct Spans<'a> {
    rows: Rows<'a>,
    axis: Vec<Moment<'a>>,
    /// A row without such columns has first > last.
    spans: Vec<(u32, u32)>,
}

impl<'a> Spans<'a> {
    pub fn new(rows: Rows<'a>, axis: &BTreeSet<Moment<'a>>) -> Self {
        Self { rows, axis: axis.iter().copied().collect(), spans: vec![(u32::MAX, 0); rows.0.rows.len()] }
    }

    pub fn period_count(&self) -> usize {
        self.axis.len()
    }

    /// The place of each of a candidate's labels, or of the next label on the axis.
    fn places(&self, candidate: &Candidate) -> Vec<Option<u32>> {
        let place = |moment: &Moment| self.axis.partition_point(|own| own < moment) as u32;
        candidate.moments.iter().map(|moment| (moment.class() == candidate.class()).then(|| place(moment))).collect()
    }

    pub fn add(&mut self, candidate: &Candidate) {
        let places = self.places(candidate);
        for (member, &column) in candidate.variable.columns.iter().enumerate() {
            let Some(place) = places[candidate.variable.cell(member, candidate.position)] else { continue };
            for (row, _) in self.rows.entries(column) {
                let (first, last) = self.spans[row];
                self.spans[row] = (first.min(place), last.max(place));
            }
        }
    }

    pub fn of(&self, row: usize) -> Option<(u32, u32)> {
        Some(self.spans[row]).filter(|(first, last)| first <= last)
    }

    /// How well a candidate's labels rise with the periods of its rows, up to 1. `None` if the rows do not say.
    pub fn agreement(&self, candidate: &Candidate) -> Option<f64> {
        let columns = &candidate.variable.columns;
        let places = self.places(candidate);
        let spans = |column: usize| self.rows.entries(column).filter_map(|(row, _)| self.of(row));
        // The label's place, and the span of the column's narrowest row. A sum over all periods tells nothing.
        let mut pairs = Vec::new();
        for member in (0..columns.len()).step_by((columns.len() / SAMPLED_COLUMNS) | 1) {
            let narrowest = spans(columns[member]).min_by_key(|&(first, last)| (last - first, first));
            pairs.extend(places[candidate.variable.cell(member, candidate.position)].zip(narrowest));
        }
        let is_whole =
            |(first, last): (u32, u32)| self.axis.len() > 2 && (last - first) as usize + 1 >= self.axis.len();
        pairs.retain(|&(_, span)| !is_whole(span));
        pairs.first()?;
        correlation(&pairs).or_else(|| {
            // One side is constant. A capacity stands in the rows of the first period too, but also in all others.
            let latest = spans(columns[0]).filter(|&span| !is_whole(span)).map(|(first, _)| first).max();
            let is_everywhere = pairs[0].1.0 == 0 && latest > Some(pairs[0].1.1);
            let is_within =
                |&(place, (first, last)): &(u32, (u32, u32))| (first..=last).contains(&place) && last - first < 2;
            Some(if !is_everywhere && pairs.iter().all(is_within) { 1.0 } else { 0.0 })
        })
    }
}

/// Pearson's, between the places and the spans' ends, if both vary.
fn correlation(pairs: &[(u32, (u32, u32))]) -> Option<f64> {
    let points = || pairs.iter().map(|&(place, (_, last))| (f64::from(place), f64::from(last)));
    let mean_place = points().map(|point| point.0).sum::<f64>() / pairs.len() as f64;
    let mean_end = points().map(|point| point.1).sum::<f64>() / pairs.len() as f64;
    let moment = |f: fn(f64, f64) -> f64| points().map(|(a, b)| f(a - mean_place, b - mean_end)).sum::<f64>();
    let spread = (moment(|a, _| a * a) * moment(|_, b| b * b)).sqrt();
    (spread > 0.0).then(|| moment(|a, b| a * b) / spread)
}
