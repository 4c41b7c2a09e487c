//! The augmented Lagrangian, a convex piecewise quadratic function of the controls:
//!
//! ```text
//! φ(z) = objective(z) + ‖z − centre‖² / 2η + ρ/2 · ‖e‖²,    e = s − clamp(s, row bounds),    s = K z − y / ρ
//! ```
//!
//! Its minimiser gives the next multipliers, `y = −ρ e`.

use super::reduced::Reduced;
use crate::model::Lp;

/// Independent partial sums, which let the compiler use vector instructions.
const LANES: usize = 4;

/// A line search ends when the slope has fallen to this share of the first.
const FLAT_SLOPE: f64 = 1e-6;

/// Safeguarded Newton steps on a piecewise linear slope need far fewer than this.
const LINE_STEPS: usize = 40;

pub struct Lagrangian<'a> {
    pub problem: &'a Reduced,
    pub z: Vec<f64>,
    pub y: Vec<f64>,
    pub centre: Vec<f64>,
    /// ρ
    pub penalty: f64,
    /// 1 / η
    pub pull: f64,
    /// 1, or 0 to leave the objective out.
    pub objective_weight: f64,
    /// s
    pub shifted: Vec<f64>,
    /// λ
    pub adjoint: Vec<f64>,
}

/// The part of φ outside the penalty term, along a line: its slope at the start, and its curvature.
#[derive(Clone, Copy, Default)]
pub struct Smooth {
    pub slope: f64,
    pub curvature: f64,
}

/// How far `value` lies beyond its bounds.
#[inline]
pub fn excess(value: f64, lower: f64, upper: f64) -> f64 {
    // Plain comparisons, unlike `clamp`, compile to single instructions.
    let raised = if value < lower { lower } else { value };
    value - if raised > upper { upper } else { raised }
}

pub fn length(vector: impl Iterator<Item = f64>) -> f64 {
    vector.map(|x| x * x).sum::<f64>().sqrt()
}

impl<'a> Lagrangian<'a> {
    pub fn new(problem: &'a Reduced, z: Vec<f64>, y: Vec<f64>) -> Self {
        let (shifted, adjoint, centre) = (vec![0.0; y.len()], vec![0.0; y.len()], z.clone());
        Self { problem, z, y, centre, penalty: 1.0, pull: 0.0, objective_weight: 1.0, shifted, adjoint }
    }

    /// Half the sum of squared violations, and nothing else.
    pub fn of_violations(problem: &'a Reduced, z: Vec<f64>) -> Self {
        Self { objective_weight: 0.0, ..Self::new(problem, z, vec![0.0; problem.row_count()]) }
    }

    /// `K z`
    pub fn values(&self) -> Vec<f64> {
        let mut values = vec![0.0; self.y.len()];
        self.problem.forward(self.z.iter().copied().enumerate().filter(|&(_, z)| z != 0.0), &mut values);
        values
    }

    /// Computes s afresh. Needed after any change from outside, and sheds the rounding errors of past steps.
    pub fn refresh(&mut self) {
        self.shifted = self.values();
        self.shifted.iter_mut().zip(&self.y).for_each(|(s, y)| *s -= y / self.penalty);
    }

