//! The payoff table: each criterion's best plan, with ties broken by the others in their order.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::auxiliary::Auxiliary;
use super::measure::Measure;
use super::{Payoff, Support, ties};
use crate::solver::{Monitor, Options, Outcome, Solver, Status};

/// A row's plan (`None` where the utopia is unbounded), or the solve that stood in its way.
type Row = Result<Option<Support>, Box<Outcome>>;

/// Each thread on such a model takes gigabytes, so the rows are solved one after another unless `THREADS` is stated,
/// and the solver gives up its working memory while ties are broken.
fn is_huge(auxiliary: &Auxiliary) -> bool {
    auxiliary.lp.matrix.nnz() > 3_000_000
}

pub struct Table<'a> {
    pub measures: &'a [Measure],
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
}

impl Table<'_> {
    /// Weights that select one criterion. Small units are made up for, so that tolerances stay relative.
    fn only(&self, k: usize) -> Vec<f64> {
        let weight = |(i, measure): (usize, &Measure)| if i == k { measure.unit().min(1.0).recip() } else { 0.0 };
        self.measures.iter().enumerate().map(weight).collect()
    }

    fn row(&self, k: usize, auxiliary: &mut Auxiliary, solver: &mut Solver, options: &Options) -> Row {
        let count = self.measures.len();
        self.monitor.stage(&format!("payoff {} of {count}", k + 1));
        auxiliary.ask_weighted_sum(&self.only(k));
        solver.sharpen(true);
        let best = solver.solve(&auxiliary.lp, options, self.monitor);
        match best.status {
            Status::Optimal => {}
            Status::Unbounded => return Ok(None),
            _ => return Err(Box::new(best)),
        }
        if is_huge(auxiliary) {
            solver.rest();
        }
        let others = (0..count).filter(|&i| i != k).map(|i| auxiliary.cost(&self.only(i)));
        let mut columns = match ties::break_ties(auxiliary, &best, others, options, self.monitor) {
            Ok(choice) => choice.x,
            Err(Status::Limit) => return Err(Box::new(Outcome { status: Status::Limit, ..best })),
            Err(_) => {
                let name = &self.measures[k].name;
                self.monitor.note(&format!(
                    "Ties among the best plans for {name} could not be broken, so the nadir may be too pessimistic."
                ));
                best.x
            }
        };
        columns.truncate(columns.len() - count - 1);
        Ok(Some(Support { values: self.measures.iter().map(|measure| measure.value(&columns)).collect(), columns }))
    }

    /// The rows' plans. Threads take the next row as they come free; each row starts cold, so their number changes
    /// no result.
    pub fn plans(&self, auxiliary: &mut Auxiliary, solver: &mut Solver) -> Result<Vec<Option<Support>>, Box<Outcome>> {
        let frugal = is_huge(auxiliary) && self.options.threads.is_none();
        let threads = if frugal { 1 } else { self.options.thread_count().min(self.measures.len()).max(1) };
        let share = Some(self.options.thread_count() / threads);
        let options = Options { threads: share, ..self.options.clone() };
        let (next, stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
        let work = |auxiliary: &mut Auxiliary, solver: &mut Solver| {
            let mut rows = Vec::new();
            while let Some(k) =
                Some(next.fetch_add(1, Relaxed)).filter(|&k| k < self.measures.len() && !stopped.load(Relaxed))
            {
                let row = self.row(k, auxiliary, solver, &options);
                stopped.fetch_or(row.is_err(), Relaxed);
                rows.push((k, row));
            }
            rows
        };
        let mut rows = std::thread::scope(|scope| {
            let spawn = |_| {
                let (mut auxiliary, mut solver) = (auxiliary.clone(), solver.clone());
                scope.spawn(move || work(&mut auxiliary, &mut solver))
            };
            let others: Vec<_> = (1..threads).map(spawn).collect();
            let mut rows = work(auxiliary, solver);
            rows.extend(
                others
                    .into_iter()
                    .flat_map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
            );
            rows
        });
        rows.sort_by_key(|(k, _)| *k);
        rows.into_iter().map(|(_, row)| row).collect()
    }
}

pub fn summarise(measures: &[Measure], plans: &[Option<Support>], seconds: f64) -> Payoff {
    let rows: Vec<_> = plans.iter().map(|plan| plan.as_ref().map(|plan| plan.values.clone())).collect();
    let worst = |(k, measure): (usize, &Measure)| {
        rows.iter().flatten().map(|row| measure.sign * row[k]).reduce(f64::max).map(|worst| measure.sign * worst)
    };
    let nadir = measures.iter().enumerate().map(worst).collect();
    let utopia = rows.iter().enumerate().map(|(k, row)| row.as_ref().map(|row| row[k])).collect();
    Payoff { rows, utopia, nadir, seconds }
}
