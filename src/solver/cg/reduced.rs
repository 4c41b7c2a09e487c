//! The scaled problem in the space of controls.
//!
//! Eliminating a state makes it trade places with its equation. The equation's value becomes a control, within the
//! equation's bounds (so it is fixed, unless the row is an inequality). The state becomes a row, within the state's
//! bounds. The problem keeps its shape: controls z, rows `v = K z`, where K is never formed:
//!
//! ```text
//! forward, t = 1..T    Hₜ xₜ = Σ Aₜᵢ xᵢ + Bₜ u − zₜ         gives K z
//! backward, t = T..1   Hₜ λₜ = wₜ + Σ Aᵢₜᵀ λᵢ + Fₜᵀ w        gives Kᵀ w = Bᵀ λ + Dᵀ w
//! ```

use super::Scaling;
use crate::model::{Bounds, Lp, StateEquation};
use crate::solver::kernels::lists::Columns;

/// An eliminated state.
pub struct State {
    pub row: usize,
    pub column: usize,
    /// The state's entry of H⁻¹.
    pub gain: f64,
    pub cost: f64,
    pub curvature: f64,
}

pub struct Reduced {
    /// B and D: each control's direct effect.
    pub controls: Columns,
    /// A and F: each state's effect on later equations and on the other rows.
    dynamics: Columns,
    /// In the order of the forward pass.
    pub states: Vec<State>,
    pub cost: Vec<f64>,
    pub curvature: Vec<f64>,
    pub bounds: Bounds,
    pub rows: Bounds,
    pub scaling: Scaling,
    /// The objective is multiplied by this.
    pub cost_scale: f64,
    /// The typical magnitude of a scaled bound or cost.
    pub size: f64,
}

/// The equations that a forward pass can solve in their order: each for a state that no earlier one has used.
pub fn triangular(lp: &Lp, equations: &[StateEquation]) -> Vec<StateEquation> {
    let mut solved = vec![false; lp.row_count()];
    let solvable = |equation: &&StateEquation| {
        let mut entries = lp.column(equation.column).filter(|&(_, a)| a != 0.0);
        let fits = entries.clone().any(|(row, _)| row == equation.row) && !entries.any(|(row, _)| solved[row]);
        solved[equation.row] |= fits;
        fits
    };
    equations.iter().filter(solvable).copied().collect()
}

impl Reduced {
    /// `equations` must be [`triangular`].
    pub fn new(lp: &Lp, equations: &[StateEquation], scaling: Scaling) -> Self {
        let r = &scaling.rows;
        let c = &scaling.columns;
        let mut rows: Bounds = lp.rows.iter().zip(r).map(|((lower, upper), r)| (lower * r, upper * r)).collect();
        let mut bounds: Bounds = lp.columns.iter().zip(c).map(|((lower, upper), c)| (lower / c, upper / c)).collect();
        let mut cost: Vec<f64> = lp.cost.iter().zip(c).map(|(cost, c)| cost * c).collect();
        let mut curvature: Vec<f64> = c.iter().enumerate().map(|(j, c)| lp.curvature(j) * c * c).collect();
        let mut matters: Vec<bool> = rows.iter().map(|(lower, upper)| lower.is_finite() || upper.is_finite()).collect();
        equations.iter().for_each(|equation| matters[equation.row] = true);
        let scaled =
            |j: usize| lp.column(j).filter(|&(i, a)| matters[i] && a != 0.0).map(move |(i, a)| (i, r[i] * a * c[j]));
        let mut controls = Columns::default();
        let mut dynamics = Columns::default();
        let mut states = Vec::new();
        let mut equation_of = vec![None; lp.column_count()];
        for &StateEquation { row, column, .. } in equations {
            let gain = -1.0 / scaled(column).filter(|&(i, _)| i == row).map(|(_, a)| a).sum::<f64>();
            let cost = std::mem::take(&mut cost[column]);
            let curvature = std::mem::take(&mut curvature[column]);
            states.push(State { row, column, gain, cost, curvature });
            dynamics.push(scaled(column).filter(|&(i, _)| i != row));
            equation_of[column] = Some(row as u32);
            let own = bounds.get(column);
            bounds.set(column, rows.get(row));
            rows.set(row, own);
        }
        for (j, equation) in equation_of.into_iter().enumerate() {
            match equation {
                Some(row) => controls.push(std::iter::once((row as usize, -1.0))),
                None => controls.push(scaled(j)),
            }
        }
        Self { controls, dynamics, states, cost, curvature, bounds, rows, scaling, cost_scale: 1.0, size: 1.0 }
    }

