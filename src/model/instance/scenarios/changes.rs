//! What a change does to the numbers of an instance.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::model::expression::Fault;
use crate::model::instance::nearest;
use crate::model::scenarios::{Operator, Side, Target};
use crate::model::{
    Bounds, Change, Diagnostic, Instance, Key, Names, Pattern, Place, RowKind, Rule, Settings, matrix_of,
};

/// One number of an LP. Only [`Side::Lower`] and [`Side::Upper`] occur.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spot {
    Entry {
        row: usize,
        column: usize,
    },
    Bound(Place, Side),
    /// 1 for an integer column, and otherwise 0.
    Integrality(usize),
}

/// A number that a change alters, or would alter with another amount.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Touched {
    spot: Spot,
    pub before: f64,
    pub after: f64,
}

impl Touched {
    /// Such as `cost of p(3,gas)`.
    pub fn name(&self, instance: &Instance) -> String {
        let bare = crate::model::without_serial;
        match self.spot {
            Spot::Entry { row, column } if Some(row) == instance.objective_row => {
                format!("cost of {}", bare(&instance.columns[column]))
            }
            Spot::Entry { row, column } => {
                format!("{} on {}", bare(&instance.rows[row]), bare(&instance.columns[column]))
            }
            Spot::Bound(Place::Row(row), side) if instance.row_kinds[row] == RowKind::Equal && side == Side::Lower => {
                format!("{} =", bare(&instance.rows[row]))
            }
            Spot::Integrality(column) => format!("integrality of {}", bare(&instance.columns[column])),
            Spot::Bound(place, side) => {
                format!("{} {}", bare(place.name(instance)), if side == Side::Lower { ">=" } else { "<=" })
            }
        }
    }

    /// Whether it only repeats the one before it, as the second side of an equation does.
    pub fn repeats(&self, earlier: &Self) -> bool {
        matches!((self.spot, earlier.spot), (Spot::Bound(own @ Place::Row(_), _), Spot::Bound(other, _)) if own == other)
            && (self.before, self.after) == (earlier.before, earlier.after)
    }
}

/// The matches of the patterns so far. Scenarios tend to repeat them.
#[derive(Default)]
pub struct Selections(HashMap<(*const Names, String), Matches>);

/// The names are held, so that no others can take their address.
type Matches = (Arc<Names>, Rc<[usize]>);

impl Selections {
    fn of(&mut self, pattern: &Pattern, of_rows: bool, instance: &Instance) -> Result<Rc<[usize]>, Fault> {
        let model = instance.model();
        let names = if of_rows { &model.rows } else { &model.columns };
        let entry = self.0.entry((Arc::as_ptr(names), pattern.text.clone()));
        let (_, found) = entry.or_insert_with(|| (names.clone(), pattern.select(names, names.len()).into()));
        if !found.is_empty() {
            return Ok(found.clone());
        }
        let fault = if of_rows { nearest::no_row(pattern, instance) } else { nearest::no_column(pattern, instance) };
        let others = if of_rows { &model.columns } else { &model.rows };
        Err(match (pattern.select(others, others.len()).is_empty(), of_rows) {
            (true, _) => fault,
            (false, true) => fault.suggest("it matches columns, which take cost, lower, upper and fix"),
            (false, false) => fault.suggest("it matches rows, which take rhs and drop"),
        })
    }
}

fn sides(bounds: &Bounds, index: usize, wanted: Side) -> impl Iterator<Item = (Side, f64)> {
    let (lower, upper) = bounds.get(index);
    [(Side::Lower, lower), (Side::Upper, upper)].into_iter().filter(move |own| wanted == Side::Both || wanted == own.0)
}

