//! Puts the rows in their order of elimination, and the columns in an order that suits it.
//!
//! Each inequality gets a slack column. A row's index becomes its position in the factor, so that a vector over the
//! rows can be solved for where it lies; at the positions of kept columns the rows are empty.
//!
//! Columns with an upper bound come first and the free ones last, so that loops over the bounds need no index lists.
//! Within each such class they follow their rows, stretch by stretch, and within a stretch they are sorted by length.

use std::hash::BuildHasher;
use std::sync::Arc;

use super::matrix::{Columns, RUN, Role, Run, SHORT};
use crate::model::Lp;
use crate::solver::factor::{self, Elimination, Graph};
use crate::solver::kernels::lists::Lists;
use crate::solver::{LpStructure, Ordering, Policy};

/// A column is long from this many entries, and from [`LONG_RATIO`] times the mean length.
const LONG_COLUMN: usize = 20;
const LONG_RATIO: usize = 5;

/// The rows of a stretch, whose part of the factor should fit in the cache.
const STRETCH: u32 = 2048;

pub struct Permutation {
    /// Of the matrix to factorise. Its nodes are the LP's rows, then the kept columns.
    pub graph: Graph,
    pub elimination: Elimination,
    pub ordering: Arc<Ordering>,
    /// Each column's index in the LP; for a slack, the LP's column count plus its row.
    pub origins: Vec<u32>,
    pub runs: Vec<Run>,
    /// How many of the first columns can have a lower bound, and how many an upper.
    pub bounded: [usize; 2],
    /// (column, position in the factor)
    pub kept: Vec<(usize, usize)>,
    /// Whether each of the LP's rows has entries here; one that can never bind has none.
    pub binding: Vec<bool>,
    /// Whether the work is cut into halves for two threads.
    pub is_cut: bool,
}

fn marks(indices: &[usize], count: usize) -> Vec<bool> {
    let mut marks = vec![false; count];
    indices.iter().for_each(|&index| marks[index] = true);
    marks
}

impl Permutation {
    /// `None` if the factor would not fit in memory.
    pub fn new(lp: &Lp, structure: &LpStructure, policy: &Policy) -> Option<Self> {
        let most_entries = policy.most_factor_entries();
        let (m, n) = (lp.row_count(), lp.column_count());
        let mut open = marks(&structure.open_columns, n);
        open.extend(marks(&structure.open_rows, m));
        let binds = |i: usize| open[n + i] || lp.rows.is_bounded(i);
        let binding: Vec<bool> = (0..m).map(binds).collect();
        let has_slack = |&i: &usize| open[n + i] || (binding[i] && lp.rows.lower[i] != lp.rows.upper[i]);
        let slacks: Vec<usize> = (0..m).filter(has_slack).collect();

        let mut columns = Lists::with_capacity(lp.matrix.nnz());
        for j in 0..n {
            columns.push(lp.column(j).filter(|&(i, a)| binding[i] && a != 0.0).map(|(i, _)| i as u32));
        }
        let long = LONG_COLUMN.max(LONG_RATIO * (columns.items.len() + slacks.len()) / (n + slacks.len()).max(1));
        let is_kept: Vec<bool> = (0..n).map(|j| open[j] || columns.get(j).len() >= long).collect();
        let kept: Vec<usize> = (0..n).filter(|&j| is_kept[j]).collect();
        let graph = pattern(&columns, m, &kept, &is_kept, most_entries)?;
        let negative: Vec<bool> = (0..graph.len()).map(|node| node >= m).collect();
        let late: Vec<bool> = open[n..].iter().copied().chain(kept.iter().map(|&j| open[j])).collect();
        let fingerprint = foldhash::quality::FixedState::default().hash_one((&graph.starts, &graph.items, &late, m));
        let known = structure
            .ordering
            .as_ref()
            .filter(|known| (known.fingerprint, known.nodes.len()) == (fingerprint, graph.len()));
        tracing::debug!(is_kept = known.is_some(), "ordering");
        let elimination = match known {
            Some(known) => Elimination::new(&graph, known.nodes.clone(), most_entries),
            None => factor::order(&graph, &late, &negative, policy),
        }?;
        let ordering =
            known.cloned().unwrap_or_else(|| Arc::new(Ordering { fingerprint, nodes: elimination.nodes.clone() }));
        let is_cut = lp.matrix.nnz() + elimination.entries() >= policy.parallel_entries;
        let elimination = if is_cut { elimination.halved() } else { elimination };

        let positions = &elimination.positions;
        let class = |origin: usize| match if origin < n { lp.columns.get(origin) } else { lp.rows.get(origin - n) } {
            _ if open[origin] => 0,
            (lower, upper) if lower == upper => 2,
            (_, upper) if upper.is_finite() => 0,
            (lower, _) if lower.is_finite() => 1,
            _ => 2,
        };
        let groups = Groups { stretches: positions.len() as u32 / STRETCH + 1 };
        let group = |origin: usize| match origin.checked_sub(n) {
            Some(_) if open[origin] => groups.of_role(0, Role::Link),
            Some(row) => groups.of_eliminated(class(origin), positions[row], 1),
            None if is_kept[origin] => groups.of_role(class(origin), Role::Kept),
            None => {
                let rows = columns.get(origin);
                let first = rows.iter().map(|&i| positions[i as usize]).min().unwrap_or(0);
                groups.of_eliminated(class(origin), first, rows.len())
            }
        };
        let grouped: Vec<_> = (0..n).chain(slacks.iter().map(|i| n + i)).map(|j| (group(j), j as u32)).collect();
        let sorted = Lists::collect(groups.of_role(3, Role::Link) as usize, grouped.iter().copied());
        let runs = groups.runs(&sorted);
        let place = |j: usize| positions[m + kept.partition_point(|&other| other < sorted.items[j] as usize)] as usize;
        let kept = runs.iter().filter(|run| run.role == Role::Kept).flat_map(|run| run.columns.clone());
        Some(Self {
            kept: kept.map(|j| (j, place(j))).collect(),
            bounded: [2, 1].map(|class| sorted.starts[groups.of_role(class, Role::Link) as usize] as usize),
            origins: sorted.items,
            runs,
            graph,
            elimination,
            ordering,
            binding,
            is_cut,
        })
    }

