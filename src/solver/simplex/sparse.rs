//! Sparse vectors and matrices with compact indices.

pub type Entry = (u32, f64);

/// Lists of entries, one after another: the columns of a matrix, or its rows.
#[derive(Clone)]
pub struct Lines {
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Default for Lines {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lines {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len() as u32);
    }

    #[inline]
    pub fn get(&self, line: usize) -> &[Entry] {
        &self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    pub fn get_mut(&mut self, line: usize) -> &mut [Entry] {
        &mut self.entries[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    #[inline]
    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        self.get(line).iter().map(|&(index, value)| value * vector[index as usize]).sum()
    }

    /// `count` lines from (line, entry) pairs in any order.
    pub fn collect(count: usize, pairs: impl Iterator<Item = (u32, Entry)> + Clone) -> Self {
        let mut starts = vec![0_u32; count + 2];
        pairs.clone().for_each(|(line, _)| starts[line as usize + 2] += 1);
        (2..starts.len()).for_each(|line| starts[line] += starts[line - 1]);
        let mut entries = vec![(0, 0.0); starts[count + 1] as usize];
        pairs.for_each(|(line, entry)| {
            let next = &mut starts[line as usize + 1];
            entries[*next as usize] = entry;
            *next += 1;
        });
        starts.pop();
        Self { starts, entries }
    }

    /// All (line, entry) pairs.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, Entry)> + Clone {
        (0..self.len()).flat_map(|line| self.get(line).iter().map(move |&entry| (line as u32, entry)))
    }

    pub fn transposed(&self, count: usize) -> Self {
        Self::collect(count, self.pairs().map(|(line, (index, value))| (index, (line, value))))
    }
}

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
