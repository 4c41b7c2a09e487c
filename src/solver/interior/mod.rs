//! The default engine: a proximal method of multipliers whose subproblems each take one interior Newton step.
//!
//! [`path`] holds the main loop. This file runs it: first on the presolved LP, warm if it can; and when the checker
//! confirms nothing, on the auxiliary problems of [`proof`] and again with safer settings.

mod aim;
mod arrangement;
mod block;
mod distant;
mod form;
mod gauge;
mod kkt;
mod manner;
mod matrix;
mod newton;
mod overshoot;
mod path;
mod point;
mod polish;
mod proof;
mod referee;
mod refine;
mod scaling;
mod start;
mod tactics;
mod warm;

use manner::Manner;
use path::{Path, Start};
use referee::{ACCURACY, Referee};

use super::engine::Engine;
use super::presolve::Reduction;
use super::{Monitor, Options, Outcome, Structure, check};
use crate::model::Lp;

#[derive(Clone)]
pub struct Interior {
    /// `None` where presolve found the LP infeasible or unbounded, and so left it alone.
    reduction: Option<Reduction>,
    path: Path,
    structure: Structure,
    most_entries: usize,
    /// Whether the reduction leaves out [`distant`] bounds.
    is_relaxed: bool,
    /// Whether to aim for more digits than a verdict needs.
    pub sharp: bool,
    /// A point inside the feasible set, for the next run.
    pub hint: Option<Vec<f64>>,
}

impl Interior {
    /// Presolves, scales, orders and allocates. `None` if the factor would have more than `most_entries`.
    pub fn new(lp: &Lp, structure: &Structure, options: &Options, most_entries: usize) -> Option<Self> {
        let relaxed = distant::relaxed(lp).and_then(|relaxed| Reduction::new(&relaxed, structure));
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
        let path = Path::new(reduced, reduced_structure, !options.unscaled, most_entries)?;
        Some(Self {
            reduction,
            path,
            structure: structure.clone(),
            most_entries,
            is_relaxed: false,
            hint: None,
            sharp: false,
        })
    }

    pub fn rest(&mut self) {
        self.path.rest();
    }

    fn attempt(&mut self, referee: &mut Referee) {
        let lp = referee.lp;
        if let Some(reduction) = &mut self.reduction {
            reduction.refresh(lp);
        }
        let reduction = self.reduction.as_ref();
        if self.path.load(reduction.map_or(lp, |reduction| &reduction.lp)) {
            referee.run(&mut self.path, reduction, Start::Warm, Manner::BRISK);
        }
        if let Some(x) = self.hint.take() {
            let x = reduction.map(|reduction| reduction.reduce_point(&x)).unwrap_or(x);
            referee.run(&mut self.path, reduction, Start::Around(&x), Manner::BRISK);
        }
        referee.run(&mut self.path, reduction, Start::Cold, Manner::BRISK);
    }

    fn retry(&mut self, referee: &mut Referee) {
        let mut unreduced = None;
        for manner in Manner::CAUTIOUS {
            if referee.is_done() {
                return;
            }
            referee.monitor.note("The answer could not be confirmed; trying again with safer settings.");
            referee.run(&mut self.path, self.reduction.as_ref(), Start::Cold, manner);
            if self.reduction.is_some() && !referee.is_done() {
                let scaled = !referee.options.unscaled;
                let path =
                    unreduced.get_or_insert_with(|| Path::new(referee.lp, &self.structure, scaled, self.most_entries));
                path.iter_mut().for_each(|path| referee.run(path, None, Start::Cold, manner));
            }
        }
    }
}

impl Engine for Interior {
    fn run(&mut self, lp: &Lp, options: &Options, monitor: &dyn Monitor) -> Outcome {
        let mut referee = Referee::new(lp, options, monitor);
        referee.sharp = self.sharp;
        if options.tolerance.is_some_and(|tolerance| tolerance > ACCURACY) && !self.sharp {
            monitor.note("The interior engine aims for residuals of 1e-8; FEAS is what it accepts if it falls short.");
        }
        if check::bounds_cross(lp) {
            referee.declare_infeasible(vec![0.0; lp.row_count()]);
        }
        self.attempt(&mut referee);
        if !referee.is_done()
            && self.is_relaxed
            && let Some(whole) =
                Self::with(Reduction::new(lp, &self.structure), lp, &self.structure, options, self.most_entries)
        {
            let relaxed = std::mem::replace(self, Self { sharp: self.sharp, ..whole });
            self.attempt(&mut referee);
            if !referee.is_done() {
                *self = relaxed;
            }
        }
        if !referee.is_done() {
            proof::seek(&mut referee, self.most_entries);
        }
        self.retry(&mut referee);
        referee.outcome()
    }
}
