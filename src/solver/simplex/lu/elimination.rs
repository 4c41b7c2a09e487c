//! Gaussian elimination on any set of columns, which stops at their rank.
//!
//! Most of a basis is triangular, and goes first as singletons without arithmetic. The nucleus follows by Markowitz's
//! rule with threshold pivoting. Its few long columns, such as a capacity that stands in every period, wait until the
//! end, as each pivot would otherwise search them.

use crate::solver::simplex::sparse::{Entry, Lines, Scattered};

/// A pivot is at least this share of its column's largest entry.
const THRESHOLD: f64 = 0.1;

/// A difference below this share of its terms is rounding.
const CANCELLATION: f64 = 1e-15;

/// The search for a pivot ends after this many rows and columns that hold one.
const SEARCHED: usize = 4;

/// Longer columns of the nucleus wait. Rows and columns of this length and more share one list in the search.
const LONG: usize = 200;

const NONE: u32 = u32::MAX;

/// The factors, by the rows and columns of the given matrix.
#[derive(Default)]
pub struct Factors {
    /// (row, column, value), in the order of elimination.
    pub pivots: Vec<(u32, u32, f64)>,
    /// For each pivot, the multipliers of its row.
    pub lower: Lines,
    /// (column, entry) above the diagonal.
    pub upper: Vec<(u32, Entry)>,
    pub work: u64,
}

/// Doubly linked lists of the rows, or the columns, of each length.
struct Buckets {
    heads: [u32; LONG + 1],
    /// (previous, next, list)
    links: Vec<(u32, u32, u32)>,
}

impl Buckets {
    fn new(count: usize) -> Self {
        Self { heads: [NONE; LONG + 1], links: vec![(NONE, NONE, NONE); count] }
    }

    fn remove(&mut self, item: usize) {
        let (previous, next, list) = std::mem::replace(&mut self.links[item], (NONE, NONE, NONE));
        if next != NONE {
            self.links[next as usize].0 = previous;
        }
        if previous != NONE {
            self.links[previous as usize].1 = next;
        } else if list != NONE {
            self.heads[list as usize] = next;
        }
    }

    fn place(&mut self, item: usize, length: usize) {
        let list = length.min(LONG);
        if self.links[item].2 == list as u32 {
            return;
        }
        self.remove(item);
        let next = std::mem::replace(&mut self.heads[list], item as u32);
        self.links[item] = (NONE, next, list as u32);
        if next != NONE {
            self.links[next as usize].0 = item as u32;
        }
    }

    fn items(&self, length: usize) -> impl Iterator<Item = usize> {
        let valid = |item: u32| (item != NONE).then_some(item as usize);
        std::iter::successors(valid(self.heads[length]), move |&item| valid(self.links[item].1))
    }
}

struct Elimination<'a> {
    columns: &'a Lines,
    /// No smaller entry becomes a pivot.
    least_pivot: f64,
    row_done: Vec<bool>,
    column_done: Vec<bool>,
    factors: Factors,
}

pub fn eliminate(columns: &Lines, row_count: usize, least_pivot: f64) -> Factors {
    let row_done = vec![false; row_count];
    let column_done = vec![false; columns.len()];
    let mut elimination = Elimination { columns, least_pivot, row_done, column_done, factors: Factors::default() };
    elimination.singletons();
    let first_of_nucleus = elimination.factors.pivots.len();
    let (mut nucleus, long) = Nucleus::new(&mut elimination);
    while let Some((row, column)) = nucleus.find_pivot(least_pivot, &mut elimination.factors.work) {
        nucleus.pivot(row, column, &mut elimination);
    }
    elimination.long_columns(long, first_of_nucleus);
    elimination.factors.work += 8 * (columns.items.len() + row_count) as u64;
    elimination.factors
}

fn largest(entries: &[Entry]) -> f64 {
    entries.iter().fold(0.0, |largest, entry| entry.1.abs().max(largest))
}

