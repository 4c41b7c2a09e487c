//! Collects what a reader has to say about one file.

use super::limits::{DIMENSION, INFINITE, NAME_BYTES};
use super::text::{Text, count_lines};
use crate::model::{Diagnostic, InputError, Key, Names, Remarks, Settings, did_you_mean};
use crate::numbers::parse_number;

/// A value that was read, with the warnings and notes about it.
pub type Reading<T> = Result<(T, Vec<Diagnostic>), InputError>;

/// Messages point at slices of the text, so readers keep no line numbers.
pub struct Report<'t> {
    pub text: &'t Text,
    errors: Vec<Diagnostic>,
    most_errors: usize,
    remarks: Remarks,
    integers: Vec<usize>,
    /// An offset and its line, from which the next line number is counted.
    cursor: std::cell::Cell<(usize, usize)>,
}

impl<'t> Report<'t> {
    pub fn new(text: &'t Text, settings: &Settings) -> Self {
        let mut remarks = Remarks::default();
        if text.guessed_windows_1252 {
            remarks.push(Diagnostic::note("the file is not UTF-8, and was read as Windows-1252").in_file(&text.file));
        }
        let most_errors = settings.integer(Key::MErrors);
        Self { text, errors: Vec::new(), most_errors, remarks, integers: Vec::new(), cursor: (0, 1).into() }
    }

    pub fn line_of(&self, spot: &str) -> usize {
        let bytes = self.text.body.as_bytes();
        let offset = self.text.offset(spot);
        let (from, line) = self.cursor.get();
        let line = if offset >= from {
            line + count_lines(&bytes[from..offset])
        } else {
            line - count_lines(&bytes[offset..from])
        };
        self.cursor.set((offset, line));
        line
    }

    /// Gives a message its file, line and excerpt.
    pub fn place(&self, spot: &str, message: Diagnostic) -> Diagnostic {
        let body = &self.text.body;
        let offset = self.text.offset(spot);
        let start = body[..offset].rfind('\n').map_or(0, |end| end + 1);
        let end = body[offset..].find('\n').map_or(body.len(), |length| offset + length);
        let message = message.in_file(&self.text.file).on_line(self.line_of(spot));
        if message.excerpt.is_some() { message } else { message.mark(&body[start..end], spot) }
    }

    pub fn error(&mut self, spot: &str, error: Diagnostic) {
        if !self.is_full() {
            self.errors.push(self.place(spot, error));
        }
    }

    /// An error about a line with too many or too few fields.
    pub fn misshapen(&mut self, line: &str, shape: &str) {
        self.error(line.trim_ascii(), Diagnostic::error(format!("this line should hold {shape}")));
    }

