//! Lists that lie one after another in memory: the columns of a matrix, its rows, or the neighbours in a graph.

use std::ops::Range;

/// There must be fewer than 2³² items in all.
#[derive(Debug, Clone)]
pub struct Lists<T> {
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::with_capacity(0)
    }
}

impl<T> Lists<T> {
    pub fn with_capacity(items: usize) -> Self {
        Self { starts: vec![0], items: Vec::with_capacity(items) }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// Where consecutive lists lie among the items.
    #[inline(always)]
    pub fn span(&self, lists: Range<usize>) -> Range<usize> {
        self.starts[lists.start] as usize..self.starts[lists.end] as usize
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> &[T] {
        &self.items[self.span(list..list + 1)]
    }

    pub fn get_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.span(list..list + 1);
        &mut self.items[span]
    }
}

impl<T: Copy + Default> Lists<T> {
    /// `count` lists from (list, item) pairs in any order.
    pub fn collect(count: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0_u32; count + 2];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        (2..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs.for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    /// All (list, item) pairs.
    pub fn pairs(&self) -> impl Iterator<Item = (u32, T)> + Clone {
        (0..self.len()).flat_map(|list| self.get(list).iter().map(move |&item| (list as u32, item)))
    }
}

impl Lists<(u32, f64)> {
    #[inline]
    pub fn dot(&self, line: usize, vector: &[f64]) -> f64 {
        self.get(line).iter().map(|&(index, value)| value * vector[index as usize]).sum()
    }

    pub fn transposed(&self, count: usize) -> Self {
        Self::collect(count, self.pairs().map(|(line, (index, value))| (index, (line, value))))
    }
}

/// Sparse columns whose values lie apart from their rows, for the kernels that stream through both.
#[derive(Clone, Default)]
pub struct Columns {
    pub rows: Lists<u32>,
    pub values: Vec<f64>,
}

impl Columns {
    pub fn push(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        self.rows.push(entries.inspect(|entry| self.values.push(entry.1)).map(|entry| entry.0 as u32));
    }

    #[inline(always)]
    pub fn get(&self, column: usize) -> (&[u32], &[f64]) {
        let span = self.rows.span(column..column + 1);
        (&self.rows.items[span.clone()], &self.values[span])
    }

    #[inline]
    pub fn entries(&self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        let (rows, values) = self.get(column);
        rows.iter().zip(values).map(|(&row, &value)| (row as usize, value))
    }

    #[inline]
    pub fn dot(&self, column: usize, vector: &[f64]) -> f64 {
        self.entries(column).map(|(row, value)| value * vector[row]).sum()
    }

    #[inline]
    pub fn add(&self, column: usize, factor: f64, vector: &mut [f64]) {
        self.entries(column).for_each(|(row, value)| vector[row] += factor * value);
    }
}
