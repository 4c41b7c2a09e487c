//! The one budget of memory, which limits both the factor and the number of solves that run side by side.

use super::policy::Policy;
use crate::memory::{USABLE, work_bytes};
use crate::model::Lp;

/// Each entry of the factor is a number, and twice as much goes to indices and padding.
const BYTES_PER_FACTOR_ENTRY: u64 = 24;

pub const CG_WARNING: &str = "warning: the interior engine's factor would not fit in memory, so METHOD AUTO takes CG, \
    which can be far slower and is less accurate; more memory avoids that";

impl Policy {
    pub fn memory(&self) -> u64 {
        self.memory.unwrap_or_else(|| *USABLE / 2)
    }

    pub fn most_factor_entries(&self) -> usize {
        usize::try_from(self.memory() / BYTES_PER_FACTOR_ENTRY).unwrap_or(usize::MAX)
    }
}

/// About the most that one solve takes for itself: its vectors, its factors, and a smaller LP that breaks its ties.
pub fn solve_bytes(lp: &Lp, factor_entries: usize) -> u64 {
    let lines = lp.row_count() + lp.column_count();
    BYTES_PER_FACTOR_ENTRY * factor_entries as u64 + work_bytes(lines, lp.matrix.nnz())
}
