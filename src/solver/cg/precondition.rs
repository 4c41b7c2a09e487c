//! Approximate inverses of the Hessian on the current face, `ρ KᵀK + Q + I/η` over the rows that press.

use super::equilibration::column_squares;
use super::face::Free;
use super::lagrangian::Lagrangian;
use crate::solver::task::cg_parameters::Preconditioner;

/// Added to a column's squared length, which is about 1 over all rows: one that no row holds yet soon meets one.
const CUSHION: f64 = 0.05;

#[derive(Default)]
pub struct Metric {
    kind: Preconditioner,
    /// The Hessian's diagonal over ρ.
    diagonal: Vec<f64>,
    /// 1 for a row that presses, else 0.
    pressing: Vec<f64>,
}

impl Metric {
    pub fn new(kind: Preconditioner) -> Self {
        Self { kind, diagonal: Vec::new(), pressing: Vec::new() }
    }

    /// Catches up with the rows that press. The diagonal alone is estimated only at the start of a minimisation.
    pub fn follow(&mut self, function: &Lagrangian, face: &[Free], start: bool) {
        let own = |j: usize| CUSHION + function.curvature(j) / function.penalty;
        match self.kind {
            Preconditioner::Diagonal if start => {
                self.diagonal = column_squares(function.problem, |row| function.presses(row));
                self.diagonal.iter_mut().enumerate().for_each(|(j, square)| *square += own(j));
            }
            Preconditioner::Sweep => {
                self.pressing.clear();
                self.pressing.extend((0..function.y.len()).map(|row| f64::from(function.presses(row))));
                self.diagonal.resize(function.z.len(), 0.0);
                for &Free { index, .. } in face {
                    let squares = function.problem.controls.entries(index).map(|(i, a)| self.pressing[i] * a * a);
                    self.diagonal[index] = squares.sum::<f64>() + own(index);
                }
            }
            _ => {}
        }
    }

    /// Sets each control's `pull`.
    pub fn apply(&self, function: &Lagrangian, face: &mut [Free], scratch: &mut [f64]) {
        match self.kind {
            Preconditioner::None => face.iter_mut().for_each(|free| free.pull = free.gradient),
            Preconditioner::Diagonal => {
                face.iter_mut().for_each(|free| free.pull = free.gradient / self.diagonal[free.index]);
            }
            Preconditioner::Sweep => self.sweep(function, face, scratch),
        }
    }

    /// With the Hessian as `L + D + Lᵀ`, solves `(D + L) D⁻¹ (D + Lᵀ) h = g` column by column, never forming L
    /// (Björck and Elfving's way). It needs the columns of K, so no state may be eliminated.
    fn sweep(&self, function: &Lagrangian, face: &mut [Free], rows: &mut [f64]) {
        let columns = &function.problem.controls;
        let push = |free: &Free, rows: &mut [f64]| {
            columns.entries(free.index).for_each(|(i, a)| rows[i] += self.pressing[i] * a * free.pull);
        };
        rows.fill(0.0);
        for free in face.iter_mut() {
            free.pull = (free.gradient - columns.dot(free.index, rows)) / self.diagonal[free.index];
            push(free, rows);
        }
        rows.fill(0.0);
        for free in face.iter_mut().rev() {
            free.pull -= columns.dot(free.index, rows) / self.diagonal[free.index];
            push(free, rows);
        }
    }
}
