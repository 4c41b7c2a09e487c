//! The default engine: a proximal method of multipliers whose subproblems each take one interior Newton step.
//!
//! [`ipm`] holds the main loop. This file runs it: first on the presolved LP, warm if it can; and when the checker
//! confirms nothing, on the auxiliary problems of [`certificates`] and again with safer settings.

mod certificates;
mod finish;
mod ipm;
mod iterate;
mod kkt;
mod large_bounds;
mod polish;
mod standard_form;
mod start;
mod step;
mod termination;
#[cfg(test)]
mod tests;
mod verification;

use std::sync::Arc;

use super::engine::Engine;
use super::presolve::{Reduction, contradictions};
use super::vertex::Task;
use super::{Options, Outcome, Structure, check};
use crate::model::Lp;
use finish::Finisher;
use ipm::{Ipm, Start};
use step::regularisation::Regularisation;
use verification::{ACCURACY, Verifier};

#[derive(Clone)]
pub struct Interior {
    /// `None` where presolve found the LP infeasible, and so left it alone.
    reduction: Option<Reduction>,
    ipm: Ipm,
    finisher: Finisher,
    /// Whether the engine looks for a vertex of the reduced LP.
    pub finishes: bool,
    most_entries: usize,
    /// Whether the reduction leaves out [`large_bounds`] bounds.
    is_relaxed: bool,
    /// Whether to aim for more digits than a verdict needs.
    pub high_accuracy: bool,
    /// A point inside the feasible set, for the next run.
    pub hint: Option<Vec<f64>>,
    /// The optimal vertex of a like LP, for the next run.
    pub near: Option<Arc<Outcome>>,
}

impl Interior {
    /// Presolves, scales, orders and allocates. `None` if the factor would have more than `most_entries`.
    pub fn new(lp: &Lp, structure: &Structure, options: &Options, most_entries: usize) -> Option<Self> {
        let relaxed = large_bounds::relaxed(lp).and_then(|relaxed| Reduction::new(&relaxed, structure));
        let is_relaxed = relaxed.is_some();
        let engine =
            Self::with(relaxed.or_else(|| Reduction::new(lp, structure)), lp, structure, options, most_entries)?;
        Some(Self { is_relaxed, ..engine })
    }

    fn with(
        reduction: Option<Reduction>,
        lp: &Lp,
        structure: &Structure,
        options: &Options,
        most_entries: usize,
    ) -> Option<Self> {
        let (reduced, reduced_structure) = reduction.as_ref().map_or((lp, structure), |r| (&r.lp, &r.structure));
        let ipm = Ipm::new(reduced, reduced_structure, !options.unscaled, most_entries)?;
        Some(Self {
            reduction,
            finisher: Finisher::new(ipm.iteration_work),
            ipm,
            finishes: false,
            most_entries,
            is_relaxed: false,
            hint: None,
            near: None,
            high_accuracy: false,
        })
    }

    pub fn free_work_vectors(&mut self) {
        self.ipm.free_work_vectors();
    }

    pub fn is_quick(&self) -> bool {
        self.finisher.is_quick()
    }

    pub fn forget_basis(&mut self) {
        self.finisher.forget();
    }

    pub fn break_ties(&mut self, task: Task, costs: &[Vec<f64>]) -> Option<(Vec<f64>, usize)> {
        self.finisher.break_ties(task, self.reduction.as_ref()?, costs)
    }

    /// Solves from the last basis if that is quick; otherwise by interior runs, and then goes on to a vertex.
    fn attempt(&mut self, task: Task, verifier: &mut Verifier) {
        let lp = task.lp;
        let near = self.near.take();
        if let Some(reduction) = &mut self.reduction {
            reduction.refresh(lp);
            let may_resolve = self.finishes && task.options.method.is_none() && !verifier.is_done();
            if may_resolve && let Some(outcome) = self.finisher.resolve(task, reduction, near.as_deref()) {
                verifier.best = outcome;
                return;
            }
            reduction.free_dormant_rows();
        }
        self.finisher.search.is_current = false;
        verifier.is_final = if self.finishes { !self.finisher.is_due(task) } else { !task.seeks_vertex() };
        let reduction = self.reduction.as_ref();
        if self.ipm.load(reduction.map_or(lp, |reduction| &reduction.lp)) {
            verifier.run(&mut self.ipm, reduction, Start::Warm, Regularisation::DEFAULT);
        }
        if let Some(x) = self.hint.take() {
            let x = reduction.map(|reduction| reduction.reduce_point(&x)).unwrap_or(x);
            verifier.run(&mut self.ipm, reduction, Start::Around(&x), Regularisation::DEFAULT);
        }
        verifier.run(&mut self.ipm, reduction, Start::Cold, Regularisation::DEFAULT);
        if let Some(reduction) = self.reduction.as_mut().filter(|_| self.finishes) {
            self.finisher.finish(task, reduction, verifier);
            if !verifier.is_done() && task.options.method.is_none() {
                reduction.refresh(lp);
                if let Some(outcome) = self.finisher.fall_back(task, reduction) {
                    verifier.best = Outcome { iterations: verifier.best.iterations, ..outcome };
                }
            }
        }
    }

    fn retry(&mut self, task: Task, verifier: &mut Verifier) {
        if let Some(reduction) = self.reduction.as_mut().filter(|_| !verifier.is_done()) {
            reduction.refresh(task.lp);
            reduction.free_dormant_rows();
        }
        let mut unreduced = None;
        for regularisation in Regularisation::FALLBACKS {
            if verifier.is_done() {
                return;
            }
            verifier.monitor.note("The answer could not be confirmed; trying again with safer settings.");
            verifier.run(&mut self.ipm, self.reduction.as_ref(), Start::Cold, regularisation);
            if self.reduction.is_some() && !verifier.is_done() {
                let scaled = !verifier.options.unscaled;
                let ipm = unreduced.get_or_insert_with(|| Ipm::new(task.lp, task.structure, scaled, self.most_entries));
                ipm.iter_mut().for_each(|ipm| verifier.run(ipm, None, Start::Cold, regularisation));
            }
        }
    }
}

impl Engine for Interior {
    fn run(&mut self, task: Task) -> Outcome {
        let Task { lp, structure, options, monitor, .. } = task;
        let mut verifier = Verifier::new(task);
        verifier.high_accuracy = self.high_accuracy;
        if options.tolerance.is_some_and(|tolerance| tolerance > ACCURACY) && !self.high_accuracy {
            monitor.note("The interior engine aims for residuals of 1e-8; FEAS is what it accepts if it falls short.");
        }
        if check::bounds_cross(lp) {
            verifier.declare_infeasible(vec![0.0; lp.row_count()]);
        } else if self.reduction.is_none() {
            _ = contradictions(lp, structure).any(|y| verifier.consider_certificate(y));
        }
        self.attempt(task, &mut verifier);
        if !verifier.is_done()
            && self.is_relaxed
            && let Some(whole) = Self::with(Reduction::new(lp, structure), lp, structure, options, self.most_entries)
        {
            let relaxed =
                std::mem::replace(self, Self { high_accuracy: self.high_accuracy, finishes: self.finishes, ..whole });
            self.attempt(task, &mut verifier);
            if !verifier.is_done() {
                *self = relaxed;
            }
        }
        if !verifier.is_done() {
            certificates::find_certificate(&mut verifier, self.most_entries);
        }
        // A small LP goes to the simplex method whatever happens here.
        if self.finishes || !task.seeks_vertex() {
            self.retry(task, &mut verifier);
        }
        verifier.outcome()
    }
}
