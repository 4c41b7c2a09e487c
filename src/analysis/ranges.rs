//! The least and the greatest value that some sums of columns take over all feasible plans.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::model::{Instance, Linear, Lp};
use crate::solver::{Monitor, Options, Solver, Status, Structure};

/// One end of a range: its value, `None` if there is no end, or the status of a solve that gave neither.
pub type End = Result<Option<f64>, Status>;

/// For each sum, its least and its greatest value. `progress` hears of each end that is found.
pub fn find_ranges(
    instance: &Instance,
    sums: &[Linear],
    options: &Options,
    monitor: &dyn Monitor,
    progress: &(dyn Fn() + Sync),
) -> Vec<[End; 2]> {
    let mut open_columns: Vec<_> = sums.iter().flat_map(|sum| &sum.terms).map(|term| term.0).collect();
    open_columns.sort_unstable();
    open_columns.dedup();
    let lp =
        Lp { cost: vec![0.0; instance.lp.column_count()], quadratic: Vec::new(), offset: 0.0, ..instance.lp.clone() };
    let state_equations = instance.periods.state_equations.clone();
    let solver =
        Solver::new(&lp, &Structure { open_columns, open_rows: Vec::new(), state_equations }, options, monitor);
    let threads = options.thread_count().min(2 * sums.len()).max(1);
    let options = &Options { threads: Some(1), ..options.clone() };
    let next = AtomicUsize::new(0);
    let work = || {
        let mut search =
            Search { lp: lp.clone(), solver: solver.clone(), attained: vec![[false; 2]; sums.len()], sums };
        let mut ends = Vec::new();
        while let Some(job) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&job| job < 2 * sums.len()) {
            let end =
                if monitor.cancelled() { Err(Status::Limit) } else { search.end(job / 2, job % 2, options, monitor) };
            if end == Err(Status::Infeasible) {
                next.store(2 * sums.len(), Ordering::Relaxed);
            }
            ends.push((job, end));
            progress();
        }
        ends
    };
    let mut ranges = vec![[Err(Status::Infeasible); 2]; sums.len()];
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        for worker in workers {
            let ends = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            ends.into_iter().for_each(|(job, end)| ranges[job / 2][job % 2] = end);
        }
    });
    ranges
}

/// One thread's solver, which stays warm from one end to the next.
struct Search<'a> {
    lp: Lp,
    solver: Solver,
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
        if self.attained[index][side] {
            return Ok(Some(extreme(&self.lp, sum, side) + 0.0));
        }
        self.lp.cost.fill(0.0);
        sum.terms.iter().for_each(|&(j, a)| self.lp.cost[j] += if side == 0 { a } else { -a });
        let outcome = self.solver.solve(&self.lp, options, monitor);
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
