//! What looks wrong or wasteful in a model, found without solving it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::degenerate::terms;
use super::parallel::parallel_rows;
use super::wording::period_spans;
use crate::model::{Axis, Criterion, Diagnostic, Instance, Place, Remarks, RowKind, Structure, Trajectory};
use crate::numbers::show;

/// Beyond these magnitudes, a coefficient beside others near 1 costs more digits than a solve can spare.
const ORDINARY: std::ops::RangeInclusive<f64> = 1e-8..=1e8;

/// A finite limit from here up is most likely meant as none.
const NEARLY_INFINITE: f64 = 1e15;

/// A row must miss its limit by this share of its terms to count as impossible.
const MARGIN: f64 = 1e-9;

/// Errors (which make the model infeasible), then warnings, then notes. `remarks` are the readers' messages; those
/// about a row or column, such as split columns, join the list.
pub fn findings(instance: &Instance, criteria: &[Criterion], remarks: &[Diagnostic]) -> Vec<Diagnostic> {
    let mut survey = Survey { instance, remarks: Remarks::default() };
    survey.rows();
    survey.columns(criteria);
    survey.coefficients();
    survey.trajectories();
    let mut all = survey.remarks.finish();
    all.extend(parallel_rows(instance));
    // The readers' remarks go by the rows and columns of the main model.
    let is_main = Arc::ptr_eq(&instance.model().columns, &instance.original().columns);
    let placed = |remark: &Diagnostic| Diagnostic { subject: remark.subject.filter(|_| is_main), ..remark.clone() };
    all.extend(remarks.iter().filter(|remark| remark.subject.is_some()).map(placed));
    all.sort_by_key(|finding| Reverse(finding.severity));
    all
}

/// The periods that each trajectory on an axis should have. Where they count up from 1, none may be skipped.
fn expected_periods(axis: &Axis) -> Vec<u32> {
    match axis.periods[..] {
        _ if !axis.is_numbered() => Vec::new(),
        [0 | 1, 1 | 2, .., last] if last as usize <= 2 * axis.periods.len() => (1..=last).collect(),
        _ => axis.periods.clone(),
    }
}

/// What a row's entries come to within the columns' bounds.
#[derive(Clone, Copy, Default)]
struct Reach {
    entries: usize,
    last_column: usize,
    least: f64,
    most: f64,
    /// The sum of the finite terms' magnitudes.
    size: f64,
}

struct Survey<'a> {
    instance: &'a Instance,
    remarks: Remarks,
}

