//! Tables that give a value for each period, or for each column of the model.

use std::collections::BTreeMap;
use std::path::Path;

use super::numbers::is_number;
use super::{Row, Table};
use crate::formats::limits::{INFINITE, TRAJECTORY_BYTES};
use crate::formats::report::unknown_name;
use crate::formats::text::Text;
use crate::model::{Axis, Diagnostic, InputError, Key, Names, Settings};

/// A reference trajectory: period, value. On an axis of dates or words, a period may be given by its label.
pub fn read_trajectory(path: &Path, axis: Option<&Axis>) -> Result<BTreeMap<u32, f64>, InputError> {
    trajectory(&Text::read_small(path, TRAJECTORY_BYTES)?, axis)
}

pub(in crate::formats) fn trajectory(text: &Text, axis: Option<&Axis>) -> Result<BTreeMap<u32, f64>, InputError> {
    let labelled = |cell: &str| axis.and_then(|axis| axis.period(cell));
    let mut table = Table::parse(text, |cell| cell.eq_ignore_ascii_case("period"), |cell| labelled(cell).is_some())?;
    put_periods_down(&mut table, |cell| is_number(cell) || labelled(cell).is_some());
    // pandas heads a series without a name `,0`.
    if table.header.is_none() && table.rows.len() > 1 && table.rows[0].cells == ["", "0"] {
        table.rows.remove(0);
    }
    pairs(&table, "period", |row, index| {
        if let Some(period) = labelled(row.cell(index)) {
            return Ok(period);
        }
        let off_axis = |error: Diagnostic| match axis {
            Some(axis) => error.suggest(format!("the periods are {}", axis.summary())),
            None => error,
        };
        let period = table.number(row, index).map_err(off_axis)?;
        if period.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&period) {
            let missing = || Diagnostic::error(format!("the model has no period {period}"));
            let known = axis.map_or(Some(period as u32), |axis| axis.numbered(period as u32));
            return known.ok_or_else(|| table.place(row, index, off_axis(missing())));
        }
        let cause = format!("`{}` is not a period, which is a whole number from 0 up", row.cell(index));
        Err(table.place(row, index, Diagnostic::error(cause)))
    })
}

/// Turns a table of two lines, periods above values, into one of two columns.
fn put_periods_down(table: &mut Table, is_period: impl Fn(&str) -> bool) {
    let [periods, values] = table.header.iter().chain(&table.rows).take(3).collect::<Vec<_>>()[..] else { return };
    let width = periods.cells.len();
    if width > 2 && values.cells.len() == width && periods.cells[1..].iter().all(|cell| is_period(cell)) {
        let pairs = periods.cells.iter().zip(&values.cells).skip(usize::from(!is_period(&periods.cells[0])));
        table.rows = pairs
            .map(|(period, value)| Row { line: values.line, cells: vec![period.clone(), value.clone()] })
            .collect();
        table.header = None;
    }
}

/// The centre of the quadratic term: name, value.
pub(in crate::formats) fn centre(text: &Text, columns: &Names) -> Result<Vec<(usize, f64)>, InputError> {
    let table = Table::parse(
        text,
        |cell| cell.eq_ignore_ascii_case("value") && !columns.contains(cell),
        |cell| columns.contains(cell) && !cell.eq_ignore_ascii_case("name"),
    )?;
    let column = |row: &Row, index: usize| {
        let name = row.cell(index);
        // Exported files put an apostrophe before a name that looks like a formula.
        let found = columns.get_index_of(name).or_else(|| columns.get_index_of(name.strip_prefix('\'')?));
        found.ok_or_else(|| table.place(row, index, unknown_name("column", columns, name)))
    };
    Ok(pairs(&table, "name", column)?.into_iter().collect())
}

/// The places of the key and the value: where the header has them, or else first and second of just two.
fn layout(table: &Table, noun: &str) -> Result<(usize, usize, usize), Diagnostic> {
    let Some(header) = &table.header else { return Ok((0, 1, 2)) };
    let find = |word: &str| header.cells.iter().position(|cell| cell.eq_ignore_ascii_case(word));
    match (find(noun), find("value"), header.cells.len()) {
        (Some(key), Some(value), width) => Ok((key, value, width)),
        (Some(1), _, 2) | (_, Some(0), 2) => Ok((1, 0, 2)),
        (_, _, ..=2) => Ok((0, 1, 2)),
        _ => {
            let error = Diagnostic::error(format!("it is not clear which columns hold the {noun} and the value"));
            Err(table.place(header, 2, error.suggest(format!("keep two columns, or head them `{noun}` and `value`"))))
        }
    }
}

fn pairs<K: Ord>(
    table: &Table,
    noun: &str,
    key: impl Fn(&Row, usize) -> Result<K, Diagnostic>,
) -> Result<BTreeMap<K, f64>, InputError> {
    let (key_index, value_index, width) = layout(table, noun)?;
    let mut found = BTreeMap::new();
    let mut add = |row: &Row| {
        table.check_width(row, width)?;
        if row.cells.len() == 1 {
            return Err(table.place(row, 0, Diagnostic::error(format!("this row should hold a {noun} and a value"))));
        }
        let key = key(row, key_index)?;
        let value = table.number(row, value_index)?;
        if value.abs() >= INFINITE {
            return Err(table.place(row, value_index, Diagnostic::error("this value counts as infinite")));
        }
        found.insert(key, (row.line, value)).filter(|&(_, earlier)| earlier != value).map_or(Ok(()), |(line, _)| {
            let cause = format!("{noun} `{}` has another value on line {line}", row.cell(key_index));
            Err(table.place(row, key_index, Diagnostic::error(cause)))
        })
    };
    let most = Settings::default().integer(Key::MErrors);
    let diagnostics: Vec<_> = table.rows.iter().filter_map(|row| add(row).err()).take(most).collect();
    if diagnostics.is_empty() {
        Ok(found.into_iter().map(|(key, (_, value))| (key, value)).collect())
    } else {
        Err(InputError { diagnostics })
    }
}
