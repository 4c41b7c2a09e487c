//! The rows of a sweep, as edits of the study.

use std::path::Path;

use crate::cli::Failure;
use crate::formats::table::{self, Table};
use crate::model::{Diagnostic, InputError, Rule, Wish, did_you_mean};
use crate::study::{Edit, Error, Study, SweepRow, Variant};

/// What a column of the file sets. A number is a criterion's position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Column {
    Rfp(usize),
    Weight(usize),
    Reservation(usize),
    Limit(usize),
    RhsSet,
    BoundSet,
    Scenario,
    /// The number in the change at this position.
    Change(usize),
    Label,
    /// The rows' names of pandas or R, which are the labels unless there are others.
    Index,
}

/// The labels that spreadsheets give to a row of sums or means.
const SUMMARIES: [&str; 7] = ["total", "totals", "grand total", "subtotal", "sum", "mean", "average"];

#[derive(Debug)]
pub struct Row {
    pub line: usize,
    pub label: Option<String>,
    pub variant: Variant,
    /// One for each column that sets a wish, so that nothing is left over from another row; or why there are none.
    pub edits: Result<Vec<Edit>, String>,
}

impl Row {
    pub fn question(&self) -> SweepRow<'_> {
        Ok((&self.variant, self.edits.as_ref().map_err(|cause| Error::Refused(cause.clone()))?))
    }
}

#[derive(Debug)]
pub struct Points {
    pub file: String,
    pub rows: Vec<Row>,
}

impl Points {
    /// A fault in the header fails the file; one in a row fails only that row.
    pub fn read(path: &Path, study: &Study) -> Result<Self, Failure> {
        let table = Table::read(path, |cell| column(cell, study).is_some())?;
        let Some(header) = &table.header else {
            let fault = Diagnostic::error("the table needs a header that names its columns").suggest(choice(study));
            return Err(InputError::from(fault.in_file(&table.file).on_line(table.rows[0].line)).into());
        };
        let columns = columns(&table, header, study).map_err(InputError::from)?;
        let wishes = &study.inputs().preferences.wishes;
        let row = |row: &table::Row| {
            let text = |wanted: Column| {
                let cell = row.cell(columns.iter().position(|&column| column == wanted)?);
                (!cell.is_empty()).then(|| cell.to_owned())
            };
            let edit = |(index, &column): (usize, &Column)| {
                let number = || (!row.cell(index).is_empty()).then(|| table.number(row, index)).transpose();
                wish_edit(column, wishes, number).map_err(|fault| fault.cause.to_string()).transpose()
            };
            let edits: Result<Vec<_>, String> = match row.cells.len() {
                cells if cells > columns.len() => {
                    Err(format!("this row has {cells} cells, and the header has {}", columns.len()))
                }
                _ => columns.iter().enumerate().filter_map(edit).collect(),
            };
            let amount = |(index, &column): (usize, &Column)| match column {
                Column::Change(position) if !row.cell(index).is_empty() => {
                    let rule = &study.inputs().problem.changes[position].rule;
                    Some(amount(&table, row, index, rule).map(|amount| (position, amount.to_bits())))
                }
                _ => None,
            };
            let amounts: Result<Vec<_>, _> = columns.iter().enumerate().filter_map(amount).collect();
            let edits = edits.and_then(|edits| amounts.as_ref().map(|_| edits).map_err(|fault| fault.cause.clone()));
            let variant = Variant {
                rhs: text(Column::RhsSet),
                bounds: text(Column::BoundSet),
                scenario: text(Column::Scenario),
                amounts: amounts.unwrap_or_default(),
            };
            Row {
                line: row.line,
                label: text(if columns.contains(&Column::Label) { Column::Label } else { Column::Index }),
                variant,
                edits,
            }
        };
        let rows: Vec<_> = table.rows.iter().map(row).collect();
        let is_summary =
            |label: &str| SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(label.trim_end_matches(':')));
        for row in rows.iter().filter(|row| row.label.as_deref().is_some_and(is_summary)) {
            let warning =
                Diagnostic::warning("this looks like a spreadsheet's summary, and is solved like any other row");
            crate::cli::console::tell(&warning.in_file(&table.file).on_line(row.line).to_string());
        }
        Ok(Self { rows, file: table.file.clone() })
    }
}

