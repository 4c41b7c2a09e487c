//! The payoff table: each criterion's best plan, with ties broken by the others in their order.

use std::sync::Arc;

use super::answer::Prices;
use super::auxiliary::{Auxiliary, only, piece_rows};
use super::face::Face;
use super::reuse::{Derivation, Precedent, order};
use super::ties::{Choice, Prepared, continue_on_faces};
use super::{Payoff, Support};
use crate::model::{Instance, Linear, Measure};
use crate::solver::{Monitor, Options, Outcome, Status, Task};

/// The share of a criterion's terms that is noise: at vertices, and otherwise.
const VERTEX_NOISE: f64 = 1e-12;
const INTERIOR_NOISE: f64 = 1e-7;

/// A row's plan (`None` where the utopia is unbounded), or the solve that stood in its way.
type Row = Result<Option<Derivation>, Box<Outcome>>;

pub struct Table<'a> {
    pub instance: &'a Instance,
    pub precedent: Option<&'a Precedent>,
    pub measures: &'a [Measure],
    pub options: &'a Options,
    pub monitor: &'a dyn Monitor,
}

impl Table<'_> {
    /// The costs that break the ties of row `k`.
    fn tie_costs(&self, k: usize, auxiliary: &Auxiliary) -> Vec<Vec<f64>> {
        order(k, self.measures.len()).skip(1).map(|i| auxiliary.cost_of_criterion(i)).collect()
    }

    fn derivation(&self, choice: Choice, prices: Prices, optimum: Option<Arc<Outcome>>) -> Derivation {
        let Choice { x: mut columns, is_vertex, faces, .. } = choice;
        columns.truncate(self.instance.lp.column_count());
        let values = self.measures.iter().map(|measure| measure.value(&columns)).collect();
        Derivation { plan: Support { values, columns, prices, is_vertex, is_estimate: false }, faces, optimum }
    }

    /// Row `k` from as much of an earlier table as holds.
    fn resumed_row(&self, k: usize, auxiliary: &Auxiliary, options: &Options) -> Option<Derivation> {
        let Derivation { plan, faces, optimum } = self.precedent?.carry_over(self.instance, self.measures, k)?;
        self.monitor.utopia(k, self.measures[k].value(&plan.columns), true);
        let x = auxiliary.point(&plan.columns);
        let start = Choice { x, is_vertex: plan.is_vertex, faces, ..Choice::default() };
        let choice = continue_on_faces(auxiliary, start, &self.tie_costs(k, auxiliary), options, self.monitor).ok()?;
        Some(self.derivation(choice, plan.prices, optimum))
    }

    /// The face on which criterion `k` is as good as its columns' bounds allow, and a point of the LP that has that value.
    fn floor(&self, k: usize, auxiliary: &Auxiliary) -> Option<(Face, Vec<f64>)> {
        let measure = &self.measures[k];
        let bounds = &self.instance.lp.columns;
        let best = |j: usize, a: f64| if a * measure.sign > 0.0 { bounds.lower[j] } else { bounds.upper[j] };
        // A column with a coefficient of zero may lie anywhere.
        let terms = || measure.terms().filter(|&(_, a)| a != 0.0);
        let mut x = vec![0.0; bounds.lower.len()];
        terms().for_each(|(j, a)| x[j] = best(j, a));
        let value = measure.value(&x);
        let is_attained = measure.blend.is_none()
            && terms().all(|(j, a)| x[j].is_finite() && x[j] == best(j, a))
            && measure.pieces.iter().all(|piece| piece.sum.value(&x) == value);
        let level = |i: usize| auxiliary.lp.rows.get(i);
        let level = |i: usize| if measure.sign > 0.0 { level(i).1 } else { level(i).0 };
        is_attained.then(|| {
            let rows = piece_rows(self.instance, self.measures, k).map(|i| (i, (level(i), level(i)))).collect();
            let columns = terms().map(|(j, _)| (j, (x[j], x[j]))).collect();
            (Face { rows, columns }, auxiliary.point(&x))
        })
    }

    fn row(&self, k: usize, prepared: &mut Prepared, options: &Options) -> Row {
        let Prepared { auxiliary, solver } = prepared;
        let measure = &self.measures[k];
        self.monitor.stage(&format!("payoff {} of {}", k + 1, self.measures.len()));
        auxiliary.ask_weighted_sum(&only(self.measures, k));
        if let Some(row) = self.resumed_row(k, auxiliary, options) {
            return Ok(Some(row));
        }
        let costs = self.tie_costs(k, auxiliary);
        let has_floor = !(costs.is_empty() || solver.is_quick());
        let floor = has_floor.then(|| self.floor(k, auxiliary)).flatten();
        let task = || Task { high_accuracy: true, ..Task::new(&auxiliary.lp, options, self.monitor) };
        let near = self.precedent.and_then(|precedent| precedent.optimum(measure));
        let goal = floor.as_ref().map(|(_, x)| auxiliary.lp.objective(x));
        let mut best = solver.solve(Task { near, floor: goal, ..task() });
        if let Some((face, x)) = floor.filter(|_| best.is_cut_off) {
            solver.make_room(&auxiliary.lp, options);
            self.monitor.utopia(k, measure.value(&x), false);
            // The run has done the hardest part, which is to find how large the plans on that face are.
            let near = std::mem::take(&mut best.x);
            let start = Choice { near, is_vertex: true, faces: vec![face], ..Choice::default() };
            match continue_on_faces(auxiliary, start, &costs, options, self.monitor) {
                Ok(choice) => {
                    self.monitor.utopia(k, measure.value(&x), true);
                    return Ok(Some(self.derivation(choice, Prices::default(), None)));
                }
                Err(Status::Limit) => {}
                Err(_) => best = solver.solve(task()),
            }
        }
        match best.status {
            Status::Optimal => {}
            Status::Unbounded => return Ok(None),
            _ => return Err(Box::new(best)),
        }
        self.monitor.utopia(k, measure.value(&best.x), true);
        let weight = only(self.measures, k)[k];
        let reduced_costs = auxiliary.lp.reduced_costs(&best.x, &best.y).into_iter().map(|z| z / weight).enumerate();
        let model_columns = reduced_costs.take(self.instance.lp.column_count());
        let reduced_costs = model_columns.filter(|&(j, z)| z > 0.0 && best.x[j] == 0.0).collect();
        let is_priced = |&row: &usize| best.y[row] != 0.0;
        let required_rows = (self.instance.model_rows..self.instance.lp.row_count()).filter(is_priced).collect();
        let choice = match prepared.break_ties(&best, &costs, options, self.monitor) {
            Ok(choice) => choice,
            Err(Status::Limit) => return Err(Box::new(Outcome { status: Status::Limit, ..best })),
            Err(_) => {
                let name = &measure.name;
                self.monitor.note(&format!(
                    "Ties among the best plans for {name} could not be broken, so the nadir may be too pessimistic."
                ));
                Choice { x: best.x.clone(), ..Choice::default() }
            }
        };
        Ok(Some(self.derivation(
            choice,
            Prices { reduced_costs, required_rows },
            best.is_vertex.then(|| Arc::new(best)),
        )))
    }

    /// The rows. On a small model each starts from the basis of the one before. Otherwise none leans on another, so that
    /// the number of threads changes no result.
    pub fn rows(&self, prepared: &mut Prepared) -> Result<Vec<Option<Derivation>>, Box<Outcome>> {
        let count = self.measures.len();
        let is_chained = prepared.solver.is_quick();
        let pool = prepared.pool(self.options, if is_chained { 1 } else { count });
        let options = &Options { threads: Some(self.options.thread_count() / pool.workers), ..self.options.clone() };
        prepared.solver.forget_basis();
        let mut forks: Vec<_> = (1..pool.workers).map(|_| prepared.fork()).collect();
        let work = |prepared: &mut &mut Prepared, k: usize| {
            let row = self.row(k, prepared, options);
            if let Ok(Some(Derivation { plan, .. })) = &row {
                self.monitor.payoff_row(k, &plan.values, &plan.columns);
            }
            if !is_chained {
                prepared.solver.forget_basis();
            }
            row
        };
        pool.map([prepared].into_iter().chain(&mut forks), count, work, Result::is_ok).into_iter().collect()
    }
}

