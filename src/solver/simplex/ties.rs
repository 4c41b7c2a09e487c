//! Chooses among optima by further costs, from an optimal basis.

use super::Simplex;
use super::basis::LEAST_LU_PIVOT;
use super::crossover::{LEAST_PIVOT, NEAR};
use super::primal::Blocking;

impl Simplex {
    /// Fixes what has a reduced cost, so that later solves choose among the present optima.
    pub fn keep_to_optimal_face(&mut self) {
        for j in 0..self.0.x.len() {
            if self.0.d[j] != 0.0 && !self.0.can_move(j, -self.0.d[j]) {
                self.hold(j);
            }
        }
    }

    fn hold(&mut self, j: usize) {
        let basis = &mut self.0;
        let value = basis.x[j];
        if basis.stated.lower[j] < basis.stated.upper[j] {
            basis.held.push((j, value));
            for data in [&mut basis.stated, &mut basis.data] {
                (data.lower[j], data.upper[j]) = (value, value);
            }
        }
    }

    /// Brings each free column that has no reduced cost into the basis, which stays optimal.
    pub fn enter_free_columns(&mut self) {
        let basis = &mut self.0;
        for j in 0..basis.column_count() {
            if basis.is_basic(j) || basis.d[j] != 0.0 || basis.bounds(j) != (f64::NEG_INFINITY, f64::INFINITY) {
                continue;
            } else if !basis.is_factorised {
                basis.factorise(LEAST_LU_PIVOT);
            }
            basis.compute_column(j);
            let blocked = |direction: f64| {
                Some((direction, basis.primal_ratio_test(direction, f64::INFINITY, NEAR, LEAST_PIVOT)?))
            };
            if let Some((direction, Blocking { position, pivot, bound, step })) =
                [1.0, -1.0].into_iter().find_map(blocked)
            {
                basis.move_primal(j, direction * step);
                basis.x[basis.basic[position] as usize] = bound;
                basis.exchange(position, j, pivot);
            }
        }
    }

    /// Keeps to the optima of a cost on one column, if the present vertex is plainly among them, as it is once the
    /// plan is unique. That takes one row of the tableau. Otherwise it changes nothing, and says so.
    pub fn keep_to_optima_of(&mut self, column: usize, cost: f64) -> bool {
        let basis = &mut self.0;
        if !basis.is_basic(column) {
            return false;
        } else if !basis.is_factorised {
            basis.factorise(LEAST_LU_PIVOT);
        }
        basis.compute_row(basis.positions[column] as usize);
        let movable = basis.row.iter().map(|&(j, alpha)| (j as usize, alpha));
        let movable: Vec<_> = movable.filter(|&(j, _)| basis.data.lower[j] < basis.data.upper[j]).collect();
        let is_optimal = movable.iter().all(|&(j, alpha)| alpha.abs() > NEAR && !basis.can_move(j, cost * alpha));
        movable.iter().filter(|_| is_optimal).for_each(|&(j, _)| self.hold(j));
        is_optimal
    }
}
