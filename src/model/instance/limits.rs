//! The conventions by which right-hand sides, ranges and bound records become lower and upper limits.

use super::{ChosenSets, Messages};
use crate::model::{
    BoundEntry, BoundKind, Bounds, Diagnostic, Key, Modification, Names, Place, Problem, Remarks, RowKind, Settings,
};
use crate::numbers::show;

const INFINITY: f64 = f64::INFINITY;

/// A negative upper bound this small is what a writer's arithmetic left of zero, and frees nothing.
pub const ROUNDED_ZERO: f64 = 1e-12;

/// Applies `BIGN` and `TZERO`.
pub fn rounding(settings: &Settings) -> impl Fn(f64) -> f64 + Copy + use<> {
    let tiny = settings.real(Key::Tzero);
    let huge = settings.real(Key::Bign);
    move |value| match value.abs() {
        size if size >= huge => INFINITY.copysign(value),
        size if size < tiny => 0.0,
        _ => value,
    }
}

pub fn row_limits(kind: RowKind, rhs: f64, range: Option<f64>) -> (f64, f64) {
    let width = range.map_or(INFINITY, f64::abs);
    match (kind, range) {
        (RowKind::Free, _) => (-INFINITY, INFINITY),
        (RowKind::AtMost, _) if width == INFINITY => (-INFINITY, rhs),
        (RowKind::AtLeast, _) if width == INFINITY => (rhs, INFINITY),
        (RowKind::Equal, None) => (rhs, rhs),
        (RowKind::AtMost, _) | (RowKind::Equal, Some(..0.0)) => (rhs - width, rhs),
        (RowKind::AtLeast | RowKind::Equal, _) => (rhs, rhs + width),
    }
}

/// Whether no number lies on the right side of a limit. It is also true of NaN.
fn is_beyond_reach((lower, upper): (f64, f64)) -> bool {
    !(lower < INFINITY && upper > -INFINITY)
}

/// Each row's kind, right-hand side and limits.
pub fn rows(problem: &Problem, sets: &ChosenSets, messages: &mut Messages) -> (Vec<RowKind>, Vec<f64>, Bounds) {
    let names = &problem.model.rows;
    let round = rounding(&problem.settings);
    let mut kinds = problem.model.row_kinds.clone();
    let (mut rhs, mut ranges) = (vec![0.0; names.len()], vec![None; names.len()]);
    sets.rhs.iter().flat_map(|set| &set.entries).for_each(|&(row, value)| rhs[row] = round(value));
    sets.ranges.iter().flat_map(|set| &set.entries).for_each(|&(row, value)| ranges[row] = Some(round(value)));
    for modification in &problem.modifications {
        match *modification {
            Modification::Rhs { row, value } => rhs[row] = round(value),
            Modification::Range { row, value } => ranges[row] = (value != 0.0).then(|| round(value)),
            Modification::RowKind { row, kind } => kinds[row] = kind,
            Modification::Coefficient { .. } | Modification::Bound(_) => {}
        }
    }
    let most_errors = problem.settings.integer(Key::MErrors);
    let mut bounds = Bounds::default();
    for (row, name) in names.iter().enumerate() {
        bounds.push(row_limits(kinds[row], rhs[row], ranges[row]));
        let is_free = kinds[row] == RowKind::Free;
        if (is_beyond_reach(bounds.get(row)) || (is_free && rhs[row].is_infinite()))
            && messages.errors.len() < most_errors
        {
            let cause = format!("the right-hand side of row `{name}` is infinite, which its type does not allow");
            messages.errors.push(Diagnostic::error(cause).about(Place::Row(row)));
        } else if is_free && ranges[row].is_some() {
            messages.remarks.add("ranges on N rows", || {
                Diagnostic::warning(format!("the range of N row `{name}` has no effect")).about(Place::Row(row))
            });
        }
    }
    (kinds, rhs, bounds)
}

/// The bounds that records have stated so far.
#[derive(Clone, Copy, Default, PartialEq)]
struct Stated {
    lower: Option<f64>,
    upper: Option<f64>,
}

impl Stated {
    fn of(kind: BoundKind, mizero: bool) -> Self {
        let zero = mizero.then_some(0.0);
        let (lower, upper) = match kind {
            BoundKind::Lower(value) => (Some(value), None),
            BoundKind::Upper(value) => (None, Some(value)),
            BoundKind::Fixed(value) => (Some(value), Some(value)),
            BoundKind::Free => (Some(-INFINITY), Some(INFINITY)),
            BoundKind::NoLower => (Some(-INFINITY), zero),
            BoundKind::NoUpper => (zero, Some(INFINITY)),
        };
        Self { lower, upper }
    }
}