    /// An error about the file as a whole.
    pub fn file_error(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.errors.push(error.in_file(&self.text.file));
        }
    }

    /// A warning or note, one of many that may come under `topic`.
    pub fn remark(&mut self, topic: &'static str, spot: &str, remark: impl FnOnce(&Self) -> Diagnostic) {
        if self.remarks.admit(topic) {
            self.remarks.push(self.place(spot, remark(self)));
        }
    }

    /// The same about the file as a whole.
    pub fn file_remark(&mut self, topic: &'static str, remark: impl FnOnce() -> Diagnostic) {
        self.remarks.add(topic, || remark().in_file(&self.text.file));
    }

    /// Repeats a line in the log, as `PRINT` asks.
    pub fn echo(&mut self, line: &str) {
        self.remarks.push(Diagnostic::note(line.trim_ascii()).in_file(&self.text.file).on_line(self.line_of(line)));
    }

    /// Whether `MERRORS` is reached, so that reading should stop.
    pub fn is_full(&self) -> bool {
        self.errors.len() >= self.most_errors
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// A number, or an error. It may be infinite.
    pub fn number(&mut self, field: &str) -> Option<f64> {
        let number = parse_number(field);
        if number.is_none() {
            let pointed = field.replace(',', ".");
            let hint =
                parse_number(&pointed).map(|_| "write the decimal mark as a point, and no thousands mark".into());
            self.error(field, Diagnostic::error(format!("`{field}` is not a number")).maybe_suggest(hint));
        }
        number
    }

    /// A finite number, or an error.
    pub fn coefficient(&mut self, field: &str) -> Option<f64> {
        let number = self.number(field)?;
        if number.abs() >= INFINITE {
            self.error(field, Diagnostic::error(format!("`{field}` counts as infinite, which no coefficient may be")));
            return None;
        }
        Some(number)
    }

    /// The index of a row or column, or an error that suggests a similar name.
    pub fn look_up(&mut self, noun: &str, names: &Names, name: &str) -> Option<usize> {
        let index = names.get_index_of(name);
        if index.is_none() && !self.is_full() {
            self.error(name, unknown_name(noun, names, name));
        }
        index
    }

    /// Whether a new name is within the limit; if not, an error.
    pub fn admits_name(&mut self, name: &str) -> bool {
        if name.len() > NAME_BYTES {
            self.error(name, Diagnostic::error(format!("this name is longer than the limit of {NAME_BYTES} bytes")));
        }
        name.len() <= NAME_BYTES
    }

    /// Whether another row or column, after `count` of them, is within the limits; if not, an error.
    pub fn has_room(&mut self, name: &str, count: usize) -> bool {
        if count >= DIMENSION {
            let cause = format!("the model has more than the limit of {DIMENSION} rows or columns");
            self.error(name, Diagnostic::error(cause));
        }
        count < DIMENSION && self.admits_name(name)
    }

    pub fn integer(&mut self, column: usize) {
        self.integers.push(column);
    }

    /// The integer columns, ascending.
    pub fn take_integers(&mut self) -> Vec<usize> {
        self.integers.sort_unstable();
        self.integers.dedup();
        std::mem::take(&mut self.integers)
    }

    /// The warnings and notes, or the errors if there are any.
    pub fn finish(mut self) -> Result<Vec<Diagnostic>, InputError> {
        if self.errors.is_empty() {
            return Ok(self.remarks.finish());
        }
        self.errors.sort_by_key(|error| error.line.unwrap_or(usize::MAX));
        if self.is_full() {
            let note = Diagnostic::note(format!("reading stopped at MERRORS {}; there may be more", self.most_errors));
            self.errors.push(note.in_file(&self.text.file));
        }
        Err(InputError { diagnostics: self.errors })
    }
}

pub fn unknown_name(noun: &str, names: &Names, name: &str) -> Diagnostic {
    Diagnostic::error(format!("no {noun} is named `{name}`"))
        .maybe_suggest(did_you_mean(name, names.iter().map(|n| &**n)))
}

/// Whether a line is a comment in the manner of 1988 (`c` and a blank) or of today (`#`).
pub fn is_comment(line: &str) -> bool {
    matches!(line.as_bytes(), [b'c' | b'C'] | [b'c' | b'C', b' ' | b'\t', ..])
        || line.trim_ascii_start().starts_with('#')
}

/// In 1988 a card of criteria or modifications ended at this column, and some files keep remarks behind it.
pub const CARD_WIDTH: usize = 37;

/// The card and the remark that follows it, if the line may be such a pair.
pub fn split_card(line: &str, width: usize) -> Option<(&str, &str)> {
    let (card, remark) = line.split_at_checked(width)?;
    (card.ends_with("  ") && !remark.trim_ascii().is_empty()).then(|| (card.trim_ascii_end(), remark.trim_ascii()))
}

/// The line up to a `#` or `$` that stands alone.
pub fn without_comment(line: &str) -> &str {
    let mark = line.split_ascii_whitespace().find(|word| matches!(*word, "#" | "$"));
    mark.map_or(line, |mark| line[..mark.as_ptr() as usize - line.as_ptr() as usize].trim_ascii_end())
}

/// The lines before the star that ends a file of 1988. Lines past it get a warning, as the star may have been meant
/// to start a comment.
pub fn lines_before_star<'t>(report: &mut Report<'t>) -> Vec<&'t str> {
    let mut lines = report.text.lines();
    let before = lines.by_ref().take_while(|line| !line.starts_with('*') && line.trim_ascii() != "*").collect();
    if let Some(line) = lines.find(|line| !line.starts_with('*') && !is_comment(line)) {
        report.remark("lines after the end", line, |_| {
            Diagnostic::warning("a star in the first column has ended the file, so nothing from here on is read")
                .suggest("start a comment with `c ` or `#`")
        });
    }
    before
}
