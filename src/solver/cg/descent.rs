//! Minimises the augmented Lagrangian within the controls' bounds, by conjugate gradients on a face of the box.
//!
//! A step that would cross bounds is bent along them, and the controls that land on one leave the face. Every few steps
//! a survey looks at the others, and frees those that pull inwards once their pull outweighs the gradient on the face.
//! Polak and Ribière's formula carries the direction across such changes, and across the kinks of the penalty term;
//! restarting at each of them is much slower.

use super::face::{Free, Norms};
use super::lagrangian::{Lagrangian, Smooth};
use super::precondition::Metric;
use super::progress::{Progress, Stopped};
use crate::solver::task::cg_parameters::Preconditioner;

/// A survey costs a product with all the columns, a step only with the free ones.
const STEPS_BETWEEN_SURVEYS: usize = 8;

/// Bent steps tried before settling for the nearest bound.
const BENT_TRIES: usize = 3;

#[derive(Default)]
pub struct Descent {
    free: Vec<Free>,
    is_free: Vec<bool>,
    /// K times the direction.
    motion: Vec<f64>,
    bent_motion: Vec<f64>,
    metric: Metric,
    /// The last gradient times its preconditioned self; zero to restart.
    last_square: f64,
    /// At the last survey.
    pub norms: Norms,
    pub last_step: f64,
}

impl Descent {
    pub fn new(function: &Lagrangian, preconditioner: Preconditioner) -> Self {
        Self {
            is_free: vec![false; function.z.len()],
            motion: vec![0.0; function.y.len()],
            bent_motion: vec![0.0; function.y.len()],
            metric: Metric::new(preconditioner),
            ..Self::default()
        }
    }

    /// Descends until `done` accepts a survey, or for `limit` steps. The backward pass is up to date afterwards.
    pub fn minimise(
        &mut self,
        function: &mut Lagrangian,
        progress: &mut Progress,
        limit: usize,
        mut done: impl FnMut(&Lagrangian, Norms, &mut Progress) -> bool,
    ) -> Result<(), Stopped> {
        self.begin(function);
        for step in 0..=limit {
            let square = self.differentiate(function);
            let logged = step > 0 && progress.logs_this_step();
            if step % STEPS_BETWEEN_SURVEYS == 0 || step == limit || logged {
                self.survey(function, square, step % STEPS_BETWEEN_SURVEYS == 0);
                if logged {
                    progress.log(function, &self.norms, self.last_step);
                }
            }
            if step % STEPS_BETWEEN_SURVEYS == 0 || step == limit {
                progress.poll(function)?;
                if done(function, self.norms, progress) || step == limit || !self.norms.euclidean.is_finite() {
                    break;
                }
                self.metric.follow(function, &self.free, step == 0);
            }
            self.aim(function);
            self.advance(function);
            progress.steps += 1;
        }
        Ok(())
    }

    fn begin(&mut self, function: &mut Lagrangian) {
        function.refresh();
        self.free.clear();
        for (j, (lower, upper)) in function.problem.bounds.iter().enumerate() {
            self.is_free[j] = lower < function.z[j] && function.z[j] < upper;
            if self.is_free[j] {
                self.free.push(Free::new(j, 0.0));
            }
        }
        self.last_square = 0.0;
    }

    /// Takes the gradient on the face, and returns its squared length.
    fn differentiate(&mut self, function: &mut Lagrangian) -> f64 {
        function.propagate();
        let mut square = 0.0;
        for free in &mut self.free {
            free.last_gradient = std::mem::replace(&mut free.gradient, function.gradient(free.index));
            square += free.gradient * free.gradient;
        }
        square
    }

    fn survey(&mut self, function: &Lagrangian, face_square: f64, may_free: bool) {
        let face = self.free.len();
        let mut inward_square = 0.0;
        for (j, (lower, upper)) in function.problem.bounds.iter().enumerate() {
            if !self.is_free[j] && lower < upper {
                let gradient = function.gradient(j);
                if (function.z[j] == lower) == (gradient < 0.0) && gradient != 0.0 {
                    inward_square += gradient * gradient;
                    self.free.push(Free::new(j, gradient));
                }
            }
        }
        let largest = self.free.iter().map(|free| free.gradient.abs()).fold(0.0, f64::max);
        self.norms = Norms { largest, euclidean: (face_square + inward_square).sqrt() };
        if may_free && (inward_square > face_square || self.last_square == 0.0) {
            self.free[face..].iter().for_each(|free| self.is_free[free.index] = true);
        } else {
            self.free.truncate(face);
        }
    }

