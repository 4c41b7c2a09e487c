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
    /// Whether `ρ` has had to fall in this run.
    pub has_rho_held_back: bool,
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
        has_rho_held_back: false,
        parameters: &Parameters::AGGRESSIVE,
    };
    pub const CONSERVATIVE: Self = Self { overshoots: false, parameters: &Parameters::CONSERVATIVE, ..Self::DEFAULT };

    /// After a run that has stalled near the optimum, where a factorisation loses most digits.
    pub const STEADY: Self = Self { rho: 1e-10, ..Self::CONSERVATIVE };

    /// What to try after the default regularisation has failed: more regularisation for ill-conditioned systems, and less for
    /// problems whose solution is far from where their data suggest.
    pub const FALLBACKS: [Self; 3] = [
        Self { rho: 1e-8, delta: 1e-10, shift: 1e-14, step_to_boundary: 0.95, ..Self::CONSERVATIVE },
        Self { rho: 1e-14, delta: 1e-14, shift: 1e-15, step_to_boundary: 0.9, ..Self::CONSERVATIVE },
        Self { rho: 1e-10, delta: 1e-7, shift: 1e-13, step_to_boundary: 0.9, ..Self::CONSERVATIVE },
    ];

    /// A direction whose error is more than this multiple of the allowed one is not taken.
    pub const TOLERABLE_ERROR: f64 = 5.0;

    /// Regularises more, chiefly by `ρ`, which caps `Θ`, unless that has held the run back; `false` if there is no more to give.
    pub fn increase(&mut self) -> bool {
        let room = self.rho < MOST_PROXIMITY;
        let (for_rho, for_delta) = if self.has_rho_held_back { (3.0, 30.0) } else { (20.0, 10.0) };
        self.rho = (self.rho * for_rho).min(MOST_PROXIMITY);
        self.delta = (self.delta * for_delta).min(MOST_PROXIMITY);
        self.shift = (self.shift * 2.0).min(1e-13);
        room
    }

    /// A step of length α should leave `1 − α` of each residual. What is left beyond that is the proximal term's. After a
    /// step that has overshot, only a residual that outweighs `Σ s z` in spite of a long step shows that.
    pub fn decrease(&mut self, before: &Errors, after: &Errors, step: Step) {
        let (primal, dual) = step.lengths;
        let has_overshot = step.restored_product.is_some();
        let noticeable = if has_overshot { 1.0 } else { 0.01 };
        let stays = |before: f64, after: f64, step: f64| after > (1.0 - 0.5 * step) * before;
        let holds_back = |gap_term_before: f64, gap_term: f64, step: f64| {
            (!has_overshot || step > 0.9)
                && stays(gap_term_before, gap_term, step)
                && gap_term > noticeable * after.complementarity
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
            self.has_rho_held_back = true;
        }
        self.least_mu = after.mu * (0.1 * held / after.complementarity).min(0.5);
    }
}
