//! Searches the auxiliary LP's integer plans, and breaks their ties.
//!
//! Multipliers say nothing about other integers, so ties are broken by rows: each objective is held at its value while a
//! further search optimises the next. That chooses the integers. The LP with those [fixed](Searcher::fixed) then breaks
//! the remaining ties exactly, as for a continuous model.

use super::assignments::Assignments;
use crate::analysis::ties::Prepared;
use crate::model::Instance;
use crate::solver::{IntegerSearch, Monitor, Options, Outcome, SearchTask, Solver, Status, Task, fix, rounded};

/// So many known assignments are tried before a search.
const STARTS: usize = 3;

#[derive(Clone)]
pub struct Searcher {
    search: IntegerSearch,
    assignments: Assignments,
    has_continuous_columns: bool,
}

/// What the searches among tied plans have chosen.
pub struct Chosen {
    pub x: Vec<f64>,
    pub is_proved: bool,
    /// The direction in which one of the objectives falls without end, if any does.
    pub ray: Option<Vec<f64>>,
    pub nodes: u64,
}

impl Searcher {
    /// `None` without integers.
    pub fn new(instance: &Instance) -> Option<Self> {
        let search = IntegerSearch::new(instance.whole_columns())?;
        let has_continuous_columns = search.integers.len() < instance.lp.column_count();
        Some(Self { search, assignments: Assignments::default(), has_continuous_columns })
    }

    /// A clone with the assignments, but without their solvers.
    pub fn fork(&self) -> Self {
        Self { search: self.search.fork(), assignments: self.assignments.clone(), ..*self }
    }

    /// Takes note of a plan and its criteria's values.
    pub fn remember(&mut self, columns: &[f64], values: Vec<f64>) {
        self.assignments.add(rounded(&self.search.integers, columns), values);
    }

    pub fn has_same_integers(&self, a: &[f64], b: &[f64]) -> bool {
        rounded(&self.search.integers, a) == rounded(&self.search.integers, b)
    }

    /// Answers the question that the auxiliary LP has been asked.
    pub fn solve(
        &mut self,
        Prepared { auxiliary, solver }: &mut Prepared,
        search: SearchTask,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Outcome {
        let starts = &self.assignments.best(auxiliary, STARTS, self.has_continuous_columns);
        let units = &auxiliary.units();
        let search = SearchTask { starts, units: Some(units), ..search };
        let outcome = self.search.solve(solver, Task::new(&auxiliary.lp, options, monitor), search);
        if outcome.has_plan() {
            self.remember(&outcome.x, auxiliary.values(&outcome.x));
        }
        outcome
    }

    /// Among the plans that are no worse than `x` in each column that `held` has a cost for, one that minimises each of
    /// `costs` in turn. The auxiliary LP is left as it was.
    pub fn break_ties(
        &mut self,
        prepared: &mut Prepared,
        (x, held): (&[f64], &[f64]),
        costs: &[Vec<f64>],
        search: SearchTask,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Chosen {
        let asked = prepared.auxiliary.lp.clone();
        let mut chosen = Chosen { x: x.into(), is_proved: true, ray: None, nodes: 0 };
        prepared.auxiliary.hold(held, x);
        for cost in costs {
            prepared.auxiliary.ask_cost(cost);
            let shown_unit = prepared.auxiliary.shown_unit();
            let outcome = self.solve(prepared, SearchTask { shown_unit, ..search }, options, monitor);
            chosen.nodes += outcome.nodes;
            chosen.is_proved &= matches!(outcome.status, Status::Optimal | Status::Unbounded);
            if outcome.status == Status::Unbounded {
                chosen.ray = Some(outcome.ray);
                continue;
            } else if outcome.has_plan() {
                chosen.x = outcome.x;
            }
            prepared.auxiliary.hold(cost, &chosen.x);
        }
        prepared.auxiliary.lp = asked;
        chosen
    }

    /// The auxiliary LP with the integers of `x`.
    pub fn fixed(&self, prepared: &Prepared, x: &[f64], options: &Options, monitor: &dyn Monitor) -> Prepared {
        let mut auxiliary = prepared.auxiliary.clone();
        fix(&mut auxiliary.lp, &self.search.integers, &rounded(&self.search.integers, x));
        let solver = Solver::new(&auxiliary.lp, auxiliary.structure(), options, monitor);
        Prepared { auxiliary, solver }
    }
}
