//! `B = L R⁻¹ U` for a basis, kept up to date by Forrest and Tomlin's method.
//!
//! Rows and columns are numbered by *slots*, their places in the order of elimination, so that both factors are
//! plainly triangular. An update retires the slot of the leaving column and appends a new one, with a row eta in R.
//! Entries in a retired slot stay where they are, and what lands there in a solve is dropped.

mod elimination;

use super::sparse::{Entry, Lines, Scattered};

/// Room for this many updates is allocated.
const MOST_UPDATES: usize = 2000;

const RETIRED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Lu {
    /// Results below this are dropped, which keeps the vectors sparse.
    pub drop_tolerance: f64,
    /// Operations so far, by which the caller measures its effort.
    pub work: u64,
    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    slot_of_position: Vec<u32>,
    position_of_slot: Vec<u32>,
    diagonal: Vec<f64>,
    lower: Lines,
    lower_rows: Lines,
    upper: Lines,
    upper_rows: Lines,
    /// What updates have added to each row of U, as linked lists: the last place in `added`, and (previous, entry).
    added_heads: Vec<u32>,
    added: Vec<(u32, Entry)>,
    /// For each update, the retired slot and its row eta.
    retired: Vec<u32>,
    etas: Lines,
    /// The last column that was solved for as an entering one, after L and R.
    spike: Vec<Entry>,
    /// The position whose unit vector was last solved for, and the result after U.
    unit_row: (Option<usize>, Vec<Entry>),
    vector: Scattered,
    /// The work of the factorisation, and what the updates have added to the solves since.
    factor_work: u64,
    update_work: u64,
    factor_entries: usize,
    /// The non-zeros of the last solve, and of the last transposed one. The next are likely to have as many.
    last_counts: [usize; 2],
}

impl Lu {
    /// Factorises as many of the columns as are independent, and fills up with logical columns, which are `−eᵢ`.
    /// Returns for each position `Ok(column)`, or `Err(row)` for a logical. With as many columns as rows, each that
    /// stays keeps its position.
    pub fn factorise(&mut self, columns: &Lines, row_count: usize, least_pivot: f64) -> Vec<Result<usize, usize>> {
        let factors = elimination::eliminate(columns, row_count, least_pivot);
        self.slot_of_row = vec![RETIRED; row_count];
        let mut slot_of_column = vec![RETIRED; columns.len()];
        for (&(row, column, _), slot) in factors.pivots.iter().zip(0..) {
            self.slot_of_row[row as usize] = slot;
            slot_of_column[column as usize] = slot;
        }
        let mut members: Vec<_> = factors.pivots.iter().map(|pivot| Ok(pivot.1 as usize)).collect();
        self.row_of_slot = factors.pivots.iter().map(|pivot| pivot.0).collect();
        self.diagonal = factors.pivots.iter().map(|pivot| pivot.2).collect();
        for (row, slot) in self.slot_of_row.iter_mut().enumerate().filter(|(_, slot)| **slot == RETIRED) {
            *slot = members.len() as u32;
            members.push(Err(row));
            self.row_of_slot.push(row as u32);
            self.diagonal.push(-1.0);
        }
        self.slot_of_position = (0..row_count as u32).collect();
        if columns.len() == row_count {
            let mut logicals = factors.pivots.len() as u32..;
            let slot = |&slot: &u32| if slot == RETIRED { logicals.next().unwrap_or(slot) } else { slot };
            self.slot_of_position = slot_of_column.iter().map(slot).collect();
        }
        self.position_of_slot = vec![0; row_count];
        self.slot_of_position
            .iter()
            .zip(0..)
            .for_each(|(&slot, position)| self.position_of_slot[slot as usize] = position);

        let in_slots = |(row, value): Entry| (self.slot_of_row[row as usize], value);
        self.lower = Lines::collect(row_count, factors.lower.pairs().map(|(slot, entry)| (slot, in_slots(entry))));
        let upper = factors.upper.iter().map(|&(column, entry)| (slot_of_column[column as usize], in_slots(entry)));
        self.upper = Lines::collect(row_count, upper.filter(|&(slot, _)| slot != RETIRED));
        self.lower_rows = self.lower.transposed(row_count);
        self.upper_rows = self.upper.transposed(row_count);
        self.added_heads = vec![RETIRED; row_count];
        self.added.clear();
        self.retired.clear();
        self.etas = Lines::default();
        self.unit_row.0 = None;
        self.vector.resize(row_count + MOST_UPDATES.min(8 * row_count + 8));
        self.factor_entries = self.lower.items.len() + self.upper.items.len() + row_count;
        self.factor_work = factors.work + 12 * self.factor_entries as u64;
        self.work += self.factor_work;
        self.update_work = 0;
        self.slot_of_position.iter().map(|&slot| members[slot as usize]).collect()
    }