impl Elimination<'_> {
    /// Records a pivot. `entries` are its column's in the rows that are left.
    fn record(&mut self, row: usize, column: usize, entries: &[Entry]) {
        let pivot = entries.iter().find(|entry| entry.0 as usize == row).map_or(0.0, |entry| entry.1);
        let others = entries.iter().filter(|entry| entry.0 as usize != row && entry.1 != 0.0);
        self.factors.lower.push(others.map(|&(other, value)| (other, value / pivot)));
        self.factors.pivots.push((row as u32, column as u32, pivot));
        self.row_done[row] = true;
        self.column_done[column] = true;
    }

    /// Gives a column's entries in finished rows to U, and the others to `rest`.
    fn split(&mut self, column: usize, rest: &mut Vec<Entry>) {
        rest.clear();
        for &entry in self.columns.get(column) {
            if self.row_done[entry.0 as usize] {
                self.factors.upper.push((column as u32, entry))
            } else {
                rest.push(entry)
            }
        }
    }

    fn singletons(&mut self) {
        let columns = self.columns;
        let rows = columns.transposed(self.row_done.len());
        let lengths = |lines: &Lines| (0..lines.len()).map(|line| lines.get(line).len()).collect::<Vec<_>>();
        let mut column_lengths = lengths(columns);
        let mut row_lengths = lengths(&rows);
        let ones = |lengths: &[usize]| (0..lengths.len()).filter(|&line| lengths[line] == 1).collect::<Vec<_>>();
        let mut single_columns = std::collections::VecDeque::from(ones(&column_lengths));
        let mut single_rows = ones(&row_lengths);
        let mut rest = Vec::new();
        loop {
            let live = |entries: &[Entry], done: &[bool]| entries.iter().copied().find(|entry| !done[entry.0 as usize]);
            let (row, column, value) = if let Some(column) = single_columns.pop_front() {
                let Some((row, value)) = live(columns.get(column), &self.row_done) else { continue };
                (row as usize, column, value)
            } else if let Some(row) = single_rows.pop() {
                let Some((column, value)) = live(rows.get(row), &self.column_done) else { continue };
                (row, column as usize, value)
            } else {
                return;
            };
            if self.row_done[row] || self.column_done[column] || value.abs() < self.least_pivot {
                continue;
            }
            self.split(column, &mut rest);
            self.record(row, column, &rest);
            for &(other, _) in &rest {
                row_lengths[other as usize] -= 1;
                single_rows.extend((row_lengths[other as usize] == 1).then_some(other as usize));
            }
            for &(other, _) in rows.get(row) {
                column_lengths[other as usize] -= 1;
                single_columns.extend((column_lengths[other as usize] == 1).then_some(other as usize));
            }
        }
    }

    /// Applies the nucleus's multipliers to each column that has waited, and pivots on its largest entry.
    fn long_columns(&mut self, long: Vec<(usize, Vec<Entry>)>, first_of_nucleus: usize) {
        let mut work = Scattered::default();
        work.resize(if long.is_empty() { 0 } else { self.row_done.len() });
        for (column, mut entries) in long {
            work.add_multiple(1.0, &entries);
            for (step, &(row, ..)) in self.factors.pivots.iter().enumerate().skip(first_of_nucleus) {
                let value = work.values[row as usize];
                if value != 0.0 {
                    work.add_multiple(-value, self.factors.lower.get(step));
                    self.factors.work += self.factors.lower.get(step).len() as u64;
                }
            }
            self.factors.work += (self.factors.pivots.len() - first_of_nucleus) as u64;
            entries.clear();
            work.drain_down(|_, row, value| match self.row_done[row] {
                _ if value == 0.0 => {}
                true => self.factors.upper.push((column as u32, (row as u32, value))),
                false => entries.push((row as u32, value)),
            });
            let best = entries.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            if let Some(&(row, _)) = best.filter(|entry| entry.1.abs() >= self.least_pivot) {
                self.record(row as usize, column, &entries);
            }
        }
    }
}

/// The rows and columns that are left, under numbers of their own.
struct Nucleus {
    /// Each column's index in the matrix, and its entries by the nucleus's rows.
    columns: Vec<(usize, Vec<Entry>)>,
    /// Each row's index in the matrix, and its columns. Those that are done stay listed, and are passed over.
    rows: Vec<(usize, Vec<u32>)>,
    row_lengths: Vec<usize>,
    column_buckets: Buckets,
    row_buckets: Buckets,
    /// For each row, its place in the pivot column.
    places: Vec<u32>,
    remaining: usize,
}

impl Nucleus {
    /// Also returns the long columns.
    fn new(elimination: &mut Elimination) -> (Self, Vec<(usize, Vec<Entry>)>) {
        let mut numbers = vec![NONE; elimination.row_done.len()];
        let mut columns = Vec::new();
        let mut rows: Vec<(usize, Vec<u32>)> = Vec::new();
        let mut long = Vec::new();
        for column in 0..elimination.column_done.len() {
            if elimination.column_done[column] {
                continue;
            }
            let mut entries = Vec::new();
            elimination.split(column, &mut entries);
            if entries.len() > LONG {
                long.push((column, entries));
            } else if !entries.is_empty() {
                for (row, _) in &mut entries {
                    let number = &mut numbers[*row as usize];
                    if *number == NONE {
                        *number = rows.len() as u32;
                        rows.push((*row as usize, Vec::new()));
                    }
                    *row = *number;
                    rows[*row as usize].1.push(columns.len() as u32);
                }
                columns.push((column, entries));
            }
        }
        let mut column_buckets = Buckets::new(columns.len());
        let mut row_buckets = Buckets::new(rows.len());
        columns.iter().enumerate().for_each(|(column, (_, entries))| column_buckets.place(column, entries.len()));
        rows.iter().enumerate().for_each(|(row, (_, members))| row_buckets.place(row, members.len()));
        let row_lengths = rows.iter().map(|(_, members)| members.len()).collect();
        let places = vec![NONE; rows.len()];
        let remaining = columns.len().min(rows.len());
        (Self { columns, rows, row_lengths, column_buckets, row_buckets, places, remaining }, long)
    }

