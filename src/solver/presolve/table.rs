//! A sparse matrix that can lose rows and columns and gain entries.

use crate::model::Lp;

const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Cell {
    row: u32,
    column: u32,
    /// Zero once removed.
    value: f64,
    next_in_row: u32,
    next_in_column: u32,
}

/// Each row and column is a linked list through one pool of cells. Removed cells stay linked, and are skipped.
pub struct Table {
    cells: Vec<Cell>,
    row_heads: Vec<u32>,
    column_heads: Vec<u32>,
    pub row_lengths: Vec<u32>,
    pub column_lengths: Vec<u32>,
}

impl Table {
    /// The non-zero entries of `lp`.
    pub fn new(lp: &Lp) -> Self {
        let (m, n) = (lp.row_count(), lp.column_count());
        let mut table = Self {
            cells: Vec::with_capacity(lp.matrix.nnz() + lp.matrix.nnz() / 4),
            row_heads: vec![END; m],
            column_heads: vec![END; n],
            row_lengths: vec![0; m],
            column_lengths: vec![0; n],
        };
        for j in 0..n {
            lp.column(j).filter(|&(_, a)| a != 0.0).for_each(|(i, a)| table.insert(i, j, a));
        }
        table
    }

    fn insert(&mut self, row: usize, column: usize, value: f64) {
        let at = self.cells.len() as u32;
        let next_in_row = std::mem::replace(&mut self.row_heads[row], at);
        let next_in_column = std::mem::replace(&mut self.column_heads[column], at);
        self.cells.push(Cell { row: row as u32, column: column as u32, value, next_in_row, next_in_column });
        self.row_lengths[row] += 1;
        self.column_lengths[column] += 1;
    }

    fn walk(&self, head: u32, next: impl Fn(&Cell) -> u32 + Clone) -> impl Iterator<Item = (usize, &Cell)> + Clone {
        let cell = |at: u32| self.cells.get(at as usize).map(|cell| (at as usize, cell));
        std::iter::successors(cell(head), move |(_, current)| cell(next(current))).filter(|(_, cell)| cell.value != 0.0)
    }

    /// (column, value)
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.walk(self.row_heads[row], |cell| cell.next_in_row).map(|(_, cell)| (cell.column as usize, cell.value))
    }

    /// (row, value)
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.walk(self.column_heads[column], |cell| cell.next_in_column)
            .map(|(_, cell)| (cell.row as usize, cell.value))
    }

    fn remove(&mut self, at: usize) {
        let cell = &mut self.cells[at];
        if std::mem::take(&mut cell.value) != 0.0 {
            self.row_lengths[cell.row as usize] -= 1;
            self.column_lengths[cell.column as usize] -= 1;
        }
    }

    pub fn clear_row(&mut self, row: usize) {
        let mut at = std::mem::replace(&mut self.row_heads[row], END);
        while at != END {
            self.remove(at as usize);
            at = self.cells[at as usize].next_in_row;
        }
    }

    pub fn clear_column(&mut self, column: usize) {
        let mut at = std::mem::replace(&mut self.column_heads[column], END);
        while at != END {
            self.remove(at as usize);
            at = self.cells[at as usize].next_in_column;
        }
    }

    /// Adds to an entry. A sum that is only rounding removes it.
    pub fn add(&mut self, row: usize, column: usize, change: f64) {
        let found = if self.row_lengths[row] < self.column_lengths[column] {
            self.walk(self.row_heads[row], |cell| cell.next_in_row).find(|(_, cell)| cell.column as usize == column)
        } else {
            self.walk(self.column_heads[column], |cell| cell.next_in_column).find(|(_, cell)| cell.row as usize == row)
        };
        match found.map(|(at, cell)| (at, cell.value + change)) {
            Some((at, sum)) if sum.abs() <= 1e-14 * change.abs() => self.remove(at),
            Some((at, sum)) => self.cells[at].value = sum,
            None if change != 0.0 => self.insert(row, column, change),
            None => {}
        }
    }
}
