//! Bensolve's format, with the standard ordering cone. The criteria become N rows after the model's own rows.

use std::sync::Arc;

use super::entries::{Entries, Repeat};
use super::limits::{CRITERIA, DIMENSION};
use super::model_file::{ModelFile, only_set};
use super::mps::fields::sense;
use super::report::{Reading, Report};
use super::text::Text;
use crate::model::{BoundEntry, BoundKind, Diagnostic, Key, Model, RowKind, Sense, Settings};

const HEADER: &str = "p vlp min|max ROWS COLS NONZEROS CRITERIA CRITERIA_NONZEROS";

/// Sizes are declared before the data, so one short line could ask for gigabytes. Beyond this many rows and columns,
/// the file must have a byte for each.
const SIZE_ON_TRUST: usize = 100_000;

fn records(text: &Text) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim_ascii).filter(|line| !line.starts_with(['c', 'C', '#']))
}

pub fn recognises(text: &Text) -> bool {
    records(text).next().is_some_and(|line| line.split_ascii_whitespace().take(2).eq(["p", "vlp"]))
}

pub fn read(text: &Text, settings: &Settings) -> Reading<ModelFile> {
    let mut report = Report::new(text, settings);
    let mut lines = records(text);
    let header = lines.next().unwrap_or(&text.body[..0]);
    let mut reader = match Shape::read(header, text.body.len()) {
        Ok(shape) => Reader::new(shape),
        Err(error) => return Err(report.place(header, error).into()),
    };
    let mut last = header;
    let mut ended = false;
    while !ended && !report.is_full() {
        let Some(line) = lines.next() else { break };
        last = line;
        ended = line.eq_ignore_ascii_case("e");
        if !ended {
            reader.record(&mut report, line);
        }
    }
    if !ended {
        report.error(last, Diagnostic::error("the file ends here without the record `e`, so it may be cut short"));
    } else if let Some(line) = lines.next() {
        report.remark("lines after the end", line, |_| Diagnostic::warning("nothing after the record `e` is read"));
    }
    let found = reader.counts;
    let declared = reader.shape.entries;
    if found != declared {
        report.remark("wrong counts", header, |_| {
            let [declared, found] = [declared, found].map(|[a, o]| format!("{a} `a` and {o} `o`"));
            Diagnostic::warning(format!("the header declares {declared} records, but the file has {found}"))
        });
    }
    reader.finish(report, settings.flag(Key::Accept))
}

struct Shape {
    sense: Sense,
    rows: usize,
    columns: usize,
    criteria: usize,
    /// The `a` and the `o` records.
    entries: [usize; 2],
}

impl Shape {
    fn read(line: &str, file_size: usize) -> Result<Self, Diagnostic> {
        let wrong = || Diagnostic::error(format!("a .vlp file starts with `{HEADER}`"));
        let lower = line.to_ascii_lowercase();
        let words: Vec<_> = lower.split_ascii_whitespace().take(9).collect();
        let ["p", "vlp", direction, ref sizes @ ..] = *words else { return Err(wrong()) };
        if sizes.get(5).is_some_and(|word| word.ends_with("cone")) {
            return Err(other_cone());
        }
        let sizes: Vec<usize> = sizes.iter().map(|size| size.parse()).collect::<Result<_, _>>().map_err(|_| wrong())?;
        let [rows, columns, a, criteria, o] = *sizes else { return Err(wrong()) };
        if rows.max(columns) > DIMENSION || criteria > CRITERIA {
            let cause = format!("the limits are {DIMENSION} rows, as many columns, and {CRITERIA} criteria");
            return Err(Diagnostic::error(cause));
        } else if rows + columns > SIZE_ON_TRUST.max(file_size) {
            return Err(Diagnostic::error("the header declares far more rows and columns than the file describes"));
        } else if columns == 0 || criteria == 0 {
            return Err(Diagnostic::error("the model needs at least one column and one criterion"));
        }
        Ok(Self { sense: sense(direction).ok_or_else(wrong)?, rows, columns, criteria, entries: [a, o] })
    }
}

fn other_cone() -> Diagnostic {
    Diagnostic::error("an ordering cone is refused: HYBRID compares plans criterion by criterion")
}

struct Reader {
    shape: Shape,
    matrix: Entries,
    counts: [usize; 2],
    /// The limits of the rows and of the columns, where given.
    limits: [Vec<Option<(f64, f64)>>; 2],
}

/// A number from 1 to `count`, as an index from 0.
fn index(report: &mut Report, word: &str, noun: &str, count: usize) -> Option<usize> {
    let index = word.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).filter(|&index| index < count);
    if index.is_none() {
        report
            .error(word, Diagnostic::error(format!("`{word}` is not a {noun}'s number, which runs from 1 to {count}")));
    }
    index
}