    /// The run before which half of a pass's work is done, or the number of runs if the work is not cut.
    pub fn middle(&self, columns: &Columns) -> usize {
        // Kept columns take part in few of the passes.
        let work = |run: &Run| {
            let sides = self.bounded.iter().filter(|&&count| run.columns.end <= count).count();
            let entries = columns.rows.span(run.columns.clone()).len();
            run.columns.len() * (2 + 3 * sides) + if run.role == Role::Kept { entries / 4 } else { entries }
        };
        let mut left = self.runs.iter().map(work).sum::<usize>() / 2;
        let reaches_middle = |run: &Run| left.checked_sub(work(run)).inspect(|&rest| left = rest).is_none();
        self.runs.iter().position(reaches_middle).filter(|_| self.is_cut).unwrap_or(self.runs.len())
    }
}

/// Numbers the groups of columns. Each class has its links, its kept columns, and then a group for each stretch and
/// length.
struct Groups {
    stretches: u32,
}

impl Groups {
    const LENGTHS: u32 = SHORT as u32 + 1;

    fn per_class(&self) -> u32 {
        Role::Eliminated as u32 + self.stretches * Self::LENGTHS
    }

    fn of_role(&self, class: u32, role: Role) -> u32 {
        class * self.per_class() + role as u32
    }

    fn of_eliminated(&self, class: u32, position: u32, length: usize) -> u32 {
        let length = if length <= SHORT { length as u32 } else { 0 };
        self.of_role(class, Role::Eliminated) + position / STRETCH * Self::LENGTHS + length
    }

    fn runs(&self, sorted: &Lists<u32>) -> Vec<Run> {
        let mut runs = Vec::new();
        for (ends, group) in sorted.starts.windows(2).zip(0..) {
            let (role, length) = match group % self.per_class() {
                0 => (Role::Link, 1),
                1 => (Role::Kept, 0),
                later => (Role::Eliminated, ((later - Role::Eliminated as u32) % Self::LENGTHS) as usize),
            };
            let (start, end) = (ends[0] as usize, ends[1] as usize);
            runs.extend((start..end).step_by(RUN).map(|at| Run { columns: at..end.min(at + RUN), length, role }));
        }
        runs
    }
}

/// The graph of the matrix to factorise.
fn pattern(columns: &Lists<u32>, m: usize, kept: &[usize], is_kept: &[bool], most_entries: usize) -> Option<Graph> {
    let rows = Lists::collect(m, columns.pairs().map(|(j, i)| (i, j)));
    let mut graph = Graph::with_capacity(2 * columns.items.len());
    let mut seen = vec![u32::MAX; m];
    for i in 0..m {
        seen[i] = i as u32;
        for j in rows.get(i).iter().map(|&j| j as usize) {
            if is_kept[j] {
                graph.items.push((m + kept.partition_point(|&other| other < j)) as u32);
                continue;
            }
            for &other in columns.get(j) {
                if std::mem::replace(&mut seen[other as usize], i as u32) != i as u32 {
                    graph.items.push(other);
                }
            }
        }
        graph.push([]);
        // Each entry is listed twice, and the lists have 32-bit starts.
        if graph.items.len() / 2 > most_entries.min(1 << 29) {
            return None;
        }
    }
    kept.iter().for_each(|&j| graph.push(columns.get(j).iter().copied()));
    Some(graph)
}