/// What rounding, or the lack of a vertex, can add to a criterion's value in these plans.
fn noise(measure: &Measure, plans: &[Option<&Support>]) -> f64 {
    let unit = measure.unit().min(1.0);
    let of_piece = |plan: &Support, sum: &Linear| {
        let terms: f64 = sum.terms.iter().map(|&(j, a)| (a * plan.columns[j]).abs()).sum();
        let share = if plan.is_vertex { VERTEX_NOISE } else { INTERIOR_NOISE };
        share * (terms + unit) + 4.0 * f64::EPSILON * sum.constant.abs()
    };
    let of_plan = |plan: &&Support| measure.pieces.iter().map(|piece| of_piece(plan, &piece.sum)).fold(0.0, f64::max);
    plans.iter().flatten().map(of_plan).fold(0.0, f64::max)
}

pub fn summarise(measures: &[Measure], plans: &[Option<&Support>], seconds: f64) -> Payoff {
    let rows: Vec<_> = plans.iter().map(|plan| plan.as_ref().map(|plan| plan.values.clone())).collect();
    let worst = |(k, measure): (usize, &Measure)| {
        rows.iter().flatten().map(|row| measure.sign * row[k]).reduce(f64::max).map(|worst| measure.sign * worst)
    };
    let nadir = measures.iter().enumerate().map(worst).collect();
    let utopia = rows.iter().enumerate().map(|(k, row)| row.as_ref().map(|row| row[k])).collect();
    let noise = measures.iter().map(|measure| noise(measure, plans)).collect();
    let is_exact = plans.iter().flatten().all(|plan| plan.is_vertex);
    Payoff { rows, utopia, nadir, noise, is_exact, seconds, estimates: Vec::new() }
}