impl Survey<'_> {
    fn rows(&mut self) {
        let Instance { lp, row_kinds, structure, .. } = self.instance;
        let Structure { rows, columns, .. } = &**structure;
        let mut reaches = vec![Reach::default(); rows.len()];
        for (row, column, &a) in lp.matrix.triplet_iter() {
            let reach = &mut reaches[row];
            let (lower, upper) = lp.columns.get(column);
            let ends = [a * lower, a * upper];
            reach.entries += 1;
            reach.last_column = column;
            reach.least += ends[0].min(ends[1]);
            reach.most += ends[0].max(ends[1]);
            reach.size += ends.iter().filter(|end| end.is_finite()).fold(0.0, |size, end| end.abs().max(size));
        }
        for (row, reach) in reaches.into_iter().enumerate() {
            let name = &rows[row];
            let (lower, upper) = lp.rows.get(row);
            let about = Place::Row(row);
            let margin = MARGIN * (1.0 + reach.size);
            let miss = (reach.most < lower - margin).then_some(("least", lower, "most", reach.most));
            if let Some((side, limit, other, reach)) =
                miss.or((reach.least > upper + margin).then_some(("most", upper, "least", reach.least)))
            {
                self.remarks.add("rows that can never hold", || {
                    let limit = show(limit);
                    let reach = show(reach);
                    let cause = format!("row `{name}` must be at {side} {limit}, but within its columns' bounds it is at {other} {reach}");
                    Diagnostic::error(cause).about(about)
                });
            }
            if reach.entries == 0 {
                self.remarks.add("empty rows", || Diagnostic::note(format!("row `{name}` is empty")).about(about));
            } else if reach.entries == 1 && row_kinds[row] != RowKind::Free {
                self.remarks.add("singleton rows", || {
                    let cause =
                        format!("row `{name}` has one entry, so it is a bound on `{}`", columns[reach.last_column]);
                    Diagnostic::note(cause).about(about)
                });
            }
            self.huge_limit(about, "row", name, (lower, upper));
        }
    }

    fn huge_limit(&mut self, about: Place, noun: &str, name: &str, (lower, upper): (f64, f64)) {
        if let Some(limit) =
            [lower, upper].into_iter().find(|limit| limit.is_finite() && limit.abs() >= NEARLY_INFINITE)
        {
            self.remarks.add("huge limits", || {
                Diagnostic::warning(format!("{noun} `{name}` has the huge but finite limit {}", show(limit)))
                    .suggest(format!("if it stands for infinity, state BIGN {}", show(limit.abs())))
                    .about(about)
            });
        }
    }

    fn columns(&mut self, criteria: &[Criterion]) {
        let Instance { lp, row_kinds, structure, .. } = self.instance;
        let Structure { rows, columns, .. } = &**structure;
        let mut is_measured = vec![false; columns.len()];
        criteria
            .iter()
            .flat_map(|criterion| terms(self.instance, criterion))
            .for_each(|(column, _)| is_measured[column] = true);
        for (column, name) in columns.iter().enumerate() {
            let (lower, upper) = lp.columns.get(column);
            let about = Place::Column(column);
            if lower > upper {
                self.remarks.add("crossed bounds", || {
                    let cause = format!(
                        "column `{name}` has its lower bound {} above its upper bound {}",
                        show(lower),
                        show(upper)
                    );
                    Diagnostic::error(cause).about(about)
                });
            }
            let mut constraints = lp.column(column).filter(|&(row, _)| row_kinds[row] != RowKind::Free);
            let counts = is_measured[column] || lp.column(column).any(|(row, _)| row_kinds[row] == RowKind::Free);
            match (constraints.next(), constraints.next()) {
                (None, _) => self.remarks.add("empty columns", || {
                    let state = if counts { "in no constraint" } else { "empty" };
                    Diagnostic::note(format!("column `{name}` is {state}")).about(about)
                }),
                (Some((row, _)), None) if !counts && lower < upper => self.remarks.add("singleton columns", || {
                    Diagnostic::note(format!("column `{name}` has one entry, so it is a slack of row `{}`", rows[row]))
                        .about(about)
                }),
                _ => {}
            }
            self.huge_limit(about, "column", name, (lower, upper));
        }
    }

    fn coefficients(&mut self) {
        let Structure { rows, columns, .. } = &*self.instance.structure;
        let place = |row: usize, column: usize| format!("column `{}` in row `{}`", columns[column], rows[row]);
        for (row, column, &value) in
            self.instance.lp.matrix.triplet_iter().filter(|entry| !ORDINARY.contains(&entry.2.abs()))
        {
            self.remarks.add("extreme coefficients", || {
                Diagnostic::warning(format!("the entry of {} is extreme: {}", place(row, column), show(value)))
                    .suggest("other units for the row or the column would make the answer more accurate")
                    .about(Place::Column(column))
            });
        }
        for (row, column, _) in self.instance.model().matrix.triplet_iter().filter(|entry| *entry.2 == 0.0) {
            self.remarks.add("explicit zeros", || {
                Diagnostic::note(format!("the entry of {} is an explicit zero", place(row, column)))
                    .about(Place::Column(column))
            });
        }
    }

    fn trajectories(&mut self) {
        let periods = &self.instance.periods;
        let expected: Vec<_> = periods.axes.iter().map(expected_periods).collect();
        for Trajectory { name, axis, points } in &periods.trajectories {
            let is_missing =
                |&period: &u32| period > 0 && points.binary_search_by_key(&period, |point| point.0).is_err();
            if !expected[*axis].iter().any(is_missing) {
                continue;
            }
            self.remarks.add("trajectories with missing periods", || {
                let missing: Vec<_> = expected[*axis].iter().copied().filter(is_missing).collect();
                let noun = if missing.len() == 1 { "period" } else { "periods" };
                let cause = format!("trajectory `{name}` lacks {noun} {}", period_spans(&missing));
                // Ending early or starting late is usual for controls with a delay; a hole in the middle is not.
                let first = points.iter().map(|point| point.0).find(|&period| period > 0).unwrap_or(0);
                let has_hole = missing.iter().any(|period| (first..points[points.len() - 1].0).contains(period));
                if has_hole { Diagnostic::warning(cause) } else { Diagnostic::note(cause) }
                    .about(Place::Column(points[0].1))
            });
        }
    }
}
