//! `K = L D Lᵀ` for a sparse quasi-definite matrix whose pattern is fixed and whose values change.
//!
//! A quasi-definite matrix has this factorisation in any order, so no pivots are searched for. faer's supernodal
//! code does the work unless the factor's columns are short, as they are on most dynamic models; there its cost for
//! each supernode outweighs the arithmetic, and [`panel`] takes over.

mod graph;
mod ordering;
mod panel;
mod supernodal;
#[cfg(test)]
mod tests;

pub use graph::{Elimination, Graph};
pub use ordering::order;
use panel::PanelLdl;
use supernodal::SupernodalLdl;

/// The mean column length, weighted by work, up to which the panel kernels are the faster.
const PANEL_LIMIT: f64 = 300.0;

/// A pivot that cancels to less than this share of its diagonal entry is rounding noise.
const PIVOT_NOISE: f64 = 1e-15;

/// The share of the diagonal entry that replaces such a pivot.
const PIVOT_SUBSTITUTE: f64 = 1e-14;

/// Rows and columns are numbered in the order of elimination. A clone shares the symbolic analysis.
#[derive(Clone)]
pub enum Factor {
    PanelLdl(PanelLdl),
    SupernodalLdl(SupernodalLdl),
}

impl Factor {
    /// `signs` gives the sign of each pivot. `None` if the factor is too large to index.
    pub fn new(graph: &Graph, elimination: &Elimination, signs: Vec<i8>) -> Option<Self> {
        let short = elimination.work() <= PANEL_LIMIT * elimination.entries() as f64;
        if short && elimination.entries() < panel::MOST_ENTRIES {
            Some(Self::PanelLdl(PanelLdl::new(graph, elimination, signs)))
        } else {
            SupernodalLdl::new(graph, elimination, signs).map(Self::SupernodalLdl)
        }
    }

    /// Where the entry in `row ≥ column` lies in [`Self::clear`]'s slice.
    pub fn slot(&self, row: u32, column: u32) -> u32 {
        match self {
            Self::PanelLdl(factor) => factor.slot(row, column),
            Self::SupernodalLdl(factor) => factor.slot(row, column),
        }
    }

    /// The matrix's lower triangle, all zero, to be filled before [`Self::factorise`].
    pub fn clear(&mut self) -> &mut [f64] {
        let values = match self {
            Self::PanelLdl(factor) => factor.values(),
            Self::SupernodalLdl(factor) => factor.values(),
        };
        values.fill(0.0);
        values
    }

    /// `diagonal` holds the magnitudes of the diagonal entries. False if the arithmetic broke down.
    pub fn factorise(&mut self, diagonal: &[f64], threads: usize) -> bool {
        match self {
            Self::PanelLdl(factor) => {
                factor.factorise(diagonal);
                true
            }
            Self::SupernodalLdl(factor) => factor.factorise(diagonal, threads),
        }
    }

    /// Overwrites `vector` with `K⁻¹ · vector`. It must be [`Self::SPARE`] longer than the matrix.
    pub fn solve(&mut self, vector: &mut [f64]) {
        match self {
            Self::PanelLdl(factor) => factor.solve(vector),
            Self::SupernodalLdl(factor) => factor.solve(vector),
        }
    }

    /// Trailing zeros of a vector, which the padding of the panels points at.
    pub const SPARE: usize = 16;
}
