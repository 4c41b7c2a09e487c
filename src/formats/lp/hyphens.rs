//! Tells `sun-east`, a name, from `x-y`, a difference, in a file whose terms need no blanks.
//!
//! The first reading takes every such word for a name. A word stays one if a bound or an integer section names it.
//! Otherwise it is a difference if the file is typed tightly (`3x+2y`), or if each of its parts is a column.

use foldhash::HashSet;

use super::scanner::Scanner;
use crate::formats::report::Report;
use crate::model::{Diagnostic, Names};

#[derive(Default)]
pub struct Hyphens<'t> {
    /// The words to take for names; `None` on the first reading.
    names: Option<HashSet<&'t str>>,
    /// The words with a hyphen that rows hold, in the file's order.
    found: indexmap::IndexSet<&'t str, foldhash::fast::RandomState>,
    declared: HashSet<&'t str>,
    is_tight: bool,
}

impl<'t> Hyphens<'t> {
    /// The column's name that starts where the scanner stands.
    pub fn name_at(&mut self, scanner: &Scanner<'t>) -> &'t str {
        let (word, has_hyphen) = scanner.name(true);
        if !has_hyphen {
            return word;
        }
        self.found.insert(word);
        if self.names.as_ref().is_none_or(|names| names.contains(word)) { word } else { scanner.name(false).0 }
    }

    pub fn note_tight(&mut self, is_tight: bool) {
        self.is_tight |= is_tight;
    }

    pub fn note_declared(&mut self, name: &'t str) {
        if !self.found.is_empty() && name.contains('-') {
            self.declared.insert(name);
        }
    }

    /// Says how the words in doubt were read. Gives the reading to try next, if some should be differences.
    pub fn review(&self, columns: &Names, report: &mut Report) -> Option<Self> {
        let is_difference = |word: &str| {
            let mut parts =
                word.split('-').map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'));
            self.is_tight || report.has_errors() || parts.all(|part| part.is_empty() || columns.contains(part))
        };
        let is_name = |word: &&str| match &self.names {
            Some(names) => names.contains(word),
            None => self.declared.contains(word) || !is_difference(word),
        };
        let (names, differences): (Vec<&str>, Vec<&str>) = self.found.iter().copied().partition(is_name);
        if self.names.is_none() && !differences.is_empty() {
            return Some(Self { names: Some(names.into_iter().collect()), ..Self::default() });
        }
        if let Some(word) = names.iter().find(|word| !self.declared.contains(*word)) {
            report.remark("names with hyphens", word, |_| {
                Diagnostic::warning(format!("`{word}` is read as one name, as are other words like it"))
                    .suggest("for a difference, put blanks around the minus")
            });
        }
        if let Some(word) = differences.first().filter(|_| !self.is_tight) {
            report.remark("differences without blanks", word, |_| {
                Diagnostic::warning(format!("`{word}` is read as a difference, and not as one name"))
            });
        }
        None
    }
}
