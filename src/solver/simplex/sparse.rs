//! Sparse vectors and matrices with compact indices.

use crate::solver::kernels::lists::Lists;

pub type Entry = (u32, f64);
/// The columns of a matrix, or its rows.
pub type Lines = Lists<Entry>;

/// A dense vector with a bit for each place that may not be zero. Scanning the bits visits those places in order, so
/// a triangular solve takes time for its non-zeros only, without a search of the matrix's graph.
#[derive(Clone, Default)]
pub struct Scattered {
    pub values: Vec<f64>,
    pub bits: Vec<u64>,
    /// Whether all places in use are marked, so that adding need not mark any.
    is_dense: bool,
}

impl Scattered {
    /// The vector must be zero.
    pub fn resize(&mut self, len: usize) {
        self.values.resize(len, 0.0);
        self.bits.resize(len.div_ceil(64), 0);
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        self.values[index] += value;
        self.bits[index / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub fn add_multiple(&mut self, factor: f64, entries: &[Entry]) {
        if self.is_dense {
            entries.iter().for_each(|&(index, value)| self.values[index as usize] += factor * value);
        } else {
            entries.iter().for_each(|&(index, value)| self.add(index as usize, factor * value));
        }
    }

    /// Marks the first `len` places, and uses no others until the vector is drained.
    pub fn mark_all(&mut self, len: usize) {
        self.bits[..len / 64].fill(u64::MAX);
        (len / 64 * 64..len).for_each(|index| self.add(index, 0.0));
        self.is_dense = true;
    }

    /// Visits the marked places upwards. `visit` may mark later ones.
    #[inline]
    pub fn ascend(&mut self, mut visit: impl FnMut(&mut Self, usize)) {
        for word in 0..self.bits.len() {
            let mut unvisited = u64::MAX;
            while self.bits[word] & unvisited != 0 {
                let bit = (self.bits[word] & unvisited).trailing_zeros();
                unvisited = (u64::MAX << bit) << 1;
                visit(self, 64 * word + bit as usize);
            }
        }
    }

    /// Empties the vector from the top, and hands over each value. `visit` may add to earlier places.
    #[inline]
    pub fn drain_down(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in (0..self.bits.len()).rev() {
            if self.is_dense && self.bits[word] == u64::MAX {
                for index in (64 * word..64 * word + 64).rev() {
                    let value = std::mem::take(&mut self.values[index]);
                    visit(self, index, value);
                }
                self.bits[word] = 0;
            }
            while self.bits[word] != 0 {
                let bit = self.bits[word].ilog2() as usize;
                self.bits[word] ^= 1 << bit;
                let value = std::mem::take(&mut self.values[64 * word + bit]);
                visit(self, 64 * word + bit, value);
            }
        }
        self.is_dense = false;
    }
}
