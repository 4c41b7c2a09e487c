//! Runs the simplex method on an LP or its reduction, and has the checker confirm the verdict on the LP itself.

use std::sync::Arc;
use std::time::Instant;

use crate::model::Lp;
use crate::solver::presolve::Reduction;
use crate::solver::simplex::{Budget, Simplex, Start, Verdict};
use crate::solver::{LpStructure, Method, Options, Outcome, Residuals, Status, Task, check};

/// The largest [termwise error](check::termwise_error) of a vertex.
const ACCURACY: f64 = 1e-8;

/// The largest gap. It shows a vertex so far out that rounding has taken the objective's digits.
const GAP: f64 = 1e-7;

/// Beyond this many further costs, one for which the vertex is plainly optimal gets no solve of its own.
const FEW_TIES: usize = 8;

/// Keeps the basis from one solve to the next.
#[derive(Clone)]
pub struct VertexSearch {
    /// Of the LP as given.
    pub structure: Arc<LpStructure>,
    /// Without the basis of the last solve's optimum, it holds only its matrix.
    simplex: Option<Box<Simplex>>,
    has_optimum: bool,
    /// Whether it works on the reduced LP, or on the LP as given.
    is_reduced: bool,
    /// The operations of the last run.
    pub work: u64,
}

impl VertexSearch {
    /// With a reduction, its matrix is scaled now, so that clones share it.
    pub fn new(structure: Arc<LpStructure>, reduction: Option<&Reduction>, options: &Options) -> Self {
        let simplex = reduction.map(|own| Box::new(Simplex::new(&own.lp, &own.structure, !options.unscaled)));
        Self { structure, simplex, has_optimum: false, is_reduced: true, work: 0 }
    }

    pub fn has_basis(&self, is_reduced: bool) -> bool {
        self.has_optimum && self.is_reduced == is_reduced
    }

    /// A clone without the basis.
    pub fn fork(&self) -> Self {
        let simplex = self.simplex.as_ref().map(|simplex| Box::new(simplex.fork()));
        Self { structure: self.structure.clone(), simplex, has_optimum: false, ..*self }
    }

    pub fn forget(&mut self) {
        if self.has_optimum {
            *self = self.fork();
        }
    }

    /// `None` if the work ran out or nothing was confirmed. A start from a point is in the reduction's terms.
    pub fn run(&mut self, task: Task, reduction: Option<&Reduction>, start: Start, most_work: u64) -> Option<Outcome> {
        let (lp, structure) = reduction.map_or((task.lp, &self.structure), |own| (&own.lp, &own.structure));
        if std::mem::replace(&mut self.is_reduced, reduction.is_some()) != reduction.is_some() {
            self.simplex = None;
        }
        let simplex = self.simplex.get_or_insert_with(|| Box::new(Simplex::new(lp, structure, !task.options.unscaled)));
        let is_paced = matches!(start, Start::Slacks);
        let budget = Budget { most_work, is_paced, is_cancelled: &|| task.is_stopped() };
        let began = Instant::now();
        let verdict = simplex.solve(lp, start, &budget);
        let is_optimal = verdict == Some(Verdict::Optimal);
        let mut outcome = verdict.and_then(|verdict| confirmed(task.lp, reduction, simplex, verdict));
        if is_optimal && outcome.is_none() && simplex.tighten() {
            let pivots = simplex.pivots();
            let verdict = simplex.solve(lp, Start::Basis, &budget);
            outcome = verdict.and_then(|verdict| confirmed(task.lp, reduction, simplex, verdict));
            outcome.iter_mut().for_each(|outcome| outcome.pivots += pivots);
        }
        self.work = simplex.work();
        tracing::debug!(
            pivots = simplex.pivots(),
            work = self.work,
            most_work,
            seconds = began.elapsed().as_secs_f32(),
            found = outcome.is_some(),
            "vertex"
        );
        self.has_optimum = outcome.as_ref().is_some_and(|outcome| outcome.status == Status::Optimal);
        if !self.has_optimum {
            *self = self.fork();
        }
        outcome
    }

