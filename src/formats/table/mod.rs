//! Tables in CSV, as spreadsheets save them.

mod numbers;
mod pairs;

use std::path::Path;

use numbers::{Notation, is_number};
pub(super) use pairs::centre;
pub use pairs::read_trajectory;
#[cfg(any(test, fuzzing))]
pub(super) use pairs::trajectory;

use super::limits::TABLE_BYTES;
use super::text::Text;
use crate::model::{Diagnostic, InputError};

/// The separators, in the order in which they are tried. Commas come late, as they may be decimal marks.
const MARKS: [u8; 4] = [b'\t', b';', b'|', b','];

/// The headings of columns that hold names, however like numbers or comments those may look.
const TEXTS: [&str; 5] = ["label", "name", "rhs", "bounds", "scenario"];

/// Whether a heading is the one that pandas or R gives to its rows' names.
pub fn is_index(title: &str) -> bool {
    matches!(title, "" | "Unnamed: 0" | "...1")
}

fn is_text(title: &str) -> bool {
    is_index(title) || TEXTS.iter().any(|text| text.eq_ignore_ascii_case(title))
}

/// Lines that are looked at to find the separator.
const SAMPLE: usize = 200;

/// A table without its title, its units, its comments and its empty rows and columns.
#[derive(Debug, Clone)]
pub struct Table {
    pub file: String,
    pub header: Option<Row>,
    pub rows: Vec<Row>,
    notation: Notation,
    separator: u8,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Row {
    pub line: usize,
    /// Trimmed, and without empty cells at the end.
    pub cells: Vec<String>,
}

impl Row {
    /// Empty where the row is too short.
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

impl Table {
    /// Reads a table whose header is the first row with a cell that `is_heading`.
    /// Failing that, the data starts at the first row with a number, and the header is the row above it.
    pub fn read(path: &Path, is_heading: impl Fn(&str) -> bool) -> Result<Self, InputError> {
        Ok(Self::parse(&Text::read_small(path, TABLE_BYTES)?, is_heading, |_| false)?)
    }

    /// `is_key` tells a first cell that starts the data, whatever follows it.
    fn parse(
        text: &Text,
        is_heading: impl Fn(&str) -> bool,
        is_key: impl Fn(&str) -> bool,
    ) -> Result<Self, Diagnostic> {
        let refuse = |cause: String| Diagnostic::error(cause).in_file(&text.file);
        if text.body.len() > TABLE_BYTES {
            return Err(refuse(format!("the table is larger than the limit of {} MiB", TABLE_BYTES >> 20)));
        }
        let separator = header_separator(text, &is_heading).unwrap_or_else(|| separator(text));
        let mut rows = split(&text.body, separator).map_err(|error| refuse(error.to_string()))?;
        if let Some(row) = rows
            .last()
            .filter(|row| row.cells.iter().any(|cell| cell.contains('\n')) && text.body.matches('"').count() % 2 == 1)
        {
            return Err(refuse("a quotation mark is opened and never closed".into()).on_line(row.line));
        }
        let width = rows.iter().map(Row::filled).max().unwrap_or(0);
        let is_data = |row: &Row| {
            let first = row.cells.iter().find(|cell| !cell.is_empty());
            first.is_some_and(|cell| is_key(cell) || is_number(cell))
                || (row.filled() >= width.min(2) && row.cells.iter().any(|cell| is_number(cell)))
        };
        let named = rows.iter().position(|row| row.cells.iter().any(|cell| is_heading(cell)));
        let start = named.map(|header| header + 1).or_else(|| rows.iter().position(is_data));
        let start = start
            .filter(|&start| start < rows.len())
            .ok_or_else(|| refuse("the table has no rows of numbers".into()))?;
        let has_header = named.is_some() || (start > 0 && rows[start - 1].filled() >= width.min(2));
        rows.drain(..start - usize::from(has_header));
        drop_empty_columns(&mut rows);
        let header = has_header.then(|| rows.remove(0));
        let is_unit = |cell: &String| {
            matches!(&**cell, "" | "-")
                || (cell.starts_with(['(', '[']) && cell.ends_with([')', ']']) && !is_number(&cell[1..cell.len() - 1]))
        };
        let is_numeric = |index: usize| {
            header.as_ref().is_none_or(|header| index >= header.cells.len() || !is_text(header.cell(index)))
        };
        // `(base case)` with no other cell is a row's label.
        let has_unit =
            |row: &Row| row.cells.iter().enumerate().any(|(index, cell)| is_numeric(index) && !cell.is_empty());
        if has_header && rows.len() > 1 && rows[0].cells.iter().all(is_unit) && has_unit(&rows[0]) {
            rows.remove(0);
        }
        let cells = rows.iter().flat_map(|row| row.cells.iter().enumerate());
        let numbers = cells.filter(|&(index, cell)| is_numeric(index) && !(index == 0 && is_key(cell)));
        let notation = Notation::of(numbers.map(|(_, cell)| cell.trim_end_matches('%').trim_end()), separator);
        Ok(Self { file: text.file.clone(), header, rows, notation, separator })
    }

    /// Places a message at a cell.
    pub fn place(&self, row: &Row, index: usize, message: Diagnostic) -> Diagnostic {
        let line = row.cells.join(&char::from(self.separator).to_string());
        let start = row.cells.iter().take(index).map(|cell| cell.len() + 1).sum::<usize>().min(line.len());
        message.in_file(&self.file).on_line(row.line).mark(&line, &line[start..][..row.cell(index).len()])
    }

