//! A sparse matrix that can lose rows and columns and gain entries.

use std::cell::Cell;

use foldhash::HashMap;

use crate::model::Lp;

const END: u32 = u32::MAX;

/// Where a row and a column are both longer than this, the place of their common entry is remembered.
const SHORT: u32 = 16;

/// The place of the next entry in a row or column.
type Link = Cell<u32>;

struct Entry {
    row: u32,
    column: u32,
    /// Zero once removed.
    value: f64,
    next_in_row: Link,
    next_in_column: Link,
}

/// Each row and column is a linked list through one pool of entries. A removed entry stays linked until a walk meets
/// it.
pub struct Table {
    entries: Vec<Entry>,
    row_heads: Vec<Link>,
    column_heads: Vec<Link>,
    /// Substitutions in every period may change one such entry, as a criterion's row in a capacity's column.
    crossings: HashMap<(usize, usize), usize>,
    pub row_lengths: Vec<u32>,
    pub column_lengths: Vec<u32>,
}

/// The sum, or zero where that is only rounding.
pub fn clean_sum(value: f64, change: f64) -> f64 {
    if (value + change).abs() <= 1e-14 * change.abs() { 0.0 } else { value + change }
}

impl Table {
    /// The non-zero entries of `lp`, but for the columns that are `gone`.
    pub fn new(lp: &Lp, gone: &[bool]) -> Self {
        let (m, n) = (lp.row_count(), lp.column_count());
        let columns = (0..n).filter(|&j| !gone[j]);
        let size = columns.clone().map(|j| lp.column(j).len()).sum::<usize>();
        let mut table = Self {
            entries: Vec::with_capacity(size + size / 4),
            row_heads: vec![Link::new(END); m],
            column_heads: vec![Link::new(END); n],
            crossings: HashMap::default(),
            row_lengths: vec![0; m],
            column_lengths: vec![0; n],
        };
        for j in columns {
            lp.column(j).filter(|&(_, a)| a != 0.0).for_each(|(i, a)| table.insert(i, j, a));
        }
        table
    }

    fn insert(&mut self, row: usize, column: usize, value: f64) {
        let at = self.entries.len() as u32;
        let next_in_row = Link::new(self.row_heads[row].replace(at));
        let next_in_column = Link::new(self.column_heads[column].replace(at));
        self.entries.push(Entry { row: row as u32, column: column as u32, value, next_in_row, next_in_column });
        self.row_lengths[row] += 1;
        self.column_lengths[column] += 1;
    }

    fn walk<'a>(
        &'a self,
        mut link: &'a Link,
        next: impl Fn(&Entry) -> &Link + Clone,
    ) -> impl Iterator<Item = (usize, &'a Entry)> + Clone {
        std::iter::from_fn(move || {
            loop {
                let at = link.get() as usize;
                let entry = self.entries.get(at)?;
                if entry.value != 0.0 {
                    link = next(entry);
                    return Some((at, entry));
                }
                link.set(next(entry).get());
            }
        })
    }

    fn walk_row(&self, row: usize) -> impl Iterator<Item = (usize, &Entry)> + Clone {
        self.walk(&self.row_heads[row], |entry| &entry.next_in_row)
    }

    fn walk_column(&self, column: usize) -> impl Iterator<Item = (usize, &Entry)> + Clone {
        self.walk(&self.column_heads[column], |entry| &entry.next_in_column)
    }

    /// (column, value)
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.walk_row(row).map(|(_, entry)| (entry.column as usize, entry.value))
    }

    /// (row, value)
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.walk_column(column).map(|(_, entry)| (entry.row as usize, entry.value))
    }

    fn remove(&mut self, at: usize) {
        let entry = &mut self.entries[at];
        if std::mem::take(&mut entry.value) != 0.0 {
            self.row_lengths[entry.row as usize] -= 1;
            self.column_lengths[entry.column as usize] -= 1;
        }
    }

    pub fn clear_row(&mut self, row: usize) {
        let mut at = self.row_heads[row].replace(END);
        while at != END {
            self.remove(at as usize);
            at = self.entries[at as usize].next_in_row.get();
        }
    }

    pub fn clear_column(&mut self, column: usize) {
        let mut at = self.column_heads[column].replace(END);
        while at != END {
            self.remove(at as usize);
            at = self.entries[at as usize].next_in_column.get();
        }
    }

    fn search(&self, row: usize, column: usize) -> Option<usize> {
        let found = if self.row_lengths[row] < self.column_lengths[column] {
            self.walk_row(row).find(|(_, entry)| entry.column as usize == column)
        } else {
            self.walk_column(column).find(|(_, entry)| entry.row as usize == row)
        };
        found.map(|(at, _)| at)
    }

    fn find(&mut self, row: usize, column: usize) -> Option<usize> {
        if self.row_lengths[row].min(self.column_lengths[column]) <= SHORT {
            return self.search(row, column);
        }
        let known = self.crossings.get(&(row, column)).copied().filter(|&at| self.entries[at].value != 0.0);
        known.or_else(|| self.search(row, column).inspect(|&at| _ = self.crossings.insert((row, column), at)))
    }

    /// Adds to an entry. A sum that is only rounding removes it.
    pub fn add(&mut self, row: usize, column: usize, change: f64) {
        match self.find(row, column).map(|at| (at, clean_sum(self.entries[at].value, change))) {
            Some((at, 0.0)) => self.remove(at),
            Some((at, sum)) => self.entries[at].value = sum,
            None if change != 0.0 => self.insert(row, column, change),
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::build::Dense;

    #[test]
    fn long_lines_keep_their_entries_through_sums_and_removals() {
        let size = 2 * SHORT as usize;
        let mut rng = fastrand::Rng::with_seed(1);
        let mut rows = vec![vec![1.0; size]; size];
        let (bounds, cost) = (vec![(0.0, 1.0); size], vec![0.0; size]);
        let dense =
            Dense { rows: rows.clone(), row_bounds: bounds.clone(), column_bounds: bounds, cost, quadratic: vec![] };
        let mut table = Table::new(&dense.lp(), &vec![false; size]);
        for step in 1..20_000 {
            let i = rng.usize(..size);
            let j = rng.usize(..size);
            let change = f64::from(rng.i32(-1..2));
            table.add(i, j, change);
            rows[i][j] += change;
            if step % 3000 == 0 {
                table.clear_row(i);
                table.clear_column(j);
                rows[i].fill(0.0);
                rows.iter_mut().for_each(|row| row[j] = 0.0);
            }
            let mut found = [vec![0.0; size], vec![0.0; size]];
            table.row(i).for_each(|(j, a)| found[0][j] += a);
            table.column(j).for_each(|(i, a)| found[1][i] += a);
            assert_eq!(found, [rows[i].clone(), rows.iter().map(|row| row[j]).collect()], "step {step}");
            let lengths = found.map(|line| line.iter().filter(|&&a| a != 0.0).count() as u32);
            assert_eq!(lengths, [table.row_lengths[i], table.column_lengths[j]], "step {step}");
        }
    }
}
