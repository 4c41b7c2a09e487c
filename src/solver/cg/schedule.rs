//! How the penalty, the regularisation and the inner accuracy change from one multiplier update to the next.
//!
//! RO and η are relative to a weight ω that tracks the ratio of the multipliers' moves to the controls' moves:
//! the function uses ρ = RO · ω and η / ω. So neither the objective's units nor the model's matter.

use super::Parameters;
use super::face::Norms;
use super::lagrangian::{Lagrangian, length};

/// A minimisation ends when its error is this share of the move that it makes (Solodov and Svaiter's rule).
const RELATIVE_ERROR: f64 = 0.5;

/// Gradients below this share of a typical cost are rounding noise.
const NOISE: f64 = 1e-13;

/// After a minimisation of fewer steps, a larger penalty costs little.
const EASY_STEPS: usize = 100;

/// An update that leaves more than this share of the residual calls for the larger growth of the penalty.
const SLOW: f64 = 0.5;

/// ω moves this share of the way to the last update's ratio, on a logarithmic scale.
const WEIGHT_SMOOTHING: f64 = 0.3;

/// After so many slow updates in a row at a stated `EPSM` or `RMET`, that limit gives way by a factor of ten.
const PATIENCE: usize = 3;

/// The guide's `EPSM`. One as fine as this holds nothing back.
const HARMLESS_FLOOR: f64 = 1.5e-8;

/// The guide's tolerance, from which it derives the largest η.
const GUIDE_FEAS: f64 = 1e-5;

/// The lengths of the moves in one update.
#[derive(Clone, Copy)]
pub struct Moves {
    pub controls: f64,
    pub multipliers: f64,
}

impl Moves {
    pub fn of(function: &Lagrangian, from: &[f64]) -> Self {
        Self {
            controls: length(function.z.iter().zip(from).map(|(z, from)| z - from)),
            multipliers: length(function.excesses().zip(&function.y).map(|(e, y)| function.penalty * e + y)),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Pace {
    /// RO
    pub penalty: f64,
    /// ω
    pub weight: f64,
    pub eta: f64,
}

pub struct Schedule<'a> {
    parameters: &'a Parameters,
    pub pace: Pace,
    eta_limit: f64,
    /// While `REGZERO` holds the centre at zero.
    pub anchored: bool,
    /// The inner tolerance, where `EPS` or `EPSS` replaces the relative rule.
    stated_tolerance: Option<f64>,
    last_residual: f64,
    /// `EPSM`, as far as it has given way.
    floor: f64,
    slow_updates: usize,
}

fn usual_eta_limit(feas: Option<f64>) -> f64 {
    1e4 / feas.unwrap_or(GUIDE_FEAS).sqrt()
}

impl<'a> Schedule<'a> {
    pub fn new(parameters: &'a Parameters, largest_entry: f64, feas: Option<f64>) -> Self {
        let eta_limit = parameters.eta_limit.unwrap_or(usual_eta_limit(feas));
        Self {
            parameters,
            pace: Pace {
                penalty: parameters.penalty.min(parameters.penalty_limit),
                weight: 1.0,
                eta: parameters.eta.unwrap_or(1.0 / largest_entry).min(eta_limit),
            },
            eta_limit,
            anchored: parameters.regularise_to_zero,
            stated_tolerance: parameters.inner_tolerance.or(parameters.inner_tolerance_step.map(|_| 1.0)),
            last_residual: f64::INFINITY,
            floor: parameters.inner_tolerance_floor.unwrap_or(NOISE),
            slow_updates: 0,
        }
    }

    pub fn impose(&self, function: &mut Lagrangian) {
        function.penalty = self.pace.penalty * self.pace.weight;
        function.pull = self.pace.weight / self.pace.eta;
        if self.anchored { function.centre.fill(0.0) } else { function.centre.clone_from(&function.z) }
    }

    /// The gradient at which the minimisation may end.
    pub fn tolerance(&self, function: &Lagrangian) -> f64 {
        let size = function.problem.size;
        let relative = || {
            let moves = Moves::of(function, if self.anchored { &function.z } else { &function.centre });
            RELATIVE_ERROR
                * (function.pull * moves.controls).hypot((function.pull / function.penalty).sqrt() * moves.multipliers)
        };
        let tolerance = self.stated_tolerance.map_or_else(relative, |tolerance| tolerance * size / self.pace.penalty);
        tolerance.max(size * self.floor)
    }

    /// The gradient in the norm that `INORM` names.
    pub fn measure(&self, norms: Norms) -> f64 {
        if self.parameters.euclidean { norms.euclidean } else { norms.largest }
    }

    /// After a minimisation that ran out of steps. Its moves are mostly error, so the weight must not follow them;
    /// the next function is made easier instead.
    pub fn retreat(&mut self) {
        self.pace.penalty = (0.5 * self.pace.penalty).max(self.parameters.penalty.min(self.pace.penalty));
        self.pace.eta = (0.5 * self.pace.eta).max(self.pace.eta.min(1.0));
    }

    /// Whether a coarse `EPSM` set this inner tolerance, which is a share of a typical cost.
    fn is_floored(&self, tolerance: f64) -> bool {
        self.floor > HARMLESS_FLOOR && tolerance <= 1.001 * self.floor
    }

    /// Loosens the stated limit that holds the method back, if one does, and names it.
    pub fn give_way(&mut self, tolerance: f64) -> Option<(&'static str, f64)> {
        (self.slow_updates >= PATIENCE).then_some(())?;
        let is_capped = self.parameters.eta_limit.is_some() && self.pace.eta >= self.eta_limit && !self.anchored;
        let eased = if self.is_floored(tolerance) {
            self.floor *= 0.1;
            ("EPSM", self.floor)
        } else if is_capped && self.eta_limit < usual_eta_limit(None) {
            self.eta_limit *= 10.0;
            ("RMET", self.eta_limit)
        } else {
            return None;
        };
        self.slow_updates = 0;
        Some(eased)
    }

    pub fn advance(&mut self, moves: Moves, steps: usize, tolerance: f64, feasible: bool) {
        let parameters = self.parameters;
        let root = self.pace.weight.sqrt();
        let residual = (moves.controls * root / self.pace.eta).hypot(moves.multipliers / root / self.pace.penalty);
        let progress = residual / std::mem::replace(&mut self.last_residual, residual);
        self.slow_updates = if progress <= SLOW { 0 } else { self.slow_updates + 1 };
        // Moves that were cut short say nothing of the pace, and a higher penalty would only slow the later ones.
        if self.is_floored(tolerance) && progress > SLOW {
            return;
        }
        if moves.controls + moves.multipliers > 0.0 {
            let imbalance = moves.multipliers / moves.controls / self.pace.weight;
            self.pace.weight =
                (self.pace.weight * imbalance.clamp(1e-2, 1e2).powf(WEIGHT_SMOOTHING)).clamp(1e-12, 1e12);
        }
        self.anchored &= !(feasible && self.pace.eta >= self.eta_limit);
        if steps < EASY_STEPS || progress > SLOW || self.anchored {
            let factor = if progress > SLOW { parameters.penalty_leap } else { parameters.penalty_step };
            self.pace.penalty = (self.pace.penalty * factor).min(parameters.penalty_limit);
            let factor = parameters.eta_step.unwrap_or(parameters.penalty_step.powi(2));
            self.pace.eta = (self.pace.eta * factor).min(self.eta_limit);
        }
        let shrink = parameters.inner_tolerance_step.unwrap_or(0.5);
        self.stated_tolerance = self.stated_tolerance.map(|tolerance| tolerance * shrink);
    }
}
