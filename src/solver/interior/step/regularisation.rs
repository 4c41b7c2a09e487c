//! The proximal parameters, and how they adapt.
//!
//! Large ones make the Newton system easy to solve, but hold each step near the current point. They start small,
//! rise when the factorisation loses too many digits, and fall when they are what keeps a residual from vanishing.

use super::direction::Step;
use super::parameters::Parameters;
use crate::solver::interior::iterate::Errors;

/// The proximal terms of a run, and the parameters that go with them.
#[derive(Debug, Clone, Copy)]
pub struct Regularisation {
    /// `ρ` and `δ`, for variables and multipliers of size 1.
    pub rho: f64,
    pub delta: f64,
    /// The share by which the diagonal is raised to outweigh its rounding.
    pub shift: f64,
    /// The largest share of the way to the boundary that a step may go.
    pub step_to_boundary: f64,
    /// While a proximal term holds a residual back, μ waits for it; a point too near the boundary could not move.
    pub least_mu: f64,
    /// Whether short steps [`overshoot`](super::overshoot).
    pub overshoots: bool,
    pub parameters: &'static Parameters,
}

const LEAST_PROXIMITY: f64 = 1e-17;
const MOST_PROXIMITY: f64 = 1e-6;

impl Regularisation {
    pub const DEFAULT: Self = Self {
        rho: 1e-12,
        delta: 1e-11,
        shift: 1e-16,
        least_mu: 0.0,
        step_to_boundary: 0.99999,
        overshoots: true,
        parameters: &Parameters::AGGRESSIVE,
    };
    pub const CONSERVATIVE: Self = Self { overshoots: false, parameters: &Parameters::CONSERVATIVE, ..Self::DEFAULT };

    /// What to try after the default regularisation has failed: more regularisation for ill-conditioned systems, and less for
    /// problems whose solution is far from where their data suggest.
    pub const FALLBACKS: [Self; 3] = [
        Self { rho: 1e-8, delta: 1e-10, shift: 1e-14, step_to_boundary: 0.95, ..Self::CONSERVATIVE },
        Self { rho: 1e-14, delta: 1e-14, shift: 1e-15, step_to_boundary: 0.9, ..Self::CONSERVATIVE },
        Self { rho: 1e-10, delta: 1e-7, shift: 1e-13, step_to_boundary: 0.9, ..Self::CONSERVATIVE },
    ];

    /// A direction whose error is more than this multiple of the allowed one is not taken.
    pub const TOLERABLE_ERROR: f64 = 5.0;

    /// Regularises more, chiefly by `ρ`, which caps `Θ`; `false` if there is no more to give.
    pub fn increase(&mut self) -> bool {
        let room = self.rho < MOST_PROXIMITY;
        self.rho = (self.rho * 30.0).min(MOST_PROXIMITY);
        self.delta = (self.delta * 3.0).min(MOST_PROXIMITY);
        self.shift = (self.shift * 2.0).min(1e-13);
        room
    }

    /// A step of length α should leave `1 − α` of each residual. What is left beyond that is the proximal term's,
    /// unless the step has overshot.
    pub fn decrease(&mut self, before: &Errors, after: &Errors, step: Step) {
        let Step { lengths: (primal, dual), restored_product: None } = step else {
            self.least_mu = 0.0;
            return;
        };
        let stays = |before: f64, after: f64, step: f64| after > (1.0 - 0.5 * step) * before;
        let holds_back = |gap_term_before: f64, gap_term: f64, step: f64| {
            stays(gap_term_before, gap_term, step) && gap_term > 0.01 * after.complementarity
        };
        let mut held = 0.0;
        if holds_back(before.primal_gap_term, after.primal_gap_term, primal)
            && stays(before.primal, after.primal, primal)
        {
            held += after.primal_gap_term;
            self.delta = (self.delta / 10.0).max(LEAST_PROXIMITY);
        }
        if holds_back(before.dual_gap_term, after.dual_gap_term, dual) && stays(before.dual, after.dual, dual) {
            held += after.dual_gap_term;
            self.rho = (self.rho / 10.0).max(LEAST_PROXIMITY);
        }
        self.least_mu = after.mu * (0.1 * held / after.complementarity).min(0.5);
    }
}
