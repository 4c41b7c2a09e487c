//! The proximal parameters, and how they adapt.
//!
//! Large ones make the Newton system easy to solve, but hold each step near the current point. They start small,
//! rise when the factorisation loses too many digits, and fall when they are what keeps a residual from vanishing.

use super::newton::Steps;
use super::point::Measures;
use crate::solver::tune;

/// How cautiously to iterate.
#[derive(Debug, Clone, Copy)]
pub struct Manner {
    /// `ρ` and `δ`, for variables and multipliers of size 1.
    pub rho: f64,
    pub delta: f64,
    /// The share by which the diagonal is raised to outweigh its rounding.
    pub shift: f64,
    /// The largest share of the way to the boundary that a step may go.
    pub boldness: f64,
    pub least_mu: f64,
}

const LEAST_PROXIMITY: f64 = 1e-17;
const MOST_PROXIMITY: f64 = 1e-6;

impl Manner {
    pub fn brisk() -> Self { Self { rho: tune("RHO", 1e-11), delta: tune("DELTA", 1e-11), shift: tune("SHIFT", 1e-16), least_mu: 0.0, boldness: tune("BOLD", 0.99999) } }

    /// What to try after the usual manner has failed: more regularisation for ill-conditioned systems, and less for
    /// problems whose solution is far from where their data suggest.
    pub const CAUTIOUS: [Self; 3] = [
        Self { rho: 1e-8, delta: 1e-10, shift: 1e-14, least_mu: 0.0, boldness: 0.95 },
        Self { rho: 1e-14, delta: 1e-14, shift: 1e-15, least_mu: 0.0, boldness: 0.9 },
        Self { rho: 1e-10, delta: 1e-7, shift: 1e-13, least_mu: 0.0, boldness: 0.9 },
    ];

    /// A direction whose error is more than this multiple of the allowed one is not taken.
    pub const TOLERABLE_ERROR: f64 = 5.0;

    /// Regularises more; `false` if there is no more to give.
    pub fn tighten(&mut self) -> bool {
        let room = self.rho < MOST_PROXIMITY;
        self.rho = (self.rho * tune("TRHO", 30.0)).min(MOST_PROXIMITY);
        self.delta = (self.delta * tune("TDELTA", 3.0)).min(MOST_PROXIMITY);
        self.shift = (self.shift * tune("TSHIFT", 2.0)).min(1e-13);
        room
    }

    /// A step of length α should leave `1 − α` of each residual. What is left beyond that is the proximal term's.
    pub fn loosen(&mut self, before: &Measures, after: &Measures, (primal, dual): Steps) {
        let holds_back = |before: f64, after_step: f64, step: f64| {
            after_step > (1.0 - 0.5 * step) * before && after_step > tune("HOLD", 0.01) * after.complementarity
        };
        self.least_mu = 0.0;
        let per_pair = tune("HOLDMU", 0.1) * after.mu / after.complementarity;
        if holds_back(before.primal_doubt, after.primal_doubt, primal) && after.primal > (1.0 - 0.5 * primal) * before.primal {
            self.least_mu = per_pair * after.primal_doubt;
            self.delta = (self.delta / tune("LOOSE", 10.0)).max(LEAST_PROXIMITY);
        }
        if holds_back(before.dual_doubt, after.dual_doubt, dual) && after.dual > (1.0 - 0.5 * dual) * before.dual {
            self.least_mu += per_pair * after.dual_doubt;
            self.rho = (self.rho / tune("LOOSE", 10.0)).max(LEAST_PROXIMITY);
        }
    }
}
