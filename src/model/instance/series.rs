//! An expression as a sum for each period, and its refusal wherever that would rest on a doubtful guess about time.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::Structure;
use super::expansion::{Entry, Linear};
use crate::model::expression::{Expression, Fault, Source};
use crate::model::variables::{TIME_MARK, owners};
use crate::model::{Instance, RowKind, Variable, split_digits, without_serial};

/// Columns without a period count in every period, which multiplies the entries. This bounds the product.
const MOST_ENTRIES: usize = 20_000_000;

/// An axis, and a period on it.
type Date = (usize, u32);

/// A sum for each of some periods of one axis.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub axis: usize,
    pub sums: Vec<(u32, Linear)>,
}

impl Expression {
    /// The sum in each period in which the expression has a column. A row counts as a whole, in its own period.
    pub fn series(&self, instance: &Instance) -> Result<Series, Fault> {
        let expression = &self.flattened();
        let (entries, constant) = expression.entries(instance)?;
        let row_dates = row_dates(&entries, instance);
        let mut dated: BTreeMap<Date, Vec<Entry>> = BTreeMap::new();
        let mut timeless = Vec::new();
        for entry in entries {
            let date =
                entry.row.map_or_else(|| instance.periods.date(entry.column), |row| row_dates.get(&row).copied());
            date.map_or(&mut timeless, |date| dated.entry(date).or_default()).push(entry);
        }
        let review = Review { expression, instance, owners: owners(&instance.variables), dated, timeless };
        let axis = review.one_axis()?;
        review.sums_no_time()?;
        review.lacks_no_period(axis)?;
        let Review { dated, timeless, .. } = &review;
        if dated.len() * timeless.len() > MOST_ENTRIES {
            let cause = format!("{} columns without a period are too many to add to every period", timeless.len());
            return Err(review.fault(&timeless[0], cause));
        }
        let sum = |(&(_, period), own): (&Date, &Vec<Entry>)| {
            (
                period,
                Linear::new(
                    own.iter().chain(timeless).map(|entry| (entry.column, entry.coefficient)).collect(),
                    constant,
                ),
            )
        };
        Ok(Series { axis, sums: dated.iter().map(sum).collect() })
    }
}

/// A row's period is that of its columns. Where they differ, it is the one in the row's name, or else the commonest.
fn row_dates(entries: &[Entry], instance: &Instance) -> BTreeMap<usize, Date> {
    let periods = &instance.periods;
    let mut counts: BTreeMap<usize, BTreeMap<Date, usize>> = BTreeMap::new();
    for (row, date) in entries.iter().filter_map(|entry| entry.row.zip(periods.date(entry.column))) {
        *counts.entry(row).or_default().entry(date).or_default() += 1;
    }
    let is_named = |row: usize, (axis, period): Date| {
        let name = without_serial(&instance.rows[row]);
        let is_digit = |c: char| c.is_ascii_digit();
        let stands_alone = |(place, label): (usize, &str)| {
            !name[..place].ends_with(is_digit) && !name[place + label.len()..].starts_with(is_digit)
        };
        let label = periods.axes[axis].label(period);
        [label, &label.replace(',', "_")].iter().any(|label| name.match_indices(label).any(stands_alone))
    };
    let date = |(&row, counts): (&usize, &BTreeMap<_, usize>)| {
        Some((row, *counts.iter().max_by_key(|&(&date, &count)| (is_named(row, date), count))?.0))
    };
    counts.iter().filter_map(date).collect()
}

/// An expression's entries, sorted into periods and yet to be checked.
struct Review<'a> {
    expression: &'a Expression,
    instance: &'a Instance,
    owners: Vec<(u32, u32)>,
    dated: BTreeMap<Date, Vec<Entry>>,
    timeless: Vec<Entry>,
}