/// The number of a change. That of one such as `+= 10%` may have its per cent sign.
fn amount(table: &Table, row: &table::Row, index: usize, rule: &Rule) -> Result<f64, Diagnostic> {
    let percent = row.cell(index).strip_suffix('%').filter(|_| rule.operator.is_percent());
    table.number_from(row, index, percent.map_or(row.cell(index), str::trim))
}

/// An empty cell stands for the wish that the problem came with.
fn wish_edit(
    column: Column,
    wishes: &[Wish],
    number: impl Fn() -> Result<Option<f64>, Diagnostic>,
) -> Result<Option<Edit>, Diagnostic> {
    Ok(match column {
        Column::Rfp(i) => Some(Edit::Rfp(i, number()?.or(wishes[i].rfp))),
        Column::Weight(i) => Some(Edit::Weight(i, number()?.unwrap_or(wishes[i].weight))),
        Column::Reservation(i) => Some(Edit::Reservation(i, number()?.or(wishes[i].reservation))),
        Column::Limit(i) => Some(Edit::Limit(i, number()?.or(wishes[i].limit))),
        Column::RhsSet | Column::BoundSet | Column::Scenario | Column::Change(_) | Column::Label | Column::Index => {
            None
        }
    })
}

fn columns(table: &Table, header: &table::Row, study: &Study) -> Result<Vec<Column>, Diagnostic> {
    let mut columns = Vec::new();
    for (index, title) in header.cells.iter().enumerate() {
        let column = column(title, study).or((index == 0 && table::is_index(title)).then_some(Column::Index));
        let column = column.ok_or_else(|| table.place(header, index, unknown(title, study)))?;
        if columns.contains(&column) {
            return Err(table.place(header, index, Diagnostic::error(format!("`{title}` repeats an earlier column"))));
        }
        columns.push(column);
    }
    Ok(columns)
}

/// A criterion's name wins over a keyword. It may have the apostrophe that keeps it from being a formula.
fn column(title: &str, study: &Study) -> Option<Column> {
    if let Ok(criterion) =
        study.criterion_named(title).or_else(|_| study.criterion_named(title.trim_start_matches('\'')))
    {
        return Some(Column::Rfp(criterion));
    }
    let (keyword, name) = title.split_once(':').map_or((title, None), |(keyword, name)| (keyword, Some(name)));
    let criterion = name.map(|name| study.criterion_named(name.trim()).ok());
    Some(match (keyword.trim().to_ascii_lowercase().as_str(), criterion) {
        ("rfp", Some(criterion)) => Column::Rfp(criterion?),
        ("weight", Some(criterion)) => Column::Weight(criterion?),
        ("reserve", Some(criterion)) => Column::Reservation(criterion?),
        ("limit", Some(criterion)) => Column::Limit(criterion?),
        ("rhs", None) => Column::RhsSet,
        ("bounds", None) => Column::BoundSet,
        ("scenario", None) => Column::Scenario,
        ("change", Some(_)) => Column::Change(movable(study).find(|own| Some(own.1) == name.map(str::trim))?.0),
        ("label", None) => Column::Label,
        _ => return None,
    })
}

/// The position and the name of each change that has a number.
fn movable(study: &Study) -> impl Iterator<Item = (usize, &str)> {
    let changes = study.inputs().problem.changes_in_effect().filter(|own| own.1.rule.has_amount());
    changes.map(|(position, change)| (position, &*change.name))
}

fn unknown(title: &str, study: &Study) -> Diagnostic {
    let names = study.criteria().iter().map(|criterion| &criterion.name);
    let prefixed = |name| ["", "weight:", "reserve:", "limit:"].map(|prefix| format!("{prefix}{name}"));
    let titles: Vec<_> = {
        let changes = movable(study).map(|own| format!("change:{}", own.1));
        names
            .flat_map(prefixed)
            .chain(changes)
            .chain(["rhs", "bounds", "scenario", "label"].map(String::from))
            .collect()
    };
    Diagnostic::error(format!("the header's `{title}` names no criterion and no setting"))
        .suggest(did_you_mean(title, titles.iter().map(String::as_str)).unwrap_or_else(|| choice(study)))
}

fn choice(study: &Study) -> String {
    let names: Vec<_> = study.criteria().iter().map(|criterion| criterion.name.as_str()).collect();
    match names.is_empty() {
        true => {
            "the problem has no criteria, so the columns can be change:NAME, scenario, rhs, bounds and label".into()
        }
        false => format!(
            "use {}, or weight:NAME, reserve:NAME, limit:NAME, change:NAME, scenario, rhs, bounds, label",
            names.join(", ")
        ),
    }
}