    pub fn update_count(&self) -> usize {
        self.retired.len()
    }

    /// Whether the updates have cost the solves as much as a new factorisation would.
    pub fn is_worn(&self) -> bool {
        self.diagonal.len() == self.vector.values.len() || self.update_work > 2 * self.factor_work
    }

    /// `out = B⁻¹ rhs`, by positions. An entering column is remembered for [`Self::update`].
    pub fn solve(&mut self, rhs: impl IntoIterator<Item = Entry>, is_entering: bool, out: &mut Vec<Entry>) {
        self.expect(self.last_counts[0]);
        let Self { vector, drop_tolerance: tiny, .. } = self;
        let row_count = self.slot_of_row.len();
        let mut work = vector.bits.len() / 2;
        rhs.into_iter().for_each(|(row, value)| vector.add(self.slot_of_row[row as usize] as usize, value));
        vector.ascend(|vector, slot| {
            let column = if slot < row_count { self.lower.get(slot) } else { &[] };
            work += 1;
            if !column.is_empty() && vector.values[slot].abs() > *tiny {
                vector.add_multiple(-vector.values[slot], column);
                work += column.len();
            }
        });
        for (update, &old) in self.retired.iter().enumerate() {
            let value = std::mem::take(&mut vector.values[old as usize]) - self.etas.dot(update, &vector.values);
            if value != 0.0 {
                vector.add(row_count + update, value);
            }
        }
        let mut update_work = self.retired.len() + self.etas.items.len() / 2;
        if is_entering {
            self.spike.clear();
            vector.ascend(|vector, slot| {
                self.spike.extend(Some((slot as u32, vector.values[slot])).filter(|entry| entry.1.abs() > *tiny));
            });
        }
        out.clear();
        vector.drain_down(|vector, slot, value| {
            if value.abs() > *tiny && self.position_of_slot[slot] != RETIRED {
                let value = value / self.diagonal[slot];
                let column = self.upper.get(slot);
                out.push((self.position_of_slot[slot], value));
                vector.add_multiple(-value, column);
                *if slot < row_count { &mut work } else { &mut update_work } += 4 + column.len();
            }
        });
        self.work += (work + update_work) as u64;
        self.update_work += update_work as u64;
        self.last_counts[0] = out.len();
    }

    /// Marking the non-zeros does not pay where there will be many.
    fn expect(&mut self, count: usize) {
        if 3 * count > self.diagonal.len() {
            self.vector.mark_all(self.diagonal.len());
        }
    }

    /// `out = B⁻ᵀ rhs`, by rows.
    pub fn solve_transposed(&mut self, rhs: impl IntoIterator<Item = Entry>, out: &mut Vec<Entry>) {
        rhs.into_iter()
            .for_each(|(position, value)| self.vector.add(self.slot_of_position[position as usize] as usize, value));
        self.through_upper();
        self.through_lower(out);
    }

    /// A row of `B⁻¹`, which is remembered for [`Self::update`].
    pub fn inverse_row(&mut self, position: usize, out: &mut Vec<Entry>) {
        self.unit_through_upper(position);
        self.through_lower(out);
    }

