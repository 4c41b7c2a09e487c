//! The words of a line in a criteria file.

use crate::model::Diagnostic;
use crate::numbers::parse_number;

/// An error, and the word that it is about.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub word: String,
    pub error: Box<Diagnostic>,
    /// For a doubt about time, what `TIME` must say to settle it as nearly as can be for the present guess.
    pub settlement: Option<String>,
}

impl Fault {
    pub fn new(word: &str, cause: impl AsRef<str>) -> Self {
        Self { word: word.into(), error: Box::new(Diagnostic::error(cause)), settlement: None }
    }

    pub fn settled_by(self, patterns: String) -> Self {
        Self { settlement: Some(patterns), ..self }
    }

    pub fn suggest(self, suggestion: impl AsRef<str>) -> Self {
        Self { error: Box::new(self.error.suggest(suggestion)), ..self }
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.error.cause)?;
        self.error.suggestion.iter().try_for_each(|suggestion| write!(out, "; {suggestion}"))
    }
}

impl std::error::Error for Fault {}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Word<'t> {
    pub text: &'t str,
    /// A quoted word is a name, whatever it looks like.
    pub is_quoted: bool,
}

const KEYWORDS: [&str; 11] =
    ["objective", "cost", "row", "peak", "floor", "ramp", "deviation", "within", "min", "max", "require"];

impl Word<'_> {
    pub fn is(self, keyword: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn number(self) -> Option<f64> {
        let is_numeric = |c: char| c.is_ascii_digit() || "+-.eE".contains(c);
        let is_plain = !self.is_quoted && self.text.chars().all(is_numeric);
        is_plain.then(|| self.text.parse().ok()).flatten()
    }

    pub fn is_relation(self) -> bool {
        !self.is_quoted && self.text.starts_with(['<', '>', '=', '≤', '≥'])
    }
}

/// The words up to a comment.
pub fn words(line: &str) -> Result<Vec<Word<'_>>, Fault> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while let Some(first) = rest.chars().next().filter(|&first| first != '#') {
        let (word, after) = match first {
            '"' | '\'' => {
                let unclosed = || Fault::new(rest, "a quotation mark is opened and never closed");
                rest[1..].split_once(first).ok_or_else(unclosed)?
            }
            _ => rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len())),
        };
        words.push(Word { text: word, is_quoted: matches!(first, '"' | '\'') });
        rest = after.trim_start();
    }
    Ok(words)
}

/// A name or pattern as it must be written to be read back.
pub fn quoted(name: &str) -> String {
    let is_keyword = KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name));
    let has_factor = name.split_once('*').is_some_and(|(head, _)| parse_number(head).is_some());
    let starts_oddly = name.starts_with(['+', '-', '−', '#', '"', '\'', '<', '>', '=', '≤', '≥']);
    let is_odd = starts_oddly || has_factor || name == "*" || parse_number(name).is_some();
    match is_keyword || is_odd || name.contains(char::is_whitespace) {
        true if name.contains('"') => format!("'{name}'"),
        true => format!("\"{name}\""),
        false => name.into(),
    }
}
