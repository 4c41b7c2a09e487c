//! The proximal parameters, and how they adapt.
//!
//! Large ones make the Newton system easy to solve, but hold each step near the current point. They start small,
//! rise when the factorisation loses too many digits, and fall when they are what keeps a residual from vanishing.

use super::aim::Stride;
use super::point::Measures;
use super::tactics::Tactics;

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
    /// While a proximal term holds a residual back, μ waits for it; a point too near the boundary could not move.
    pub least_mu: f64,
    /// Whether short steps [`overshoot`](super::overshoot).
    pub overshoots: bool,
    pub tactics: &'static Tactics,
}

const LEAST_PROXIMITY: f64 = 1e-17;
const MOST_PROXIMITY: f64 = 1e-6;

impl Manner {
    pub const BRISK: Self = Self {
        rho: 1e-12,
        delta: 1e-11,
        shift: 1e-16,
        least_mu: 0.0,
        boldness: 0.99999,
        overshoots: true,
        tactics: &Tactics::BOLD,
    };
    pub const STEADY: Self = Self { overshoots: false, tactics: &Tactics::STEADY, ..Self::BRISK };

    /// What to try after the usual manner has failed: more regularisation for ill-conditioned systems, and less for
    /// problems whose solution is far from where their data suggest.
    pub const CAUTIOUS: [Self; 3] = [
        Self { rho: 1e-8, delta: 1e-10, shift: 1e-14, boldness: 0.95, ..Self::STEADY },
        Self { rho: 1e-14, delta: 1e-14, shift: 1e-15, boldness: 0.9, ..Self::STEADY },
        Self { rho: 1e-10, delta: 1e-7, shift: 1e-13, boldness: 0.9, ..Self::STEADY },
    ];

    /// A direction whose error is more than this multiple of the allowed one is not taken.
    pub const TOLERABLE_ERROR: f64 = 5.0;

    /// Regularises more, chiefly by `ρ`, which caps `Θ`; `false` if there is no more to give.
    pub fn tighten(&mut self) -> bool {
        let room = self.rho < MOST_PROXIMITY;
        self.rho = (self.rho * 30.0).min(MOST_PROXIMITY);
        self.delta = (self.delta * 3.0).min(MOST_PROXIMITY);
        self.shift = (self.shift * 2.0).min(1e-13);
        room
    }

    /// A step of length α should leave `1 − α` of each residual. What is left beyond that is the proximal term's,
    /// unless the step has overshot.
    pub fn loosen(&mut self, before: &Measures, after: &Measures, stride: Stride) {
        let Stride { steps: (primal, dual), landing: None } = stride else {
            self.least_mu = 0.0;
            return;
        };
        let stays = |before: f64, after: f64, step: f64| after > (1.0 - 0.5 * step) * before;
        let holds_back = |doubt_before: f64, doubt: f64, step: f64| {
            stays(doubt_before, doubt, step) && doubt > 0.01 * after.complementarity
        };
        let mut held = 0.0;
        if holds_back(before.primal_doubt, after.primal_doubt, primal) && stays(before.primal, after.primal, primal) {
            held += after.primal_doubt;
            self.delta = (self.delta / 10.0).max(LEAST_PROXIMITY);
        }
        if holds_back(before.dual_doubt, after.dual_doubt, dual) && stays(before.dual, after.dual, dual) {
            held += after.dual_doubt;
            self.rho = (self.rho / 10.0).max(LEAST_PROXIMITY);
        }
        self.least_mu = after.mu * (0.1 * held / after.complementarity).min(0.5);
    }
}
