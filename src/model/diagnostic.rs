//! What is wrong with an input, where, and what might mend it.

use std::fmt;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// Characters of a long line that are kept on each side of the marked spot, and of the spot itself.
const CONTEXT: usize = 60;

/// A cause may quote the input, which may be anything; this many characters of it are kept.
const LONGEST_CAUSE: usize = 600;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

impl Severity {
    pub fn word(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// One message about an input. Its texts hold no control characters. `Display` gives all of it, on several lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub cause: String,
    pub suggestion: Option<Box<str>>,
    pub file: Option<Box<str>>,
    /// Counted from 1.
    pub line: Option<usize>,
    pub excerpt: Option<Box<Excerpt>>,
    pub subject: Option<Place>,
}

/// A part of the model, such as the one that a message leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Place {
    Row(usize),
    Column(usize),
}

/// A line of input, shortened if long.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Excerpt {
    pub text: String,
    /// The bytes of `text` that the message is about.
    pub spot: Range<usize>,
}

fn harmless(characters: impl Iterator<Item = char>) -> String {
    characters.collect::<String>().replace('\t', " ").replace(char::is_control, "\u{fffd}")
}

fn shortened(text: &str, length: usize) -> String {
    harmless(text.chars().take(length).chain(text.chars().nth(length).map(|_| '…')))
}

impl Diagnostic {
    pub fn new(severity: Severity, cause: impl AsRef<str>) -> Self {
        let cause = shortened(cause.as_ref(), LONGEST_CAUSE);
        Self { severity, cause, suggestion: None, file: None, line: None, excerpt: None, subject: None }
    }

    pub fn error(cause: impl AsRef<str>) -> Self {
        Self::new(Severity::Error, cause)
    }

    pub fn warning(cause: impl AsRef<str>) -> Self {
        Self::new(Severity::Warning, cause)
    }

    pub fn note(cause: impl AsRef<str>) -> Self {
        Self::new(Severity::Note, cause)
    }

    pub fn suggest(self, suggestion: impl AsRef<str>) -> Self {
        Self { suggestion: Some(shortened(suggestion.as_ref(), LONGEST_CAUSE).into()), ..self }
    }

    pub fn maybe_suggest(self, suggestion: Option<String>) -> Self {
        suggestion.into_iter().fold(self, Self::suggest)
    }

    pub fn about(self, subject: Place) -> Self {
        Self { subject: Some(subject), ..self }
    }

    pub fn in_file(self, file: &str) -> Self {
        Self { file: Some(harmless(file.chars()).into()), ..self }
    }

    pub fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Shows `line` with `spot` marked. `spot` is a slice of `line`, or else is looked for in it.
    pub fn mark(self, line: &str, spot: &str) -> Self {
        let offset = (spot.as_ptr() as usize).wrapping_sub(line.as_ptr() as usize);
        let inside = line.get(offset..).is_some_and(|rest| rest.starts_with(spot));
        let start = if inside { Some(offset) } else { line.find(spot) };
        let (start, end) = start.map_or((0, line.len()), |start| (start, start + spot.len()));
        let cut = line[..start].char_indices().rev().nth(CONTEXT).map_or(0, |(index, _)| index);
        let before = harmless((cut > 0).then_some('…').into_iter().chain(line[cut..start].chars()));
        let marked = shortened(&line[start..end], CONTEXT);
        let spot = before.len()..before.len() + marked.len();
        let text = before + &marked + &shortened(line[end..].trim_end(), CONTEXT);
        Self { excerpt: Some(Box::new(Excerpt { text, spot })), ..self }
    }

    /// The place and the cause on one line, such as ``farm.mps:10: no row is named `gleu` ``.
    pub fn headline(&self) -> String {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => format!("{file}:{line}: {}", self.cause),
            (Some(file), None) => format!("{file}: {}", self.cause),
            (None, Some(line)) => format!("line {line}: {}", self.cause),
            (None, None) => self.cause.clone(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.severity.word(), self.headline())?;
        if let Some(Excerpt { text, spot }) = self.excerpt.as_deref() {
            let indent = text[..spot.start].width();
            let width = text[spot.clone()].width().max(1);
            write!(out, "\n  | {text}\n  | {}{}", " ".repeat(indent), "^".repeat(width))?;
        }
        self.suggestion.iter().try_for_each(|suggestion| write!(out, "\n  help: {suggestion}"))
    }
}

/// Warnings and notes, of which a large model may earn millions. Each topic keeps its first few and counts the rest.
#[derive(Debug, Default)]
pub struct Remarks {
    kept: Vec<Diagnostic>,
    counts: Vec<(&'static str, usize)>,
}

impl Remarks {
    const MOST_OF_A_TOPIC: usize = 20;

    /// Counts a remark under a topic (a plural noun), and says whether it should be written out.
    pub fn admit(&mut self, topic: &'static str) -> bool {
        let index = self.counts.iter().position(|&(known, _)| known == topic).unwrap_or_else(|| {
            self.counts.push((topic, 0));
            self.counts.len() - 1
        });
        self.counts[index].1 += 1;
        self.counts[index].1 <= Self::MOST_OF_A_TOPIC
    }

    pub fn push(&mut self, remark: Diagnostic) {
        self.kept.push(remark);
    }

    pub fn add(&mut self, topic: &'static str, remark: impl FnOnce() -> Diagnostic) {
        if self.admit(topic) {
            self.push(remark());
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for (topic, count) in self.counts.into_iter().filter(|&(_, count)| count > Self::MOST_OF_A_TOPIC) {
            let cause = format!("there are {count} {topic}; the first {} are listed", Self::MOST_OF_A_TOPIC);
            self.kept.push(Diagnostic::note(cause));
        }
        self.kept
    }
}

/// Why an input was refused: at least one error, in the order found.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputError {
    pub diagnostics: Vec<Diagnostic>,
}

impl From<Diagnostic> for InputError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for InputError {}

/// "did you mean `glue`?", if one of the candidates is a slip of the keyboard away from `typed`.
pub fn did_you_mean<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    /// Bounds the time that one message takes on a huge model, in pairs of characters compared.
    const EFFORT: usize = 4_000_000;
    let reach = (typed.len() / 3).clamp(1, 3);
    let lower = typed.to_lowercase();
    let close = candidates.into_iter().filter(|name| name.len().abs_diff(typed.len()) <= reach);
    let (distance, name) = close
        .take(EFFORT / (typed.len() + 4).pow(2))
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .min_by_key(|&(distance, _)| distance)?;
    (distance <= reach && distance < typed.chars().count()).then(|| format!("did you mean `{name}`?"))
}