/// The bounds after the chosen set and then the modifications, with `MI` and `PL` read one way or the other.
fn column_limits(problem: &Problem, layers: [&[BoundEntry]; 2], mizero: bool, remarks: &mut Remarks) -> Bounds {
    let settings = &problem.settings;
    let names = &problem.model.columns;
    let round = rounding(settings);
    let default = (settings.real(Key::LBound), settings.real(Key::UBound));
    let mut stated = vec![Stated::default(); names.len()];
    for (entries, from_file) in layers.into_iter().zip([true, false]) {
        for &BoundEntry { column, kind } in entries {
            let (old, new) = (stated[column], Stated::of(kind, mizero));
            let replaces = |old: Option<f64>, new: Option<f64>| {
                old.zip(new).is_some_and(|(old, new)| old != new && old.is_finite() && !(mizero && old == 0.0))
            };
            if from_file && (replaces(old.lower, new.lower) || replaces(old.upper, new.upper)) {
                remarks.add("bounds given twice", || {
                    let cause = format!("a bound of column `{}` is given twice; the later one counts", names[column]);
                    Diagnostic::warning(cause).about(Place::Column(column))
                });
            }
            stated[column] = Stated { lower: new.lower.or(old.lower), upper: new.upper.or(old.upper) };
        }
        if !settings.is_given(Key::LBound) {
            entries
                .iter()
                .for_each(|entry| free_below_negative(&mut stated[entry.column], entry.column, names, remarks));
        }
    }
    stated.iter().map(|own| (round(own.lower.unwrap_or(default.0)), round(own.upper.unwrap_or(default.1)))).collect()
}

fn free_below_negative(stated: &mut Stated, column: usize, names: &Names, remarks: &mut Remarks) {
    if stated.lower.is_none() && stated.upper.is_some_and(|upper| (-ROUNDED_ZERO..0.0).contains(&upper)) {
        stated.upper = Some(0.0);
    } else if stated.lower.is_none() && stated.upper.is_some_and(|upper| upper < 0.0) {
        stated.lower = Some(-INFINITY);
        remarks.add("negative upper bounds without a lower one", || {
            let cause =
                format!("column `{}` has a negative upper bound and no lower one, so it is free below", names[column]);
            Diagnostic::warning(cause).suggest("a LO or MI bound says what is meant").about(Place::Column(column))
        });
    }
}

pub fn columns(problem: &Problem, sets: &ChosenSets, messages: &mut Messages) -> Bounds {
    let names = &problem.model.columns;
    let mizero = problem.settings.flag(Key::MiZero);
    let bound =
        |modification: &Modification| if let Modification::Bound(entry) = *modification { Some(entry) } else { None };
    let changes: Vec<_> = problem.modifications.iter().filter_map(bound).collect();
    let layers = [sets.bounds.map_or(&[][..], |set| &set.entries), &changes];
    let bounds = column_limits(problem, layers, mizero, &mut messages.remarks);
    if layers.iter().copied().flatten().any(|entry| matches!(entry.kind, BoundKind::NoLower | BoundKind::NoUpper)) {
        let other = column_limits(problem, layers, !mizero, &mut Remarks::default());
        let interval = |(lower, upper): (f64, f64)| format!("[{}, {}]", show(lower), show(upper));
        for column in (0..names.len()).filter(|&column| bounds.get(column) != other.get(column)) {
            messages.remarks.add("columns whose bounds depend on MIZERO", || {
                let taken = interval(bounds.get(column));
                let not_taken = interval(other.get(column));
                let statement = if mizero { "NOMIZERO" } else { "MIZERO" };
                Diagnostic::note(format!(
                    "column `{}` lies in {taken}; {statement} would give {not_taken}",
                    names[column]
                ))
                .about(Place::Column(column))
            });
        }
    }
    let unreachable = (0..names.len()).filter(|&column| is_beyond_reach(bounds.get(column)));
    messages.errors.extend(unreachable.take(problem.settings.integer(Key::MErrors)).map(|column| {
        let cause = format!("column `{}` has an infinite bound on the wrong side", names[column]);
        Diagnostic::error(cause).about(Place::Column(column))
    }));
    bounds
}
