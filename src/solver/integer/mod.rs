//! Solves an LP in which some columns must be whole.
//!
//! The branching and bounding is a [`backend`]'s, and only its bound is taken on trust. Every plan is that of our own
//! driver with the integers [`fixed`], and so has passed the checker.

mod backend;
mod fixed;
#[cfg(feature = "highs")]
mod highs;
mod incumbent;
mod leak;
mod microlp;
mod request;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Weak};

use fixed::FixedSolvers;
pub use fixed::{fix, rounded};
use incumbent::Incumbent;
pub use incumbent::relative_gap;
use request::FEW_INTEGERS;
use tree::{HIGHS_ADVICE, Tree};

use super::task::search::{Backend, SearchTask};
use super::{Outcome, Solver, Status, Task};
use crate::model::Lp;

/// The usual tolerance of integer solvers.
pub const WHOLE: f64 = 1e-6;

/// Searches one LP again and again, as its open rows and columns change.
#[derive(Clone)]
pub struct IntegerSearch {
    /// Ascending.
    pub integers: Arc<[usize]>,
    solvers: FixedSolvers,
    abandoned: Vec<Weak<AtomicBool>>,
    is_new: bool,
}

impl IntegerSearch {
    /// `None` without integers.
    pub fn new(integers: &[usize]) -> Option<Self> {
        let (solvers, abandoned) = Default::default();
        (!integers.is_empty()).then(|| Self { integers: integers.into(), solvers, abandoned, is_new: true })
    }

    /// A clone that knows nothing of the solves so far.
    pub fn fork(&self) -> Self {
        Self { integers: self.integers.clone(), solvers: FixedSolvers::default(), abandoned: Vec::new(), ..*self }
    }

    /// `driver` has analysed the task's LP, and solves the relaxation. An outcome that [has a plan](Outcome::has_plan) has the
    /// multipliers of the LP with the integers fixed.
    pub fn solve(&mut self, driver: &mut Solver, task: Task, search: SearchTask) -> Outcome {
        let _span = tracing::info_span!("search", integers = self.integers.len()).entered();
        let is_small = self.integers.len() <= FEW_INTEGERS;
        if std::mem::take(&mut self.is_new) && task.options.policy.backend == Backend::Microlp && !is_small {
            task.monitor.note(HIGHS_ADVICE);
        }
        let structure = &driver.structure().clone();
        let Self { integers, solvers, abandoned, .. } = self;
        let (best, tried, has_met_limit) = Default::default();
        let mut incumbent = Incumbent { task, search, integers, structure, solvers, best, tried, has_met_limit };
        search.starts.iter().for_each(|start| _ = incumbent.offer(start, f64::NEG_INFINITY));
        if incumbent.best.is_some() {
            task.monitor.search(&incumbent.line(0, None, f64::NEG_INFINITY));
        }
        let is_accepted = incumbent.best.is_some() && task.monitor.accepts_incumbent();
        let relaxation = if is_accepted { Outcome::default() } else { driver.solve(task) };
        let mut bound = f64::NEG_INFINITY;
        match relaxation.status {
            Status::Infeasible if incumbent.best.is_none() => return relaxation,
            Status::Unbounded => return unbounded_if_feasible(incumbent, abandoned, relaxation),
            Status::Optimal => {
                bound = relaxation.objective;
                incumbent.announce(bound);
                if integers.iter().all(|&j| (relaxation.x[j] - relaxation.x[j].round()).abs() <= WHOLE) {
                    incumbent.offer(&rounded(integers, &relaxation.x), bound);
                }
            }
            _ => {}
        }
        task.monitor.search(&incumbent.line(0, None, bound));
        let mut tree = Tree::new(&mut incumbent, abandoned, bound);
        let status = tree.run();
        let (bound, nodes) = (tree.bound(), tree.nodes);
        let is_closed = |best: f64| status == Status::Optimal && best - bound <= incumbent.noise(best);
        let bound = incumbent.objective().map_or(bound, |best| if is_closed(best) { best } else { bound.min(best) });
        task.monitor.search(&incumbent.line(nodes, None, bound));
        tracing::debug!(status = status.word(), nodes, bound, objective = incumbent.objective(), "searched");
        match incumbent.best {
            Some(best) if best.status == Status::Unbounded => best,
            Some(best) => Outcome { status, bound: Some(bound), nodes, ..best },
            None => Outcome { status, nodes, is_vertex: false, ..relaxation }.completed(task.lp),
        }
    }
}

/// With rational data, a problem whose relaxation is unbounded is so too, unless it has no plan at all.
fn unbounded_if_feasible(first: Incumbent, abandoned: &mut Vec<Weak<AtomicBool>>, relaxation: Outcome) -> Outcome {
    if let Some(best) = first.best {
        return Outcome { x: best.x, ..relaxation };
    }
    let lp = &Lp { cost: vec![0.0; first.task.lp.column_count()], offset: 0.0, ..first.task.lp.clone() };
    let mut incumbent = Incumbent {
        task: Task { lp, ..first.task },
        search: SearchTask { on_plan: None, ..first.search },
        solvers: &mut FixedSolvers::default(),
        best: None,
        tried: Vec::new(),
        ..first
    };
    let status = Tree::new(&mut incumbent, abandoned, 0.0).run();
    match incumbent.best {
        Some(best) => Outcome { x: best.x, ..relaxation },
        None => Outcome { status, ray: Vec::new(), ..relaxation },
    }
}