    /// The finite number in a cell. A row that is wider than the header has none, since its cells may have shifted.
    pub fn number(&self, row: &Row, index: usize) -> Result<f64, Diagnostic> {
        self.number_from(row, index, row.cell(index))
    }

    /// The same from a part of the cell's text.
    pub fn number_from(&self, row: &Row, index: usize, text: &str) -> Result<f64, Diagnostic> {
        self.check_width(row, self.header.as_ref().map_or(usize::MAX, |header| header.cells.len()))?;
        self.notation.read(text).map_err(|error| self.place(row, index, error))
    }

    fn check_width(&self, row: &Row, width: usize) -> Result<(), Diagnostic> {
        if row.cells.len() <= width {
            return Ok(());
        }
        let hint = "a comma cannot both part cells and mark decimals: use decimal points, or semicolons between cells";
        let error = Diagnostic::error(format!("this row has {} cells, where {width} are expected", row.cells.len()));
        Err(self.place(row, width, error.maybe_suggest((self.separator == b',').then(|| hint.into()))))
    }
}

fn drop_empty_columns(rows: &mut [Row]) {
    let mut is_used = vec![false; rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)];
    for row in rows.iter() {
        row.cells.iter().zip(&mut is_used).for_each(|(cell, is_used)| *is_used |= !cell.is_empty());
    }
    for row in rows {
        let mut is_used = is_used.iter();
        row.cells.retain(|_| is_used.next() == Some(&true));
    }
}

/// The mark that parts most headings in one line, the earliest such. No label below and no title can then change it.
fn header_separator(text: &Text, is_heading: impl Fn(&str) -> bool) -> Option<u8> {
    let headings = |line: &str, mark: u8| {
        let cells = split(line, mark).ok().and_then(|mut rows| rows.pop()).map(|row| row.cells).unwrap_or_default();
        if cells.len() > 1 { cells.iter().filter(|cell| is_heading(cell)).count() } else { 0 }
    };
    let counts = text.lines().take(SAMPLE).flat_map(|line| MARKS.map(|mark| (headings(line, mark), mark)));
    counts.filter(|&(count, _)| count > 0).min_by_key(|&(count, _)| std::cmp::Reverse(count)).map(|(_, mark)| mark)
}

/// The first mark that the last line and most others hold outside quotes.
fn separator(text: &Text) -> u8 {
    let lines =
        text.body.lines().rev().map(str::trim_ascii_start).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<_> = lines.take(SAMPLE).collect();
    let holding = |mark: u8| {
        let holds =
            |line: &&&str| line.split('"').step_by(2).any(|part| part.trim_matches(' ').as_bytes().contains(&mark));
        lines.iter().filter(holds).count()
    };
    let is_spaced =
        |line: &&str| line.split_ascii_whitespace().skip(1).last().is_some_and(is_number) && !line.contains(", ");
    let usual = MARKS.into_iter().find(|&mark| 2 * holding(mark) >= lines.len().max(1));
    match usual.or_else(|| MARKS.into_iter().find(|&mark| holding(mark) > 0)) {
        Some(b',') | None
            if lines.first().is_some_and(is_spaced) && holding(b' ') == lines.len() && holding(b',') < lines.len() =>
        {
            b' '
        }
        found => found.unwrap_or(b','),
    }
}

fn split(body: &str, separator: u8) -> csv::Result<Vec<Row>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(body.as_bytes());
    let mut rows = Vec::new();
    let mut has_labels = false;
    let mut counted = 0;
    let mut line = 1;
    for record in reader.records() {
        let record = record?;
        // The reader's own line number is that of the blank lines before a record.
        let start = record.position().map_or(counted, |position| position.byte() as usize);
        let start = body.len() - body[start..].trim_start_matches(['\r', '\n']).len();
        line += super::text::count_lines(&body.as_bytes()[std::mem::replace(&mut counted, start)..start]);
        let cells = cells(&record, separator);
        // Under a heading such as `label`, a row that starts like `#1,` or `"# 1",` is named so, and is no comment.
        let is_labelled = |first: &str| {
            has_labels && record.len() > 1 && (!first.starts_with("# ") || body[start..].starts_with('"'))
        };
        // Excel names its separator in a line of its own, and a table copied from Markdown has a fence.
        let is_markup = |first: &str| first.starts_with("sep=") || first.starts_with("```");
        if cells.first().is_some_and(|first| (!first.starts_with('#') || is_labelled(first)) && !is_markup(first)) {
            has_labels |= cells.len() > 1
                && is_text(&cells[0])
                && !cells[0].eq_ignore_ascii_case("name")
                && !cells.iter().any(|cell| is_number(cell));
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}

fn cells(record: &csv::StringRecord, separator: u8) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let mut is_open = false;
    for cell in record.iter().map(str::trim).filter(|cell| separator != b' ' || !cell.is_empty()) {
        // Quotes that follow a blank are left standing by the reader.
        let cell = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell);
        match cells.last_mut().filter(|_| is_open) {
            Some(name) => name.extend([",", cell]),
            None => cells.push(cell.into()),
        }
        // A name such as `stock[north,1]` is often left unquoted.
        let opening = cell.rfind(['[', '(']);
        let closing = cell.rfind([']', ')']);
        is_open = separator == b',' && if opening == closing { is_open } else { opening > closing };
    }
    // A bracket that is never closed joins nothing.
    if is_open {
        cells = record.iter().map(|cell| cell.trim().into()).collect();
    }
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}