    pub fn row_count(&self) -> usize {
        self.rows.lower.len()
    }

    pub fn control_count(&self) -> usize {
        self.cost.len()
    }

    /// The largest magnitude in the scaled matrix; 1 if it is empty.
    pub fn largest_entry(&self) -> f64 {
        self.controls.values.iter().chain(&self.dynamics.values).map(|a| a.abs()).reduce(f64::max).unwrap_or(1.0)
    }

    pub fn scale_cost(&mut self, factor: f64) {
        self.cost_scale *= factor;
        self.cost.iter_mut().chain(&mut self.curvature).for_each(|value| *value *= factor);
        for state in &mut self.states {
            state.cost *= factor;
            state.curvature *= factor;
        }
    }

    /// `values = K z`, for the z with these non-zero components.
    pub fn forward(&self, z: impl Iterator<Item = (usize, f64)>, values: &mut [f64]) {
        values.fill(0.0);
        z.for_each(|(j, z)| self.controls.add(j, z, values));
        for (index, state) in self.states.iter().enumerate() {
            let x = state.gain * values[state.row];
            values[state.row] = x;
            self.dynamics.add(index, x, values);
        }
    }

    /// Turns weights w on the rows into λ, after which `controls.dot(j, λ)` is component j of `Kᵀ w`.
    pub fn backward(&self, weights: &mut [f64]) {
        for (index, state) in self.states.iter().enumerate().rev() {
            weights[state.row] = state.gain * (weights[state.row] + self.dynamics.dot(index, weights));
        }
    }

    /// The controls and multipliers that stand for the LP's (x, y).
    pub fn enter(&self, lp: &Lp, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let r = &self.scaling.rows;
        let c = &self.scaling.columns;
        let mut z: Vec<f64> = x.iter().zip(c).map(|(x, c)| x / c).collect();
        let mut multipliers: Vec<f64> = y.iter().zip(r).map(|(y, r)| y * self.cost_scale / r).collect();
        if !self.states.is_empty() {
            let activities = lp.activities(x);
            let reduced_costs = lp.reduced_costs(x, y);
            let priced = y.iter().any(|&y| y != 0.0);
            for &State { row, column, .. } in &self.states {
                z[column] = activities[row] * r[row];
                multipliers[row] = if priced { reduced_costs[column] * c[column] * self.cost_scale } else { 0.0 };
            }
        }
        z.iter_mut().zip(self.bounds.iter()).for_each(|(z, (lower, upper))| *z = z.max(lower).min(upper));
        for (y, (lower, upper)) in multipliers.iter_mut().zip(self.rows.iter()) {
            if (if *y > 0.0 { lower } else { upper }).is_infinite() {
                *y = 0.0;
            }
        }
        (z, multipliers)
    }

    /// The LP's x for controls `z` with `values = K z`.
    pub fn columns(&self, z: &[f64], values: &[f64]) -> Vec<f64> {
        let mut x = z.to_vec();
        self.states.iter().for_each(|state| x[state.column] = values[state.row]);
        x.iter_mut().zip(&self.scaling.columns).for_each(|(x, c)| *x *= c);
        x
    }

    /// The LP's y for the λ of a backward pass.
    pub fn multipliers(&self, adjoint: &[f64]) -> Vec<f64> {
        adjoint.iter().zip(&self.scaling.rows).map(|(lambda, r)| 0.0 - lambda * r / self.cost_scale).collect()
    }
}
