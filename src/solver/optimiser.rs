//! The seam above the driver. All that asks questions goes through it, so a search for integers can stand here.

use super::{Outcome, Solver, Task};

/// What may be assumed of an optimiser's answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Guarantees {
    /// Every mix of feasible plans is feasible, and weighted sums reach the whole front. Previews and the front need it.
    pub convex: bool,
    /// The multipliers prove the optimum. With convexity they describe all optima, for breaking ties.
    pub duals: bool,
    /// An optimum has a basis, from which ranging starts and on which ties are broken.
    pub basis: bool,
}

impl Guarantees {
    /// Whether the optima are the feasible plans that keep on its bound whatever has a multiplier.
    pub fn has_faces(self) -> bool {
        self.convex && self.duals
    }
}

pub trait Optimiser: Send + Sync + std::panic::RefUnwindSafe {
    fn guarantees(&self) -> Guarantees;

    /// `driver` has analysed the task's LP, and solves it warm.
    fn solve(&self, driver: &mut Solver, task: Task) -> Outcome;
}

/// Lets every column take fractions, so that the driver's answer is the answer.
pub struct Continuous;

impl Optimiser for Continuous {
    fn guarantees(&self) -> Guarantees {
        Guarantees { convex: true, duals: true, basis: true }
    }

    fn solve(&self, driver: &mut Solver, task: Task) -> Outcome {
        driver.solve(task)
    }
}
