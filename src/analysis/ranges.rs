//! The least and the greatest value that some sums of columns take over all feasible plans.

use serde::{Deserialize, Serialize};

use super::Analyst;
use super::auxiliary::Auxiliary;
use crate::model::expression::Expression;
use crate::model::{Linear, Lp, Measure};
use crate::solver::{
    Assignment, IntegerSearch, LpStructure, Monitor, Options, Pool, SearchTask, Solver, Status, Task, Units, rounded,
};

/// One end of a range: its value, `None` if there is no end, or the status of a solve that gave neither.
pub type End = Result<Option<f64>, Status>;

/// What some sums can be in the plans that are nearly as good as one solution.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ranges {
    /// That solution's number.
    pub base: u32,
    /// How much worse each active criterion may be.
    pub percent: f64,
    /// The worst value that this leaves each criterion, or the objective where there is none.
    pub limits: Vec<Option<f64>>,
    pub bars: Vec<Bar>,
}

impl Ranges {
    pub fn asks_the_same(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|ranges| ranges.bars.iter().map(|bar| &bar.label));
        (self.base, self.percent) == (other.base, other.percent) && ours.eq(theirs)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Bar {
    pub label: String,
    pub expression: Expression,
    /// In the base solution.
    pub value: f64,
    /// The least and the greatest value; `None` until it has been looked for.
    pub ends: [Option<End>; 2],
}

impl Bar {
    /// The places of its least value, its own and its greatest, from 0 to 1 on a scale that holds these and zero. A side
    /// without an end runs to the edge, and one that is not known stays at the value.
    pub fn shares(&self) -> [f64; 3] {
        let known = self.ends.iter().filter_map(|end| end.and_then(Result::ok).flatten()).chain([self.value]);
        let (mut low, mut high) = known.fold((0f64, 0f64), |(low, high), value| (low.min(value), high.max(value)));
        let room = if high > low { 0.25 * (high - low) } else { 1.0 };
        low -= if self.ends[0] == Some(Ok(None)) { room } else { 0.0 };
        high += if self.ends[1] == Some(Ok(None)) { room } else { 0.0 };
        let end =
            |side: usize, edge: f64| self.ends[side].and_then(Result::ok).map_or(self.value, |end| end.unwrap_or(edge));
        [end(0, low), self.value, end(1, high)].map(|value| if high > low { (value - low) / (high - low) } else { 0.0 })
    }
}

impl Analyst {
    /// For each sum, its least and its greatest value among the plans that keep each measure within its limit. `found`
    /// hears of each (sum, side, end) as it is found.
    pub fn ranges(
        &self,
        limited: &[(Measure, f64)],
        sums: &[Linear],
        monitor: &dyn Monitor,
        mut found: impl FnMut(usize, usize, End) + Send,
    ) -> Vec<[End; 2]> {
        let options = self.options();
        let auxiliary = Auxiliary::limited(&self.instance, limited);
        let units = &auxiliary.units();
        let Auxiliary { lp, state_equations, .. } = auxiliary;
        let mut open_columns: Vec<_> = sums.iter().flat_map(|sum| &sum.terms).map(|term| term.0).collect();
        open_columns.sort_unstable();
        open_columns.dedup();
        let solver =
            Solver::new(&lp, LpStructure { open_columns, state_equations, ..LpStructure::default() }, options, monitor);
        let pool = Pool::new(options, 2 * sums.len(), solver.bytes(&lp));
        let options = &Options { threads: Some(1), ..options.clone() };
        let integers = IntegerSearch::new(self.instance.whole_columns());
        let search = Search { lp, solver, integers, units, start: None, sums, attained: vec![[false; 2]; sums.len()] };
        let mut ranges = vec![[Err(Status::Infeasible); 2]; sums.len()];
        let work = |search: &mut Search, job: usize| search.end(job / 2, job % 2, options, monitor);
        pool.run(vec![search; pool.workers], 2 * sums.len(), work, |job, end| {
            ranges[job / 2][job % 2] = end;
            found(job / 2, job % 2, end);
            end != Err(Status::Infeasible)
        });
        ranges
    }
}

/// One thread's solver, which stays warm from one end to the next.
#[derive(Clone)]
struct Search<'a> {
    lp: Lp,
    solver: Solver,
    integers: Option<IntegerSearch>,
    units: &'a Units,
    /// The integers of the last plan.
    start: Option<Assignment>,
    sums: &'a [Linear],
    /// Whether some plan so far has taken a sum as far as its columns' bounds allow. That end needs no solve.
    attained: Vec<[bool; 2]>,
}

/// The least (side 0) or greatest value that the columns' bounds allow.
fn extreme(lp: &Lp, sum: &Linear, side: usize) -> f64 {
    let bound = |j: usize, a: f64| if (a > 0.0) == (side == 0) { lp.columns.lower[j] } else { lp.columns.upper[j] };
    sum.terms.iter().map(|&(j, a)| a * bound(j, a)).sum::<f64>() + sum.constant
}

impl Search<'_> {
    fn end(&mut self, index: usize, side: usize, options: &Options, monitor: &dyn Monitor) -> End {
        let sum = &self.sums[index];
        if monitor.cancelled() {
            return Err(Status::Limit);
        } else if self.attained[index][side] {
            return Ok(Some(extreme(&self.lp, sum, side) + 0.0));
        }
        self.lp.cost.fill(0.0);
        sum.terms.iter().for_each(|&(j, a)| self.lp.cost[j] += if side == 0 { a } else { -a });
        let task = Task::new(&self.lp, options, monitor);
        let outcome = match &mut self.integers {
            None => self.solver.solve(task),
            Some(search) => {
                let wishes =
                    SearchTask { starts: self.start.as_slice(), units: Some(self.units), ..SearchTask::default() };
                let outcome = search.solve(&mut self.solver, task, wishes);
                self.start = outcome.has_plan().then(|| rounded(&search.integers, &outcome.x)).or(self.start.take());
                outcome
            }
        };
        match outcome.status {
            Status::Optimal => {}
            Status::Unbounded => return Ok(None),
            status => return Err(status),
        }
        for (sum, attained) in self.sums.iter().zip(&mut self.attained) {
            let value = sum.value(&outcome.x);
            (0..2).for_each(|side| attained[side] |= value == extreme(&self.lp, sum, side));
        }
        Ok(Some(sum.value(&outcome.x) + 0.0))
    }
}