impl Rule {
    /// The numbers that it touches in one scenario's instance.
    pub fn effect(&self, instance: &Instance, selections: &mut Selections) -> Result<Vec<Touched>, Fault> {
        let Instance { lp, objective_row, .. } = instance;
        let [rows, columns] = self.target.patterns();
        let mut select = |pattern: Option<&Pattern>, of_rows: bool| {
            pattern.map_or(Ok(Rc::default()), |pattern| selections.of(pattern, of_rows, instance))
        };
        let (rows, columns) = (select(rows, true)?, select(columns, false)?);
        let mut touched = Vec::new();
        let mut touch = |spot: Spot, before: f64| {
            let is_stuck = (before.is_infinite() && self.operator != Operator::Set)
                || (before == 0.0 && self.operator.multiplies());
            touched.extend((!is_stuck).then(|| Touched { spot, before, after: self.applied(before) + 0.0 }));
        };
        match self.target {
            Target::Cost(_) => {
                let row = objective_row.ok_or_else(|| Fault::new("cost", "the model has no objective"))?;
                columns.iter().for_each(|&column| touch(Spot::Entry { row, column }, lp.entry(row, column)));
            }
            // A pattern for all rows means the constraints.
            Target::Entry(..) => {
                let is_chosen =
                    |row: usize| rows.binary_search(&row).is_ok() && (rows.len() == 1 || Some(row) != *objective_row);
                for &column in columns.iter() {
                    let entries = lp.column(column).filter(|&(row, _)| is_chosen(row));
                    entries.for_each(|(row, value)| touch(Spot::Entry { row, column }, value));
                }
            }
            Target::Columns(wanted, _) => {
                for &column in columns.iter() {
                    let bounds = sides(&lp.columns, column, wanted);
                    bounds.for_each(|(side, bound)| touch(Spot::Bound(Place::Column(column), side), bound));
                }
            }
            Target::Rows(wanted, _) => {
                for &row in rows.iter().filter(|&&row| Some(row) != *objective_row) {
                    let bounds = sides(&lp.rows, row, wanted).filter(|own| own.1.is_finite() || wanted != Side::Both);
                    bounds.for_each(|(side, bound)| touch(Spot::Bound(Place::Row(row), side), bound));
                }
            }
            Target::Integrality(is_wanted, _) => {
                let differs = |column: &&usize| instance.integers.binary_search(column).is_ok() != is_wanted;
                let (before, after) = (u8::from(!is_wanted).into(), u8::from(is_wanted).into());
                let spots = columns.iter().filter(differs).map(|&column| Spot::Integrality(column));
                touched.extend(spots.map(|spot| Touched { spot, before, after }));
            }
            Target::Drop(_) => {
                for &row in rows.iter() {
                    for (side, before) in sides(&lp.rows, row, Side::Both).filter(|own| own.1.is_finite()) {
                        let after = if side == Side::Lower { f64::NEG_INFINITY } else { f64::INFINITY };
                        touched.push(Touched { spot: Spot::Bound(Place::Row(row), side), before, after });
                    }
                }
            }
        }
        Ok(touched)
    }
}