    fn unit_through_upper(&mut self, position: usize) {
        self.vector.add(self.slot_of_position[position] as usize, 1.0);
        self.through_upper();
        let (known, entries) = &mut self.unit_row;
        *known = Some(position);
        entries.clear();
        self.vector.ascend(|vector, slot| {
            entries.extend(Some((slot as u32, vector.values[slot])).filter(|entry| entry.1 != 0.0))
        });
    }

    fn through_upper(&mut self) {
        self.expect(self.last_counts[1]);
        let mut work = self.vector.bits.len() / 2;
        let mut update_work = 0;
        self.vector.ascend(|vector, slot| {
            let value = std::mem::take(&mut vector.values[slot]);
            if value.abs() <= self.drop_tolerance || self.position_of_slot[slot] == RETIRED {
                return;
            }
            let value = value / self.diagonal[slot];
            vector.values[slot] = value;
            if slot < self.upper_rows.len() {
                vector.add_multiple(-value, self.upper_rows.get(slot));
                work += 4 + self.upper_rows.get(slot).len();
            }
            let mut link = self.added_heads[slot];
            while let Some(&(previous, (later, entry))) = self.added.get(link as usize) {
                vector.add(later as usize, -value * entry);
                link = previous;
                update_work += 3;
            }
        });
        self.work += work as u64 + update_work;
        self.update_work += update_work;
    }

    fn through_lower(&mut self, out: &mut Vec<Entry>) {
        let row_count = self.slot_of_row.len();
        let mut work = 0;
        let mut update_work = self.retired.len();
        for (update, &old) in self.retired.iter().enumerate().rev() {
            let value = std::mem::take(&mut self.vector.values[row_count + update]);
            if value.abs() > self.drop_tolerance {
                self.vector.add(old as usize, value);
                self.vector.add_multiple(-value, self.etas.get(update));
                update_work += self.etas.get(update).len();
            }
        }
        out.clear();
        self.vector.drain_down(|vector, slot, value| {
            if value.abs() > self.drop_tolerance {
                out.push((self.row_of_slot[slot], value));
                vector.add_multiple(-value, self.lower_rows.get(slot));
                work += 3 + self.lower_rows.get(slot).len();
            }
        });
        self.work += (work + update_work) as u64;
        self.update_work += update_work as u64;
        self.last_counts[1] = out.len();
    }

    /// Puts the last entering column at `position`, where its solution had the entry `pivot`. False if the two ways
    /// to the new diagonal entry disagree; the caller must then factorise again.
    pub fn update(&mut self, position: usize, pivot: f64) -> bool {
        const AGREEMENT: f64 = 1e-7;
        if self.unit_row.0 != Some(position) {
            self.unit_through_upper(position);
            self.vector.drain_down(|_, _, _| {});
        }
        self.unit_row.0 = None;
        let old = self.slot_of_position[position];
        let new = self.diagonal.len() as u32;
        let scale = self.diagonal[old as usize];
        self.vector.add_multiple(1.0, &self.spike);
        let from_row: f64 =
            self.unit_row.1.iter().map(|&(slot, value)| value * self.vector.values[slot as usize]).sum();
        self.vector.drain_down(|_, _, _| {});
        self.etas
            .push(self.unit_row.1.iter().filter(|entry| entry.0 != old).map(|&(slot, value)| (slot, -scale * value)));
        self.spike.retain(|entry| entry.0 != old);
        self.upper.push(self.spike.iter().copied());
        for &(slot, value) in &self.spike {
            let previous = std::mem::replace(&mut self.added_heads[slot as usize], self.added.len() as u32);
            self.added.push((previous, (new, value)));
        }
        self.added_heads.push(RETIRED);
        self.diagonal.push(scale * pivot);
        self.retired.push(old);
        self.position_of_slot[old as usize] = RETIRED;
        self.position_of_slot.push(position as u32);
        self.slot_of_position[position] = new;
        self.work += (4 * self.spike.len() + 2 * self.unit_row.1.len() + self.vector.bits.len() / 2) as u64;
        (from_row - pivot).abs() <= AGREEMENT * pivot.abs()
    }
}
