//! The payoff table: each criterion's best plan, with ties broken by the others in their order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use super::auxiliary::Auxiliary;
use super::ties::break_ties;
use super::{Payoff, Support};
use crate::model::{Linear, Measure};
use crate::solver::{Monitor, Options, Outcome, Solver, Status};

/// The share of a criterion's terms that is noise: at vertices, and otherwise.
const VERTEX_NOISE: f64 = 1e-12;
const INTERIOR_NOISE: f64 = 1e-7;

/// A row's plan (`None` where the utopia is unbounded), or the solve that stood in its way.
type Row = Result<Option<Support>, Box<Outcome>>;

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
        solver.set_high_accuracy(true);
        let best = solver.solve(&auxiliary.lp, options, self.monitor);
        match best.status {
            Status::Optimal => {}
            Status::Unbounded => return Ok(None),
            _ => return Err(Box::new(best)),
        }
        let measure = &self.measures[k];
        self.monitor.utopia(k, measure.value(&best.x));
        let weight = self.only(k)[k];
        let reduced_costs = auxiliary.lp.reduced_costs(&best.x, &best.y).into_iter().map(|z| z / weight).enumerate();
        let model_columns = reduced_costs.take(best.x.len() - count - 1);
        let reduced_costs = model_columns.filter(|&(j, z)| z > 0.0 && best.x[j] == 0.0).collect();
        let costs: Vec<_> = (0..count).filter(|&i| i != k).map(|i| auxiliary.cost(&self.only(i))).collect();
        let (mut columns, is_vertex) = match break_ties(auxiliary, solver, &best, &costs, options, self.monitor) {
            Ok(choice) => (choice.x, choice.is_vertex),
            Err(Status::Limit) => return Err(Box::new(Outcome { status: Status::Limit, ..best })),
            Err(_) => {
                let name = &measure.name;
                self.monitor.note(&format!(
                    "Ties among the best plans for {name} could not be broken, so the nadir may be too pessimistic."
                ));
                (best.x, false)
            }
        };
        columns.truncate(columns.len() - count - 1);
        let values = self.measures.iter().map(|measure| measure.value(&columns)).collect();
        Ok(Some(Support { values, columns, reduced_costs, is_vertex }))
    }

    /// The rows' plans. No solve leans on another row's, so the number of threads changes no result. The time limit is
    /// for the whole table.
    pub fn plans(&self, auxiliary: &mut Auxiliary, solver: &mut Solver) -> Result<Vec<Option<Support>>, Box<Outcome>> {
        let count = self.measures.len();
        let frugal = auxiliary.is_huge() && self.options.threads.is_none();
        let threads = if frugal { 1 } else { self.options.thread_count().min(count).max(1) };
        let started = Instant::now();
        let next = AtomicUsize::new(0);
        let work = |auxiliary: &mut Auxiliary, solver: &mut Solver| {
            let mut rows = Vec::new();
            while let Some(k) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&k| k < count) {
                let time_limit = self.options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
                let threads = Some(self.options.thread_count() / threads);
                solver.forget_basis();
                let row = self.row(k, auxiliary, solver, &Options { threads, time_limit, ..self.options.clone() });
                if row.is_err() {
                    next.store(count, Ordering::Relaxed);
                }
                rows.push((k, row));
            }
            solver.forget_basis();
            rows
        };
        let mut rows = std::thread::scope(|scope| {
            let spawn = |_| {
                let mut auxiliary = auxiliary.clone();
                let mut solver = solver.clone();
                scope.spawn(move || work(&mut auxiliary, &mut solver))
            };
            let others: Vec<_> = (1..threads).map(spawn).collect();
            let mut rows = work(auxiliary, solver);
            for other in others {
                rows.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            rows
        });
        rows.sort_by_key(|(k, _)| *k);
        rows.into_iter().map(|(_, row)| row).collect()
    }
}

/// What rounding, or the lack of a vertex, can add to a criterion's value in these plans.
fn noise(measure: &Measure, plans: &[Option<Support>]) -> f64 {
    let of_piece = |plan: &Support, sum: &Linear| {
        let terms: f64 = sum.terms.iter().map(|&(j, a)| (a * plan.columns[j]).abs()).sum();
        let share = if plan.is_vertex { VERTEX_NOISE } else { INTERIOR_NOISE };
        share * (terms + measure.unit().min(1.0)) + 4.0 * f64::EPSILON * sum.constant.abs()
    };
    let of_plan = |plan: &Support| measure.pieces.iter().map(|piece| of_piece(plan, &piece.sum)).fold(0.0, f64::max);
    plans.iter().flatten().map(of_plan).fold(0.0, f64::max)
}

pub fn summarise(measures: &[Measure], plans: &[Option<Support>], seconds: f64) -> Payoff {
    let rows: Vec<_> = plans.iter().map(|plan| plan.as_ref().map(|plan| plan.values.clone())).collect();
    let worst = |(k, measure): (usize, &Measure)| {
        rows.iter().flatten().map(|row| measure.sign * row[k]).reduce(f64::max).map(|worst| measure.sign * worst)
    };
    let nadir = measures.iter().enumerate().map(worst).collect();
    let utopia = rows.iter().enumerate().map(|(k, row)| row.as_ref().map(|row| row[k])).collect();
    let noise = measures.iter().map(|measure| noise(measure, plans)).collect();
    let is_exact = plans.iter().flatten().all(|plan| plan.is_vertex);
    Payoff { rows, utopia, nadir, noise, is_exact, seconds }
}