impl Instance {
    /// One scenario's instance after these changes.
    pub fn changed<'a>(
        &self,
        changes: impl Iterator<Item = &'a Change>,
        settings: &Settings,
        selections: &mut Selections,
    ) -> Result<Self, Diagnostic> {
        let mut instance = self.clone();
        for Change { rule, origin, .. } in changes {
            let touched = rule.effect(&instance, selections);
            touched.and_then(|touched| instance.apply(&touched, settings)).map_err(|fault| origin.locate(fault))?;
        }
        Ok(instance)
    }

    /// No file could state a row with crossed bounds. The last of these changes that moves the row is to blame.
    pub fn check_row_bounds<'a>(&self, changes: impl Iterator<Item = &'a Change>) -> Result<(), Diagnostic> {
        let Some(row) = self.lp.rows.iter().position(|(lower, upper)| lower > upper) else { return Ok(()) };
        let moves = |change: &&Change| matches!(&change.rule.target, Target::Rows(_, rows) if rows.select(&self.rows, self.model_rows).contains(&row));
        let fault =
            Fault::new("", format!("the change puts the lower bound of {} above its upper bound", self.rows[row]));
        changes
            .filter(moves)
            .last()
            .map_or(Ok(()), |change| Err(change.origin.locate(fault.suggest("`rhs` moves both"))))
    }

    /// `BIGN` and `TZERO` hold for the new numbers as they do for those of a file.
    fn apply(&mut self, touched: &[Touched], settings: &Settings) -> Result<(), Fault> {
        let round = crate::model::instance::limits::rounding(settings);
        let tiny = settings.real(Key::Tzero);
        let mut entries = BTreeMap::new();
        let mut integers: BTreeSet<_> = self.integers.iter().copied().collect();
        for own @ &Touched { spot, before, after } in touched {
            let is_sound = match spot {
                Spot::Entry { .. } => after.abs() < crate::model::expression::INFINITE,
                Spot::Bound(_, Side::Lower) => round(after) < f64::INFINITY,
                Spot::Bound(..) => round(after) > f64::NEG_INFINITY,
                Spot::Integrality(_) => true,
            };
            if !is_sound {
                return Err(Fault::new("", format!("the change leaves no finite value for {}", own.name(self))));
            }
            match spot {
                Spot::Entry { row, column } => {
                    let after = if after.abs() < tiny { 0.0 } else { after };
                    entries.insert((column, row), after);
                    if Some(row) == self.objective_row {
                        // What is left is the quadratic term's share.
                        let cost = &mut self.lp.cost[column];
                        *cost = (*cost - self.sense.sign() * before) + self.sense.sign() * after;
                    }
                }
                Spot::Bound(Place::Column(column), Side::Lower) => self.lp.columns.lower[column] = round(after),
                Spot::Bound(Place::Column(column), _) => self.lp.columns.upper[column] = round(after),
                Spot::Bound(Place::Row(row), Side::Lower) => self.lp.rows.lower[row] = round(after),
                Spot::Bound(Place::Row(row), _) => self.lp.rows.upper[row] = round(after),
                Spot::Integrality(column) if after == 0.0 => _ = integers.remove(&column),
                Spot::Integrality(column) => _ = integers.insert(column),
            }
        }
        for own in touched {
            if let Spot::Bound(Place::Row(row), _) = own.spot {
                self.restate(row);
            }
        }
        self.set_entries(&entries);
        self.integers = integers.into_iter().collect();
        Ok(())
    }

    /// Gives a row the kind and the right-hand side that its limits now have.
    fn restate(&mut self, row: usize) {
        let (lower, upper) = self.lp.rows.get(row);
        (self.row_kinds[row], self.rhs[row]) = match (lower.is_finite(), upper.is_finite(), self.row_kinds[row]) {
            (false, false, _) => (RowKind::Free, 0.0),
            (true, true, _) if lower == upper => (RowKind::Equal, lower),
            (false, true, _) | (true, true, RowKind::AtMost) => (RowKind::AtMost, upper),
            (true, ..) => (RowKind::AtLeast, lower),
        };
    }

    /// `entries` go by (column, row). The matrix is built anew only where its pattern changes.
    fn set_entries(&mut self, entries: &BTreeMap<(usize, usize), f64>) {
        let lp = &mut self.lp;
        if entries.iter().all(|(&(column, row), &value)| value != 0.0 && lp.entry(row, column) != 0.0) {
            for (&(column, row), &value) in entries {
                lp.set_entry(row, column, value);
            }
            return;
        }
        let column =
            |column: usize| overlaid(lp.column(column), column, entries).into_iter().filter(|entry| entry.1 != 0.0);
        lp.matrix = matrix_of(lp.row_count(), lp.matrix.nnz() + entries.len(), (0..lp.column_count()).map(column));
    }
}

/// A column's entries as (row, value), with those of `changes`, which go by (column, row), in their place or among them.
pub fn overlaid(
    stated: impl Iterator<Item = (usize, f64)>,
    column: usize,
    changes: &BTreeMap<(usize, usize), f64>,
) -> Vec<(usize, f64)> {
    // Changes go first, so that they are the ones to survive a stable sort and the removal of repeats.
    let changed = changes.range((column, 0)..(column + 1, 0)).map(|(&(_, row), &value)| (row, value));
    let mut entries: Vec<_> = changed.chain(stated).collect();
    entries.sort_by_key(|&(row, _)| row);
    entries.dedup_by_key(|&mut (row, _)| row);
    entries
}
