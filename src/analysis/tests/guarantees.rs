//! Nothing assumes more of an answer than its optimiser guarantees.

use super::*;
use crate::analysis::front::{self, FrontError, Request};
use crate::solver::{Guarantees, Optimiser, Outcome, Solver, Task};

/// Promises as little as a search for integers would.
struct Modest;

impl Optimiser for Modest {
    fn guarantees(&self) -> Guarantees {
        Guarantees { convex: false, duals: false, basis: false }
    }

    fn solve(&self, driver: &mut Solver, task: Task) -> Outcome {
        driver.solve(task)
    }
}

#[test]
fn without_guarantees_there_is_no_front_no_ranging_and_no_tie_broken_by_multipliers() {
    let mut case = Case::new(&mut Rng::with_seed(0), 3, Options::default());
    case.analyst = Analyst::new(case.instance.clone(), &case.criteria, Options::default()).unwrap();
    case.analyst.optimiser = &Modest;
    let request = Request { criteria: &case.criteria, payoff: &case.payoff, tolerance: 0.1, exact_nadir: false };
    assert_eq!(front::approximate(&mut case.analyst, &request, &Silent, &mut drop), Err(FrontError::NotConvex));
    let answer = case.ask(vec![Wish::default(); 3], 0.01, true);
    let tied = Preferences { wishes: vec![Wish::default(); 3], meps: 0.0, relative: true };
    let tied = Achievement::new(&case.criteria, &tied, &case.payoff).unwrap();
    assert!(case.analyst.ranging(&answer, Some(&tied), &[], &Silent).is_none());
    assert_eq!(case.analyst.project(&tied, &Silent).status, Status::Failed);
}
