//! `K = L D Lᵀ` for a sparse quasi-definite matrix whose pattern is fixed and whose values change.
//!
//! A quasi-definite matrix has this factorisation in any order, so no pivots are searched for. faer's supernodal
//! code does the work unless the factor's columns are short, as they are on most dynamic models; there its cost for
//! each supernode outweighs the arithmetic, and [`panel`] takes over.

mod graph;
mod halving;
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

    /// The position at which the first half ends. Terms whose first position lies before it are that half's.
    pub fn middle(&self) -> u32 {
        if let Self::PanelLdl(factor) = self { factor.middle() } else { 0 }
    }

    /// Where a term of this half adds to the entry in `row ≥ column`.
    pub fn slot(&self, half: usize, row: u32, column: u32) -> u32 {
        match self {
            Self::PanelLdl(factor) => factor.slot(half, row, column),
            Self::SupernodalLdl(factor) => factor.slot(row, column),
        }
    }

    /// Makes the matrix's lower triangle of the terms that `add` puts into each half's slots. Returns those slots, where the
    /// top's sums are now the second half's.
    pub fn assemble(&mut self, add: impl Fn(usize, &mut [f64]) + Sync) -> [&mut [f64]; 2] {
        match self {
            Self::PanelLdl(factor) => factor.assemble(add),
            Self::SupernodalLdl(factor) => {
                let values = factor.values();
                values.fill(0.0);
                add(1, values);
                [&mut [], values]
            }
        }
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
