//! Numbers as spreadsheets write them, with either decimal mark and with thousands marks.

use crate::model::Diagnostic;
use crate::numbers::parse_number;

/// The cell's value if `decimal` is its decimal mark, and any other mark groups thousands.
fn read_as(cell: &str, decimal: char) -> Option<f64> {
    let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
    let is_grouping = |c: char| c != decimal && matches!(c, '.' | ',' | ' ' | '\'' | '\u{2019}');
    let mut groups = whole.trim_start_matches(['+', '-', '\u{2212}']).split(is_grouping);
    let first = groups.next()?;
    let is_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == 3);
    if whole.contains(is_grouping) && !is_grouped {
        return None;
    }
    let point = if cell.contains(decimal) { "." } else { "" };
    parse_number(&[&whole.replace(is_grouping, ""), point, fraction].concat())
}

/// Its values with a decimal point and with a decimal comma.
fn readings(cell: &str) -> (Option<f64>, Option<f64>) {
    // An apostrophe is how a spreadsheet keeps a number as text.
    let cell = cell.strip_prefix('\'').unwrap_or(cell);
    (read_as(cell, '.'), read_as(cell, ','))
}

pub fn is_number(cell: &str) -> bool {
    readings(cell) != (None, None)
}

/// How a file writes its fractions, which decides between one and a thousand for `1.000` and `1,000`.
#[derive(Debug, Clone, Copy)]
pub struct Notation {
    point: bool,
    comma: bool,
}

impl Notation {
    /// Cells that can be read one way only are the evidence. Without any, semicolons go with decimal commas.
    pub fn of<'c>(cells: impl Iterator<Item = &'c str>, separator: u8) -> Self {
        let mut point = false;
        let mut comma = false;
        for (with_point, with_comma) in cells.map(readings) {
            point |= with_point.is_some() && with_comma.is_none();
            comma |= with_comma.is_some() && with_point.is_none();
        }
        if point || comma { Self { point, comma } } else { Self { point: separator != b';', comma: separator == b';' } }
    }

    pub fn read(self, cell: &str) -> Result<f64, Diagnostic> {
        let number = match readings(cell) {
            (None, None) if cell.is_empty() => return Err(Diagnostic::error("a number is missing")),
            (None, None) => return Err(Diagnostic::error(format!("`{cell}` is not a number"))),
            (Some(a), Some(b)) if a != b => match (cell.contains('.'), self.point, self.comma) {
                (true, true, false) => a,
                (false, false, true) => b,
                _ => {
                    let cause =
                        format!("`{cell}` is ambiguous: it is {a} with a decimal point, and {b} with a decimal comma");
                    return Err(
                        Diagnostic::error(cause).suggest("write it without a thousands mark, or with a fourth decimal")
                    );
                }
            },
            (Some(number), _) | (_, Some(number)) => number,
        };
        if number.is_finite() { Ok(number) } else { Err(Diagnostic::error(format!("`{cell}` is not a finite number"))) }
    }
}