impl Review<'_> {
    /// An entry's variable, and its number as a member.
    fn owner(&self, entry: &Entry) -> (&Variable, usize) {
        let (variable, member) = self.owners[entry.column];
        (&self.instance.variables[variable as usize], member as usize)
    }

    fn name(&self, entry: &Entry) -> &str {
        without_serial(&self.instance.columns[entry.column])
    }

    fn fault(&self, entry: &Entry, cause: String) -> Fault {
        Fault::new(self.expression.terms[entry.term].1.word(), cause)
    }

    /// What follows `TIME` to make time of the likeliest part of a column's name: its index with most labels, or
    /// else its last number.
    fn as_time(&self, entry: &Entry) -> String {
        let (variable, _) = self.owner(entry);
        let is_numbered = |position: usize| {
            variable.indices[position].iter().all(|label| label.contains(|c: char| c.is_ascii_digit()))
        };
        let likeliest = (0..variable.indices.len()).max_by_key(|&at| (is_numbered(at), variable.indices[at].len()));
        let name = self.name(entry);
        let end = name.trim_end_matches(|c: char| !c.is_ascii_digit()).len();
        let start = split_digits(&name[..end]).0.len();
        match likeliest {
            Some(position) => variable.time_pattern(&[position]),
            None if end > 0 => [&name[..start], TIME_MARK, &name[end..]].concat(),
            None => format!("stock(*,{TIME_MARK})"),
        }
    }

    fn one_axis(&self) -> Result<usize, Fault> {
        let mut firsts = self.dated.iter().map(|(&(axis, _), entries)| (axis, &entries[0]));
        let Some((axis, first)) = firsts.next() else {
            let cause = "none of the expression's columns has a period";
            let Some(entry) = self.timeless.first() else { return Err(Fault::new("", cause)) };
            let hint = format!(
                "`hybrid check` lists the indices, and a statement like `TIME {}` makes one time",
                self.as_time(entry)
            );
            return Err(self.fault(entry, cause.into()).suggest(hint).settled_by(self.as_time(entry)));
        };
        let axes = &self.instance.periods.axes;
        if let Some((other, second)) = firsts.find(|&(other, _)| other != axis) {
            let [one, two] = [(axis, first), (other, second)]
                .map(|(axis, entry)| format!("`{}` has {}", self.name(entry), axes[axis].summary()));
            let [own, others] = [first, second].map(|entry| self.owner(entry).0);
            let stated =
                |variable: &Variable| variable.time_pattern(variable.time.as_ref().map_or(&[], |time| &time.positions));
            let hint = format!(
                "if they are one axis, state `TIME {} {}`; to count the second in every period, `TIME {}`",
                stated(own),
                stated(others),
                others.time_pattern(&[])
            );
            return Err(self
                .fault(second, format!("the expression mixes two axes of time: {one}, and {two}"))
                .suggest(hint)
                .settled_by(format!("{} {}", stated(own), stated(others))));
        }
        match axes[axis].overlapping_blocks(self.dated.keys().map(|&(_, period)| period)) {
            Some([one, two]) => Err(self
                .fault(first, format!("the blocks {one} and {two} overlap, so they are no periods of one axis"))
                .suggest("match only columns that have the same blocks; no TIME statement can split one")),
            None => Ok(axis),
        }
    }

    /// No period may sum over an index that could be time too.
    fn sums_no_time(&self) -> Result<(), Fault> {
        let mut labels = HashMap::default();
        for entries in self.dated.values() {
            labels.clear();
            for entry in entries {
                let (variable, member) = self.owner(entry);
                let Some(time) = &variable.time else { continue };
                let differs = |&&rival: &&usize| {
                    let label = variable.cell(member, rival);
                    *labels.entry((self.owners[entry.column].0, rival)).or_insert(label) != label
                };
                if let Some(&rival) = time.rivals.iter().find(differs) {
                    let cause = format!(
                        "this would sum over index {} of `{}`, which looks as much like time as index {}",
                        rival + 1,
                        variable.pattern,
                        time.position + 1
                    );
                    let [all, own, other] =
                        [&[&time.positions[..], &time.rivals].concat(), &time.positions, &vec![rival]]
                            .map(|positions| variable.time_pattern(positions));
                    let hint = if time.rivals.len() == 1 {
                        format!("state `TIME {all}` if both are time, or else `TIME {own}` or `TIME {other}`")
                    } else {
                        format!("state `TIME {all}` if all these are time, or else mark fewer, as in `TIME {own}`")
                    };
                    return Err(self.fault(entry, cause).suggest(hint).settled_by(own));
                }
            }
        }
        Ok(())
    }

    /// Only a variable that has no time counts in every period.
    fn lacks_no_period(&self, axis: usize) -> Result<(), Fault> {
        let summary = || self.instance.periods.axes[axis].summary();
        let mut open = self.timeless.iter().filter(|entry| !self.owner(entry).0.is_stated).peekable();
        if open.peek().is_none() {
            return Ok(());
        }
        let kin = self.unbracketed_variables();
        let spans = std::cell::LazyCell::new(|| self.row_spans(axis));
        for entry in open {
            let (variable, _) = self.owner(entry);
            let name = self.name(entry);
            let is_kin = |&&(term, number): &&(usize, u32)| {
                term == entry.term && name.starts_with(&self.instance.variables[number as usize].name)
            };
            let with_time =
                kin.iter().find(is_kin).map_or(variable, |&(_, number)| &self.instance.variables[number as usize]);
            let (cause, pattern) = match &with_time.time {
                Some(time) => {
                    ("has a label without a place among the periods", with_time.time_pattern(&time.positions))
                }
                None if self.seems_dated(entry, axis, &spans) => {
                    ("may belong to one of the periods", self.as_time(entry))
                }
                None => continue,
            };
            let every = format!("; if it counts in every period, `TIME {}`", variable.time_pattern(&[]));
            let hint = format!(
                "if it is a period, state `TIME {pattern}`{}",
                if variable.time.is_none() { &every } else { "" }
            );
            let fault = self.fault(entry, format!("`{name}` {cause} ({})", summary())).suggest(hint);
            return Err(fault.settled_by(if with_time.time.is_some() { pattern } else { variable.time_pattern(&[]) }));
        }
        Ok(())
    }

    /// Each term that matches several columns, with the variables with time that it matches and whose labels no bracket
    /// closes. `stock_init` is no member of `stock_*`, but is meant as one.
    fn unbracketed_variables(&self) -> Vec<(usize, u32)> {
        let is_kin = |entry: &&Entry| {
            matches!(self.expression.terms[entry.term].1, Source::Columns(_)) && !self.owner(entry).0.is_bracketed()
        };
        let undated: HashSet<usize> = self.timeless.iter().map(|entry| entry.term).collect();
        let entries = self.dated.values().flatten().filter(|entry| undated.contains(&entry.term)).filter(is_kin);
        let mut found: Vec<_> = entries.map(|entry| (entry.term, self.owners[entry.column].0)).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// For each of the model's constraints, the first and the last place on the axis that its columns have.
    fn row_spans(&self, axis: usize) -> Vec<Option<(usize, usize)>> {
        let Instance { lp, row_kinds, structure, .. } = self.instance;
        let Structure { periods, model_rows, .. } = &**structure;
        let mut spans: Vec<Option<(usize, usize)>> = vec![None; lp.row_count()];
        for column in 0..lp.column_count() {
            let date = periods.date(column).filter(|date| date.0 == axis);
            let Some(place) = date.and_then(|(_, period)| periods.axes[axis].place(period)) else { continue };
            for (row, _) in lp.column(column).filter(|&(row, _)| row < *model_rows && row_kinds[row] != RowKind::Free) {
                let (first, last) = spans[row].unwrap_or((place, place));
                spans[row] = Some((first.min(place), last.max(place)));
            }
        }
        spans
    }

    /// Whether a column with a label or a number stands in the rows of one period alone; or, if it has no such rows,
    /// is labelled like a period.
    fn seems_dated(&self, entry: &Entry, axis: usize, spans: &[Option<(usize, usize)>]) -> bool {
        let axis = &self.instance.periods.axes[axis];
        let (variable, member) = self.owner(entry);
        let (_, number) = split_digits(self.name(entry).trim_end_matches('_'));
        let mut labels = (0..variable.indices.len()).map(|position| variable.label(member, position)).chain([number]);
        let own = self.instance.lp.column(entry.column).filter_map(|(row, _)| spans[row]);
        match own.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
            _ if variable.indices.is_empty() && number.is_empty() => false,
            _ if axis.periods.len() == 1 => true,
            Some((first, last)) => last - first + 1 < axis.periods.len().min(3),
            None => labels.any(|label| axis.period(label).is_some()),
        }
    }
}