fn interval(report: &mut Report, line: &str, words: &[&str]) -> Option<(f64, f64)> {
    match (words[0], &words[1..]) {
        ("f" | "F", []) => Some((f64::NEG_INFINITY, f64::INFINITY)),
        ("l" | "L", [lower]) => Some((report.number(lower)?, f64::INFINITY)),
        ("u" | "U", [upper]) => Some((f64::NEG_INFINITY, report.number(upper)?)),
        ("d" | "D", [lower, upper]) => report.number(lower).zip(report.number(upper)),
        ("s" | "S", [value]) => report.number(value).map(|value| (value, value)),
        _ => {
            report.misshapen(line, "an index, then `f`, `l LOW`, `u UP`, `d LOW UP` or `s VALUE`");
            None
        }
    }
}

impl Reader {
    fn new(shape: Shape) -> Self {
        let limits = [vec![None; shape.rows], vec![None; shape.columns]];
        Self { shape, matrix: Entries::default(), counts: [0; 2], limits }
    }

    fn record(&mut self, report: &mut Report, line: &str) {
        let words = super::mps::fields::Fields::free(line);
        let Shape { rows, columns, criteria, .. } = self.shape;
        match *words {
            [letter @ ("a" | "A" | "o" | "O"), row, column, value] => {
                let is_criterion = letter.eq_ignore_ascii_case("o");
                self.counts[usize::from(is_criterion)] += 1;
                let (noun, first, count) = if is_criterion { ("criterion", rows, criteria) } else { ("row", 0, rows) };
                let place = index(report, row, noun, count).zip(index(report, column, "column", columns));
                if let Some(((row, column), value)) = place.zip(report.coefficient(value)) {
                    self.matrix.push(report, line, (first + row, column), value);
                }
            }
            [letter @ ("i" | "I" | "j" | "J"), number, _, ..] => {
                let side = usize::from(letter.eq_ignore_ascii_case("j"));
                let noun = ["row", "column"][side];
                let limits = &mut self.limits[side];
                let given = index(report, number, noun, limits.len()).zip(interval(report, line, &words[2..]));
                let Some((index, interval)) = given else { return };
                if limits[index].replace(interval).is_some_and(|earlier| earlier != interval) {
                    report.error(number, Diagnostic::error(format!("the bounds of {noun} {number} are given twice")));
                } else if side == 0 && interval.0 > interval.1 {
                    report.error(line, Diagnostic::error(format!("row {number} has its lower bound above its upper")));
                }
            }
            ["k" | "K", ..] => report.error(words[0], other_cone()),
            _ => report.misshapen(line, "`a ROW COL VALUE`, `o CRITERION COL VALUE`, `i ROW …`, `j COL …` or `e`"),
        }
    }

    fn finish(mut self, mut report: Report, accept: bool) -> Reading<ModelFile> {
        let Shape { sense, rows: own, columns, criteria, .. } = self.shape;
        let numbered = |letter: char, count: usize| (1..=count).map(move |number| format!("{letter}{number}").into());
        let rows: crate::model::Names = numbered('r', own).chain(numbered('q', criteria)).collect();
        self.matrix.settle(&mut report, Repeat::Sum, accept, |row, column| {
            format!("the entry of column `x{}` in row `{}`", column + 1, rows[row])
        });
        let messages = report.finish()?;
        let (mut row_kinds, mut rhs, mut ranges) = (vec![RowKind::Free; rows.len()], Vec::new(), Vec::new());
        for (row, (lower, upper)) in self.limits[0].iter().enumerate().filter_map(|(row, l)| Some((row, (*l)?))) {
            let (kind, value) = match (lower > f64::NEG_INFINITY, upper < f64::INFINITY) {
                _ if lower == upper => (RowKind::Equal, lower),
                (false, false) => continue,
                // The side nearer zero is kept to the bit, and the other follows from the range.
                (true, _) if lower.abs() <= upper.abs() => (RowKind::AtLeast, lower),
                _ => (RowKind::AtMost, upper),
            };
            row_kinds[row] = kind;
            rhs.push((row, value));
            ranges.extend(Some((row, upper - lower)).filter(|&(_, width)| width > 0.0 && width.is_finite()));
        }
        let bounds = self.limits[1].iter().enumerate().flat_map(|(column, limits)| {
            let (lower, upper) = limits.unwrap_or((0.0, 0.0));
            [BoundKind::Lower(lower), BoundKind::Upper(upper)].map(|kind| BoundEntry { column, kind })
        });
        let weights = (own..rows.len()).map(|row| (row, 1.0)).collect();
        let model = Model {
            integers: Vec::new(),
            dimensions: Default::default(),
            name: String::new(),
            sense: Some(sense),
            matrix: self.matrix.into_matrix(rows.len(), columns),
            rows: Arc::new(rows),
            row_kinds,
            columns: Arc::new(numbered('x', columns).collect()),
            rhs_sets: only_set(rhs),
            range_sets: only_set(ranges),
            bound_sets: only_set(bounds.collect()),
        };
        Ok((ModelFile { objective: Some("q1".into()), weights, ..ModelFile::new(model) }, messages))
    }
}