    /// e
    pub fn excesses(&self) -> impl Iterator<Item = f64> + '_ {
        self.shifted.iter().zip(self.problem.rows.iter()).map(|(&s, (lower, upper))| excess(s, lower, upper))
    }

    /// The largest violation of a row.
    pub fn violation(&self) -> f64 {
        let values = self.shifted.iter().zip(&self.y).map(|(s, y)| s + y / self.penalty);
        values
            .zip(self.problem.rows.iter())
            .map(|(v, (lower, upper))| excess(v, lower, upper).abs())
            .fold(0.0, f64::max)
    }

    /// Whether a row's penalty term has curvature here.
    pub fn presses(&self, row: usize) -> bool {
        let (lower, upper) = self.problem.rows.get(row);
        self.shifted[row] <= lower || self.shifted[row] >= upper
    }

    /// The LP's x, within its bounds and exactly on those that hold it, and the y of the last backward pass.
    pub fn candidate(&self, lp: &Lp) -> (Vec<f64>, Vec<f64>) {
        let problem = self.problem;
        let mut x = problem.columns(&self.z, &self.values());
        let side = |value: f64, (lower, upper): (f64, f64)| (value <= lower, value >= upper);
        let mut sides: Vec<_> = self.z.iter().zip(problem.bounds.iter()).map(|(&z, bounds)| side(z, bounds)).collect();
        for state in &problem.states {
            sides[state.column] = side(self.shifted[state.row], problem.rows.get(state.row));
        }
        for ((x, side), (lower, upper)) in x.iter_mut().zip(sides).zip(lp.columns.iter()) {
            *x = match side {
                (true, _) => lower,
                (_, true) => upper,
                _ => x.max(lower).min(upper),
            };
        }
        (x, self.problem.multipliers(&self.adjoint))
    }

    /// The gradient's λ for the plain Lagrangian with multipliers `y`, given `values = K z`.
    pub fn plain_adjoint(&self, y: &[f64], values: &[f64]) -> Vec<f64> {
        let mut adjoint: Vec<f64> = y.iter().map(|y| -y).collect();
        for state in &self.problem.states {
            adjoint[state.row] += state.cost + state.curvature * values[state.row];
        }
        self.problem.backward(&mut adjoint);
        adjoint
    }

    /// The LP's (x, y) from which [`Reduced::enter`] finds these very controls and multipliers again.
    pub fn iterate(&self) -> (Vec<f64>, Vec<f64>) {
        let values = self.values();
        (self.problem.columns(&self.z, &values), self.problem.multipliers(&self.plain_adjoint(&self.y, &values)))
    }

    /// The backward pass, which must come between a move and any call of [`Self::gradient`].
    pub fn propagate(&mut self) {
        let rows = self.shifted.iter().zip(self.problem.rows.iter());
        for (weight, (&s, (lower, upper))) in self.adjoint.iter_mut().zip(rows) {
            *weight = self.penalty * excess(s, lower, upper);
        }
        for state in &self.problem.states {
            let mut slope = state.cost;
            if state.curvature != 0.0 {
                slope += state.curvature * (self.shifted[state.row] + self.y[state.row] / self.penalty);
            }
            self.adjoint[state.row] += self.objective_weight * slope;
        }
        self.problem.backward(&mut self.adjoint);
    }

    #[inline]
    pub fn gradient(&self, j: usize) -> f64 {
        let problem = self.problem;
        let z = self.z[j];
        self.objective_weight * (problem.cost[j] + problem.curvature[j] * z)
            + self.pull * (z - self.centre[j])
            + problem.controls.dot(j, &self.adjoint)
    }

    /// The second derivative in one control, outside the penalty term.
    #[inline]
    pub fn curvature(&self, j: usize) -> f64 {
        self.objective_weight * self.problem.curvature[j] + self.pull
    }

    /// What the states' quadratic terms add to the curvature along a line on which the rows move by `motion`.
    pub fn state_curvature(&self, motion: &[f64]) -> f64 {
        let terms = self.problem.states.iter().map(|state| state.curvature * motion[state.row].powi(2));
        self.objective_weight * terms.sum::<f64>()
    }

    /// Sums `term(s, motion, lower, upper)` over the rows.
    #[inline]
    fn sum_rows(&self, motion: &[f64], term: impl Fn(f64, f64, f64, f64) -> (f64, f64)) -> (f64, f64) {
        let rows = &self.problem.rows;
        let [s, p, lower, upper] =
            [&self.shifted[..], motion, &rows.lower, &rows.upper].map(<[f64]>::as_chunks::<LANES>);
        let (mut first, mut second) = ([0.0; LANES], [0.0; LANES]);
        for (((s, p), lower), upper) in s.0.iter().zip(p.0).zip(lower.0).zip(upper.0) {
            for lane in 0..LANES {
                let (a, b) = term(s[lane], p[lane], lower[lane], upper[lane]);
                first[lane] += a;
                second[lane] += b;
            }
        }
        for lane in 0..s.1.len() {
            let (a, b) = term(s.1[lane], p.1[lane], lower.1[lane], upper.1[lane]);
            first[lane] += a;
            second[lane] += b;
        }
        (first.iter().sum(), second.iter().sum())
    }

    /// The slope and curvature of φ after `step` along a line. Working with changes of e avoids cancellation.
    fn derivatives(&self, line: Smooth, motion: &[f64], step: f64) -> (f64, f64) {
        let (slope, curvature) = self.sum_rows(motion, |s, p, lower, upper| {
            let moved = s + step * p;
            let pressed = (moved <= lower) | (moved >= upper);
            ((excess(moved, lower, upper) - excess(s, lower, upper)) * p, if pressed { p * p } else { 0.0 })
        });
        (line.slope + step * line.curvature + self.penalty * slope, line.curvature + self.penalty * curvature)
    }

    /// The change of φ after `step` along a line.
    pub fn change(&self, line: Smooth, motion: &[f64], step: f64) -> f64 {
        let (bend, _) = self.sum_rows(motion, |s, p, lower, upper| {
            let (old, new) = (excess(s, lower, upper), excess(s + step * p, lower, upper));
            // While the excess keeps its sign its change is exactly the motion, and the second term vanishes.
            let slip = if old * new > 0.0 { 0.0 } else { old * (new - old - step * p) };
            (0.5 * (new - old) * (new - old) + slip, 0.0)
        });
        step * (line.slope + 0.5 * step * line.curvature) + self.penalty * bend
    }

    /// The step that minimises φ along a descending line, the controls' bounds aside.
    pub fn line_minimum(&self, line: Smooth, motion: &[f64]) -> f64 {
        let mut short = 0.0;
        let mut long = f64::INFINITY;
        let mut step = 0.0;
        for _ in 0..LINE_STEPS {
            let (slope, curvature) = self.derivatives(line, motion, step);
            *(if slope < 0.0 { &mut short } else { &mut long }) = step;
            if slope.abs() <= FLAT_SLOPE * line.slope.abs() || long - short <= FLAT_SLOPE * step {
                break;
            }
            let newton = step - slope / curvature;
            if short < newton && newton < long {
                step = newton;
            } else if long.is_finite() {
                step = 0.5 * (short + long);
            } else {
                break;
            }
        }
        step
    }
}