    /// The acceptable entry with the least Markowitz count among the shortest few rows and columns.
    fn find_pivot(&mut self, least_pivot: f64, work: &mut u64) -> Option<(usize, usize)> {
        let mut best = None;
        let mut least_count = usize::MAX;
        let mut searched = 0;
        // Lines without an acceptable entry leave their lists until a pivot changes them.
        let mut barren_columns = Vec::new();
        let mut barren_rows = Vec::new();
        'search: for length in (1..=LONG).take_while(|_| self.remaining > 0) {
            let columns = self.column_buckets.items(length).map(|column| (None, Some(column)));
            for (only_row, only_column) in columns.chain(self.row_buckets.items(length).map(|row| (Some(row), None))) {
                let members = only_row.map_or(&[][..], |row| &self.rows[row].1).iter().map(|&column| column as usize);
                let mut has_pivot = false;
                for column in members.chain(only_column) {
                    let entries = &self.columns[column].1;
                    let least = (THRESHOLD * largest(entries)).max(least_pivot);
                    *work += 4 + 2 * entries.len() as u64;
                    for &(row, _) in entries.iter().filter(|entry| entry.1.abs() >= least) {
                        let count = (self.row_lengths[row as usize] - 1) * (entries.len() - 1);
                        has_pivot |= only_row.is_none_or(|only| only == row as usize);
                        if count < least_count {
                            least_count = count;
                            best = Some((row as usize, column));
                        }
                    }
                }
                searched += usize::from(has_pivot);
                barren_columns.extend(only_column.filter(|_| !has_pivot));
                barren_rows.extend(only_row.filter(|_| !has_pivot));
                if searched >= SEARCHED || least_count <= (length - 1).pow(2) {
                    break 'search;
                }
            }
        }
        barren_columns.into_iter().for_each(|column| self.column_buckets.remove(column));
        barren_rows.into_iter().for_each(|row| self.row_buckets.remove(row));
        best
    }

    fn pivot(&mut self, row: usize, column: usize, elimination: &mut Elimination) {
        let mut multipliers = std::mem::take(&mut self.columns[column].1);
        let members = std::mem::take(&mut self.rows[row].1);
        let original: Vec<_> = multipliers.iter().map(|&(i, value)| (self.rows[i as usize].0 as u32, value)).collect();
        elimination.record(self.rows[row].0, self.columns[column].0, &original);
        self.column_buckets.remove(column);
        self.row_buckets.remove(row);
        self.remaining -= 1;
        let place = multipliers.iter().position(|entry| entry.0 as usize == row).unwrap_or(0);
        let pivot = multipliers.swap_remove(place).1;
        multipliers.iter().zip(0..).for_each(|(&(i, _), place)| self.places[i as usize] = place);
        let mut is_met = vec![false; multipliers.len()];
        for other in members {
            let (index, entries) = &mut self.columns[other as usize];
            let Some(place) = entries.iter().position(|entry| entry.0 as usize == row) else { continue };
            let value = entries.swap_remove(place).1;
            elimination.factors.work += 10 + 3 * (entries.len() + multipliers.len()) as u64;
            if value != 0.0 {
                elimination.factors.upper.push((*index as u32, (self.rows[row].0 as u32, value)));
                let factor = value / pivot;
                for (i, entry) in entries.iter_mut().filter(|entry| self.places[entry.0 as usize] != NONE) {
                    let place = self.places[*i as usize] as usize;
                    let difference = *entry - factor * multipliers[place].1;
                    *entry = if difference.abs() <= CANCELLATION * entry.abs() { 0.0 } else { difference };
                    is_met[place] = true;
                }
                for (&(i, multiplier), is_met) in multipliers.iter().zip(&mut is_met) {
                    if !std::mem::take(is_met) && multiplier != 0.0 {
                        entries.push((i, -factor * multiplier));
                        self.rows[i as usize].1.push(other);
                        self.row_lengths[i as usize] += 1;
                    }
                }
            }
            self.column_buckets.place(other as usize, entries.len());
        }
        for &(i, _) in &multipliers {
            let i = i as usize;
            self.places[i] = NONE;
            self.row_lengths[i] -= 1;
            self.row_buckets.place(i, self.row_lengths[i]);
            if self.rows[i].1.len() > 2 * self.row_lengths[i] + 4 {
                self.rows[i].1.retain(|&member| !self.columns[member as usize].1.is_empty());
            }
        }
    }
}