    fn aim(&mut self, function: &Lagrangian) {
        self.metric.apply(function, &mut self.free, &mut self.motion);
        let mut square = 0.0;
        let mut overlap = 0.0;
        let mut uphill = 0.0;
        for free in &self.free {
            square += free.gradient * free.pull;
            overlap += free.last_gradient * free.pull;
            uphill += free.gradient * free.direction;
        }
        let beta = (square - overlap) / std::mem::replace(&mut self.last_square, square);
        let descends = beta > 0.0 && beta.is_finite() && beta * uphill <= 0.5 * square;
        let beta = if descends { beta } else { 0.0 };
        self.free.iter_mut().for_each(|free| free.direction = beta * free.direction - free.pull);
    }

    fn advance(&mut self, function: &mut Lagrangian) {
        let line = line(function, &self.free, |free| free.direction, &mut self.motion);
        let step = if line.slope < 0.0 { function.line_minimum(line, &self.motion) } else { 0.0 };
        let room = self.room(function, step);
        let bent = if room < step { self.bend(function, line, room, step) } else { None };
        let (motion, rate) = if bent.is_some() { (&self.bent_motion, 1.0) } else { (&self.motion, room) };
        function.shifted.iter_mut().zip(motion).for_each(|(s, p)| *s += rate * p);
        self.last_step = bent.unwrap_or(room);
        if room < step {
            self.land(function);
        } else {
            self.free.iter().for_each(|free| function.z[free.index] += step * free.direction);
        }
    }

    /// How much of `step` fits within the bounds.
    fn room(&self, function: &Lagrangian, step: f64) -> f64 {
        self.free.iter().fold(step, |room, free| {
            let z = function.z[free.index];
            let (lower, upper) = function.problem.bounds.get(free.index);
            match z + room * free.direction {
                target if target < lower => (lower - z) / free.direction,
                target if target > upper => (upper - z) / free.direction,
                _ => room,
            }
        })
    }

    /// A step beyond `room` whose projection on the box is lower than the point at `room`.
    fn bend(&mut self, function: &Lagrangian, straight: Smooth, room: f64, mut step: f64) -> Option<f64> {
        let safe = function.change(straight, &self.motion, room);
        for _ in 0..BENT_TRIES {
            let projected = |free: &Free| {
                let z = function.z[free.index];
                let (lower, upper) = function.problem.bounds.get(free.index);
                (step * free.direction).max(lower - z).min(upper - z)
            };
            let bent = line(function, &self.free, projected, &mut self.bent_motion);
            if function.change(bent, &self.bent_motion, 1.0) < safe {
                return Some(step);
            }
            step *= if room > 0.0 { (room / step).sqrt().clamp(0.01, 0.5) } else { 0.2 };
            if step <= room {
                break;
            }
        }
        None
    }

    /// Takes the last step, projected, and drops from the face the controls that it brings to a bound.
    fn land(&mut self, function: &mut Lagrangian) {
        // The nearest bound must be reached in spite of rounding.
        let step = self.last_step * (1.0 + 8.0 * f64::EPSILON);
        self.free.retain(|free| {
            let (lower, upper) = function.problem.bounds.get(free.index);
            let z = function.z[free.index] + step * free.direction;
            function.z[free.index] = z.max(lower).min(upper);
            self.is_free[free.index] = if free.direction < 0.0 { z > lower } else { z < upper };
            self.is_free[free.index]
        });
    }
}

/// The forward pass for a move of the free controls.
fn line(function: &Lagrangian, face: &[Free], part: impl Fn(&Free) -> f64, motion: &mut [f64]) -> Smooth {
    let mut line = Smooth::default();
    let parts = face.iter().map(|free| {
        let part = part(free);
        line.slope += free.gradient * part;
        line.curvature += function.curvature(free.index) * part * part;
        (free.index, part)
    });
    function.problem.forward(parts, motion);
    line.curvature += function.state_curvature(motion);
    line
}