    /// Among the last solve's optima, the vertex that minimises each of `costs` in turn, and the pivots that it took.
    /// The costs may differ from the LP's only in open columns.
    pub fn break_ties(
        &mut self,
        task: Task,
        reduction: Option<&Reduction>,
        costs: &[Vec<f64>],
        most_work: u64,
    ) -> Option<(Vec<f64>, usize)> {
        let original = self.simplex.as_mut().filter(|_| self.has_optimum)?;
        let has_many = costs.len() > FEW_TIES;
        if has_many {
            original.enter_free_columns();
        }
        let mut simplex = Simplex::clone(original);
        simplex.keep_to_optimal_face();
        let mut lp = reduction.map_or(task.lp, |reduction| &reduction.lp).clone();
        let mut pivots = 0;
        let budget = Budget { most_work, is_paced: false, is_cancelled: &|| task.is_stopped() };
        let set_cost = |lp: &mut Lp, cost: &[f64]| match reduction {
            Some(reduction) => reduction.reduce_open_costs(cost, &mut lp.cost),
            None => cost.clone_into(&mut lp.cost),
        };
        // With falling weights, one solve comes near the end, and most costs then find the vertex optimal already.
        if has_many {
            let mut blend = vec![0.0; costs[0].len()];
            for (cost, weight) in costs.iter().rev().zip(1u32..) {
                blend.iter_mut().zip(cost).for_each(|(blend, cost)| *blend += f64::from(weight) * cost);
            }
            set_cost(&mut lp, &blend);
            let mut near = simplex.clone();
            if near.solve(&lp, Start::Basis, &budget) == Some(Verdict::Optimal) {
                pivots += near.pivots();
                simplex = near;
            }
        }
        for cost in costs {
            set_cost(&mut lp, cost);
            (!task.is_stopped()).then_some(())?;
            let mut priced = lp.cost.iter().enumerate().filter(|(_, cost)| **cost != 0.0);
            let only = priced.next().filter(|_| has_many && priced.next().is_none());
            if only.is_some_and(|(column, &cost)| simplex.keep_to_optima_of(column, cost)) {
                continue;
            }
            let verdict = simplex.solve(&lp, Start::Basis, &budget);
            tracing::debug!(pivots = simplex.pivots(), most_work, found = verdict.is_some(), "tie");
            pivots += simplex.pivots();
            (verdict? == Verdict::Optimal).then_some(())?;
            simplex.keep_to_optimal_face();
        }
        // The first objective's multipliers must fit the new vertex as they did the old one.
        let (x, y) = restored(task.lp, reduction, simplex.solution().0, original.solution().1);
        optimal_residuals(task.lp, &x, &y).map(|_| (x, pivots))
    }
}

fn restored(lp: &Lp, reduction: Option<&Reduction>, x: Vec<f64>, y: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
    match reduction {
        Some(reduction) => reduction.restore(lp, x, &y),
        None => (x, y),
    }
}

/// `None` unless the pair is as exact as a vertex must be.
fn optimal_residuals(lp: &Lp, x: &[f64], y: &[f64]) -> Option<Residuals> {
    let sums = check::Sums::new(lp, x, y);
    let error = sums.termwise_error();
    let residuals = sums.vertex_residuals();
    tracing::debug!(error, residuals.gap, "checked");
    (error <= ACCURACY && residuals.gap <= GAP).then_some(residuals)
}

fn confirmed(lp: &Lp, reduction: Option<&Reduction>, simplex: &Simplex, verdict: Verdict) -> Option<Outcome> {
    let (x, y) = simplex.solution();
    let (x, y) = restored(lp, reduction, x, y);
    let found = Outcome { x, y, pivots: simplex.pivots(), is_vertex: true, ..Outcome::undecided(Method::Interior) };
    let outcome = match verdict {
        Verdict::Optimal => {
            Outcome { status: Status::Optimal, residuals: optimal_residuals(lp, &found.x, &found.y)?, ..found }
        }
        Verdict::Infeasible(y) => {
            let y = reduction.map_or_else(|| y.clone(), |reduction| reduction.restore_certificate(lp, &y));
            check::proves_infeasible(lp, &y).then_some(Outcome { status: Status::Infeasible, y, ..found })?
        }
        Verdict::Unbounded(ray) => {
            let is_proved = reduction.is_none()
                && check::proves_unbounded(lp, &ray)
                && check::primal_residual(lp, &found.x) <= ACCURACY;
            is_proved.then_some(Outcome { status: Status::Unbounded, ray, ..found })?
        }
    };
    Some(outcome.completed(lp))
}
